"""A sum as a stream of pieces, each of which begins with '+ ' or '- '."""

from collections.abc import Iterable, Iterator


def leading(piece: str) -> str:
    return piece[2:] if piece[0] == "+" else "-" + piece[2:]


def joined(pieces: Iterable[str]) -> Iterator[str]:
    """The pieces as they stand in a sum."""
    pieces = iter(pieces)
    yield leading(next(pieces, "+ 0"))
    for piece in pieces:
        yield " " + piece
