"""Structure files, the output formats, and results on disk."""
