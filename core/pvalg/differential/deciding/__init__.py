"""Deciding: whether something is zero, and which equations its vanishing amounts to."""

from pvalg.differential.deciding.identities import coordinates
from pvalg.differential.deciding.sampling import points
from pvalg.differential.deciding.splitting import split
from pvalg.differential.deciding.zero_test import invariant_hash, is_zero, require_unit

__all__ = ["coordinates", "invariant_hash", "is_zero", "points", "require_unit", "split"]
