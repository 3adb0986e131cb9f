"""Simple Lie algebras of matrices, their nilpotent orbits, sl2-triples and dual bases."""
