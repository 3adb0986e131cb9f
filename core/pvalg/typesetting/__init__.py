"""Names, sums and displays in LaTeX and the Wolfram Language. Nothing here knows an algebra."""
