"""A directory of finished brackets. docs/command-line.md gives the format."""

import hashlib
import json
import os
import platform
import struct
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import Any

from pvalg.documents import PathLike, remove_stale_drafts, replacing
from pvalg.formats.header import JSON_VERSION, differences
from pvalg.interface.errors import StoreError
from pvalg.interface.packed import Packed
from pvalg.walgebras.table import PackedParts

VERSION, NEW_VERSION = 1, 2
"""The second is for a covariant table or odd generators, which a reader of the first would misread."""
MANIFEST = "pvalg-store.json"
_MAGIC = b"PVALG"
_HEAD = struct.Struct("<5sB32sIII")
"""Magic, version, the manifest's checksum, i, j, and the number of parts."""
_PART = struct.Struct("<IIIIIQQ")
"""Power of λ, part of s, degree, width, and the lengths of the denominator, the monomials and the numerators."""
_DIGEST_SIZE = 32
_SMALL_FILE = 1 << 20
_SHORT_BLOCK = 256


def _name(i: int, j: int) -> str:
    return f"w{i + 1}-w{j + 1}.bracket"


def _compressed(monomials: bytes) -> bytes:
    return _compressed_short(monomials) if len(monomials) < _SHORT_BLOCK else zlib.compress(monomials, 1)


@lru_cache(1 << 14)
def _compressed_short(monomials: bytes) -> bytes:
    """Starting zlib takes longer than a short block does, and those come again and again."""
    return zlib.compress(monomials, 1)


def _version(header: Mapping[str, Any]) -> int:
    return VERSION if header["format"] == JSON_VERSION else NEW_VERSION


