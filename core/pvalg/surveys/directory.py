"""A survey's directory: what it is a survey of, and the outcome for each orbit. docs/surveys.md gives the format."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, NotRequired, TypedDict

from pvalg.documents import make_directory, read_text, replacing
from pvalg.formats.store import MANIFEST, read_manifest
from pvalg.interface.errors import InputError, StoreError

SUMMARY = "survey.json"
_READ_SIZE = 1 << 16
_COVARIANT = " (covariant)"
"""Ends `lie_type` in a covariant survey: of this file the first release reads that key alone, and so it refuses."""


class Subject(NamedTuple):
    """What all the stores of a survey have in common."""

    lie_type: str
    c: str
    covariant: bool
    matrices: str
    """A checksum of the Chevalley generators."""


class Row(TypedDict):
    """The outcome for one orbit."""

    orbit: str
    status: str
    details: str
    terms: int
    seconds: float
    store: str
    sha256: NotRequired[str]
    """Of the store, as it was when it got its verdict."""


def _is_row(row: Row) -> bool:
    return (
        row["status"] in ("verified", "failed", "unfinished")
        and all(isinstance(text, str) for text in (row["orbit"], row["details"], row["store"]))
        and all(isinstance(number, int | float) for number in (row["terms"], row["seconds"]))
    )


def store_name(label: str) -> str:
    """That of an orbit's store within the directory."""
    return re.sub(r"[^\w+~-]", lambda match: {"'": "p", ",": "-", ":": "-", "|": "_"}.get(match[0], ""), label)


def store_checksum(store: Path) -> str:
    """Of every byte that a store's brackets are read from."""
    total = hashlib.sha256()
    names: list[str] = []
    with suppress(OSError):
        names = sorted(name for name in os.listdir(store) if name.endswith(".bracket"))  # noqa: PTH208
    for name in (MANIFEST, *names):
        # A file that cannot be read counts as absent.
        with suppress(OSError), open(os.path.join(store, name), "rb", buffering=0) as file:  # noqa: PTH118, PTH123
            digest = hashlib.sha256()
            while block := file.read(_READ_SIZE):
                digest.update(block)
            total.update(digest.digest() + name.encode())
    return total.hexdigest()


class Summary:
    """survey.json. A row is only ever replaced by a later one for its orbit, also when two runs write at once."""

    def __init__(self, directory: Path, subject: Subject, labels: Sequence[str]) -> None:
        """Claim the directory, or refuse it with nothing written."""
        self._directory, self._subject, self._labels = directory, subject, labels
        make_directory(directory)
        with _locked(directory):
            self.earlier = self._read()
            """The rows that other runs had left, by label."""
            self._write(self.earlier)

    def record(self, row: Row, *, replace: bool) -> None:
        """Add the row. With `replace`, also if its orbit has one."""
        with _locked(self._directory):
            rows = self._read()
            if replace or row["orbit"] not in rows:
                self._write(rows | {row["orbit"]: row})

    def _read(self) -> dict[str, Row]:
        path = self._directory / SUMMARY
        if not os.path.lexists(path):
            self._require_like_stores()
            return {}
        try:
            document = json.loads(read_text(path))
            if document["format"] not in (1, 2):
                raise StoreError(f"{path} has format {document['format']!r:.20}, unknown to this pvalg: upgrade it")
            name, rows = document["lie_type"].removesuffix(_COVARIANT), document["results"]
            if not all(map(_is_row, rows)):
                raise ValueError
            found = {row["orbit"]: row for row in rows}
        except InputError as error:
            raise StoreError(f"{path}: {error}") from None
        except (ValueError, KeyError, TypeError, AttributeError):
            raise StoreError(f"{path} is damaged: delete it, and the stores will be verified again") from None
        own = self._subject
        theirs = name, document.get("c", own.c), document["format"] == 2, document.get("matrices", own.matrices)
        self._require_same(Subject(*theirs), f"{self._directory} holds a survey")
        if "c" not in document:  # the first release recorded it only in the stores
            self._require_like_stores()
        return found

    def _require_like_stores(self) -> None:
        if (self._directory / MANIFEST).exists():
            raise StoreError(f"{self._directory} is the store of one W-algebra: use another directory")
        for manifest in sorted(self._directory.glob(f"*/{MANIFEST}")):
            try:
                header = read_manifest(manifest.parent)
            except StoreError:
                continue  # it costs that orbit alone
            if manifest.parent.name == store_name(header["orbit"]):
                found = header["lie_type"], header["c"], header.get("covariant", False), self._subject.matrices
                self._require_same(Subject(*found), f"the store {manifest.parent} belongs to a survey")

    def _require_same(self, found: Subject, place: str) -> None:
        own, forms = self._subject, ("of the full tables", "of the covariant forms")
        differences = (
            f"of {found.lie_type}, not of {own.lie_type}",
            f"with c = {found.c}, not c = {own.c}",
            f"{forms[found.covariant]}, not {forms[own.covariant]}",
            f"of {found.lie_type} in other matrices",
        )
        for theirs, ours, difference in zip(found, own, differences, strict=True):
            if theirs != ours:
                raise StoreError(f"{place} {difference}: use another directory")

    def _write(self, rows: dict[str, Row]) -> None:
        name, c, covariant, matrices = self._subject
        head = (
            {"format": 2, "lie_type": name + _COVARIANT, "covariant": True}
            if covariant
            else {"format": 1, "lie_type": name}
        )
        results = [rows[label] for label in dict.fromkeys([*self._labels, *rows]) if label in rows]
        with replacing(self._directory / SUMMARY, keep_hard_links=False) as file:
            json.dump({**head, "c": c, "matrices": matrices, "results": results}, file, indent=1)


@contextmanager
def _locked(directory: Path) -> Iterator[None]:
    """Keep other runs waiting, where the system can."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            descriptor = os.open(directory, os.O_RDONLY)
            stack.callback(os.close, descriptor)
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
