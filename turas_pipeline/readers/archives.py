"""The data files inside a zip archive."""

import shutil
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.spelling import listing
from turas_pipeline.readers.spreadsheets.workbooks import MOST_UNPACKED_BYTES

LOOSE_SUFFIXES = (".txt", ".dat")  # of data, but as often of a note beside it
_WORKBOOK_PARTS = {"[content_types].xml", "xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError)


def is_archive(path: Path) -> bool:
    """A workbook is a zip file too, but no archive."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = {name.replace("\\", "/").lower() for name in archive.namelist()}
    except _DAMAGE:
        return path.suffix.lower() == ".zip"
    return not names & _WORKBOOK_PARTS


@contextmanager
def unpacked(path: Path, suffixes: Collection[str]) -> Iterator[dict[str, Path]]:
    """The members that may be data, by name, each in a file that is deleted afterwards."""
    with TemporaryDirectory(prefix="turas-") as folder:
        files = {}
        try:
            with zipfile.ZipFile(path) as archive:
                for number, member in enumerate(_candidates(path, archive, suffixes)):
                    # The member's own name is never used as a path.
                    target = Path(folder, f"{number}{_suffix(member)}")
                    with archive.open(member) as source, target.open("wb") as copy:
                        shutil.copyfileobj(source, copy)
                    files[member.filename] = target
        except _DAMAGE:
            raise _refusal(path, "The zip file is damaged.", "Download it again.") from None
        yield files


def _candidates(
    path: Path, archive: zipfile.ZipFile, suffixes: Collection[str]
) -> list[zipfile.ZipInfo]:
    members = [
        member
        for member in archive.infolist()
        if not any(part.startswith((".", "~$", "__MACOSX")) for part in member.filename.split("/"))
    ]
    found = [member for member in members if _suffix(member) in (*suffixes, *LOOSE_SUFFIXES)]
    if not found:
        held = listing(member.filename for member in members) or "nothing"
        raise _refusal(path, f"The zip file holds {held}, and no data file.", "Check the export.")
    if any(member.flag_bits & 1 for member in found):
        raise _refusal(path, "The zip file is protected by a password.", "Unpack it first.")
    if sum(member.file_size for member in found) > MOST_UNPACKED_BYTES:
        raise _refusal(path, "The zip file unpacks to more than 4 GB.", "Unpack it first.")
    return found


def _suffix(member: zipfile.ZipInfo) -> str:
    return PurePosixPath(member.filename).suffix.lower()


def _refusal(path: Path, problem: str, remedy: str) -> InputError:
    return InputError(Fault(path.name, "", problem, remedy))
