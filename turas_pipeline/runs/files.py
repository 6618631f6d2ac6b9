"""Files that appear whole or not at all, and plain words for why one could not be written."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from turas_pipeline.errors import OutputError

_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG}
_PASSING = {errno.EBUSY, errno.EAGAIN, errno.EIO, errno.ESTALE, errno.ETIMEDOUT}


def replace_file(path: Path, content: bytes, draft: Path, durable: bool = False) -> None:
    """Write `draft`, then rename it. A `durable` file survives a power cut too."""
    try:
        with explained(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(content)
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            try:
                draft.replace(path)
            except PermissionError:  # what Windows says while another program holds the file
                raise _held_open(path) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def refuse_if_open(path: Path) -> None:
    """Only Windows locks an open file. Elsewhere a spreadsheet leaves a marker beside it."""
    if sys.platform == "win32":
        try:
            path.open("r+b").close()
        except PermissionError:
            raise _held_open(path) from None
        except OSError:
            pass  # writing it will say what is wrong, if anything is
        return
    for name in (f"~${path.name}", f".~lock.{path.name}#"):
        if path.with_name(name).exists():
            raise _held_open(path, f" If it is not open, delete the hidden file {name} beside it.")


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in _NO_ROOM:
            remedy = "the disk is full. Free some space and run again"
        else:
            remedy = f"{error.strerror or error}. Choose an output folder that you may write to"
        message = f"Could not write {path}: {remedy}. Earlier results are untouched."
        raise OutputError(message, passing=error.errno in _PASSING) from None


def _held_open(path: Path, hint: str = "") -> OutputError:
    return OutputError(
        f"Could not replace {path}: it is open in Excel or another program. "
        f"Close it and run again; the results are stored, so that will be quick.{hint}",
        passing=True,
    )
