"""Algebras of differential functions: jets, derivatives, functions beyond polynomials, parsing and printing."""
