"""The path by which released pickles name these two classes."""

from pvalg.differential.tower import Kind, Symbol

__all__ = ["Kind", "Symbol"]