def _checksum(header: Mapping[str, Any]) -> str:
    return hashlib.sha256(json.dumps(header, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _is_matrix(entries: object) -> bool:
    return isinstance(entries, list) and all(list(map(type, entry)) == [int, int, str] for entry in entries)


def _is_complete(header: Mapping[str, Any]) -> bool:
    """Whether a header has all that defines a W-algebra. Its checksum shows only that it is as it was written."""
    shift = header.get("expansion", header)
    texts = [header["lie_type"], header["orbit"], header["c"], *shift.get("s_parameters", ())]
    matrices = [header["f"], header["x"], shift["s"], *(generator["q"] for generator in header["generators"])]
    return (
        isinstance(header["matrix_size"], int)
        and isinstance(header.get("covariant", False), bool)
        and all(isinstance(text, str) for text in texts)
        and all(map(_is_matrix, matrices))
    )


def read_manifest(directory: PathLike) -> dict[str, Any]:
    """The header of the W-algebra that a store belongs to."""
    path = Path(directory, MANIFEST)
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["store"] not in (VERSION, NEW_VERSION) or manifest["store"] != _version(manifest["walgebra"]):
            raise StoreError(
                f"{path} has version {manifest['store']!r:.20}, and this pvalg knows no such store: upgrade it"
            )
        if manifest["sha256"] != _checksum(manifest["walgebra"]) or not _is_complete(manifest["walgebra"]):
            raise ValueError
    except OSError as error:
        raise StoreError(f"{directory} is not a store: cannot read {MANIFEST}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise StoreError(f"{path} is damaged: delete it, and the same command will write it again") from None
    return dict(manifest["walgebra"])


class Store:
    def __init__(self, directory: PathLike, header: Mapping[str, Any]) -> None:
        self.directory = Path(directory).absolute()
        self._host = platform.node()
        self._version = _version(header)
        self._identity = bytes.fromhex(_checksum(header))
        if (self.directory / MANIFEST).exists():
            found = read_manifest(directory)
            if _checksum(found) != _checksum(header):
                what = f"W({found['lie_type']}, {found['orbit']}) with c = {found['c']}"
                if found.get("covariant") != header.get("covariant"):
                    form = (
                        "the covariant form" if found.get("covariant") else "the whole table, not the covariant form,"
                    )
                    raise StoreError(f"the store {directory} holds {form} of {what}: use another directory")
                keys = ", ".join(differences(found, dict.fromkeys(found) | dict(header)))
                raise StoreError(f"the store {directory} holds {what}, which differs in {keys}: use another directory")
            remove_stale_drafts(self.directory)
            return
        try:
            self.directory.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StoreError(f"cannot make the store {directory}: {error.strerror}") from None
        for path in list(self.directory.glob("*.bracket"))[:1]:
            if self._identity not in self._read(path)[: _HEAD.size]:
                raise StoreError(f"the store {directory} holds brackets for other input: use another directory")
        with replacing(self.directory / MANIFEST) as file:
            file.write(json.dumps({"store": self._version, "sha256": self._identity.hex(), "walgebra": header}))

    def _path(self, i: int, j: int) -> Path:
        return self.directory / _name(i, j)

    def is_reachable(self) -> bool:
        # Another machine may have a directory of the same name.
        return platform.node() == self._host and (self.directory / MANIFEST).exists()

    def has(self, i: int, j: int) -> bool:
        return os.access(os.path.join(self.directory, _name(i, j)), os.F_OK)  # noqa: PTH118

    def save(self, i: int, j: int, parts: PackedParts) -> None:
        blocks = [_HEAD.pack(_MAGIC, self._version, self._identity, i, j, len(parts))]
        for (n, k), part in sorted(parts.items()):
            denominator = part.denominator.to_bytes(part.denominator.bit_length() // 8 + 1, "little")
            contents = denominator, _compressed(part.monomials), part.numerators
            blocks += _PART.pack(n, k, part.degree, part.width, *map(len, contents)), *contents
        digest = hashlib.sha256()
        for block in blocks:
            digest.update(block)
        blocks.append(digest.digest())
        if sum(map(len, blocks)) < _SMALL_FILE:
            self._save_small(_name(i, j), b"".join(blocks))
            return
        with replacing(self._path(i, j), "wb") as file:
            file.writelines(blocks)

    def _save_small(self, name: str, data: bytes) -> None:
        """A table has thousands of small files, and `replacing` spends most of their time on what is there already.

        A power cut can lose one, which is quicker to compute again than to wait for.
        """
        draft, path = self.directory / f".{name}.{os.urandom(6).hex()}.part", self.directory / name
        try:
            with draft.open("xb", buffering=0) as file:
                while data:
                    data = data[file.write(data) :]
            draft.replace(path)
        except BaseException as error:
            with suppress(OSError):
                draft.unlink()
            if isinstance(error, OSError):
                raise StoreError(f"cannot write {path}: {error.strerror or error}") from None
            raise

    @staticmethod
    def _read(path: Path) -> bytes:
        try:
            return path.read_bytes()
        except OSError as error:
            raise StoreError(f"cannot read {path}: {error.strerror}") from None

    def load(self, i: int, j: int) -> PackedParts:
        path = self._path(i, j)
        data = memoryview(self._read(path))
        if (
            len(data) < _HEAD.size + _DIGEST_SIZE
            or hashlib.sha256(data[:-_DIGEST_SIZE]).digest() != data[-_DIGEST_SIZE:]
        ):
            raise StoreError(f"{path} is damaged: delete that file, and it will be computed again")
        *head, count = _HEAD.unpack_from(data)
        if head != [_MAGIC, self._version, self._identity, i, j]:
            raise StoreError(f"{path} was made for other input: delete that file, and it will be computed again")
        parts, position = {}, _HEAD.size
        for _ in range(count):
            n, k, degree, width, *lengths = _PART.unpack_from(data, position)
            start, middle, last, position = accumulate(lengths, initial=position + _PART.size)
            denominator = int.from_bytes(data[start:middle], "little")
            parts[n, k] = Packed(
                denominator, degree, width, zlib.decompress(data[middle:last]), bytes(data[last:position])
            )
        return parts
