"""Reading text as editors save it, and writing files that are either whole or untouched."""

import codecs
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from time import time
from typing import IO, Any, TypeAlias

from pvalg.interface import limits
from pvalg.interface.errors import InputError, StoreError

PathLike: TypeAlias = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WORTH_SYNCING = 1 << 16
_STALE_SECONDS = 600


def read_text(path: PathLike, limit: int | None = None) -> str:
    try:
        with Path(path).open("rb") as file:
            data = file.read(limit + 1 if limit else -1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    limits.check(len(data), limit or len(data), "the size of the file")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].count(b"\n") + 1
        raise InputError(f"line {line} is not in UTF-8 or UTF-16: save the file as UTF-8") from None
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def replacing(path: PathLike, mode: str = "w") -> Iterator[IO[Any]]:
    """A file that takes the place of `path` only when all of it is written."""
    encoding = None if "b" in mode else "utf-8"
    given = Path(path)
    target = given.resolve()
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(6).hex()}.part")
    try:
        if given.exists() and not given.is_file():  # a device or a pipe cannot be replaced
            with given.open(mode, encoding=encoding) as file:
                yield file
            return
        with draft.open(mode, encoding=encoding) as file:
            yield file
            file.flush()
            # A power cut can still lose a small file, which is quicker to make again than to wait for.
            if file.tell() > _WORTH_SYNCING or target.exists():
                os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise StoreError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def remove_stale_drafts(directory: Path) -> None:
    """Clear away what killed runs left. A recent draft may belong to a run that is alive."""
    for draft in directory.glob(".*.bracket.*.part"):
        with suppress(OSError):
            if time() - draft.stat().st_mtime > _STALE_SECONDS:
                draft.unlink()
