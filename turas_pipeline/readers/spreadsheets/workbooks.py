"""Opening a spreadsheet safely, and finding the cells that calamine would report as blank."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError

from turas_pipeline.errors import Fault, InputError, suggest
from turas_pipeline.readers.spreadsheets.sheet_xml import (
    CHUNK,
    chunks,
    column_letters,
    column_number,
    sheet_parts,
    stretched_sheets,
)

MOST_UNPACKED_BYTES = 4 * 1024**3
_DOUBTFUL_MARKS = (b'"e"', b"'e'", b"<f>", b"<f ", b"<f/", b":f>", b":f ", b":f/")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_DAMAGE = (
    CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, KeyError,
    NotImplementedError, RuntimeError, ValueError,
)  # fmt: skip
UNSAVED_FORMULA = "a formula with no saved value"


def missing_file_remedy(path: Path) -> str:
    try:
        near = suggest(path.name, (other.name for other in path.parent.iterdir()))
    except (OSError, ValueError):
        return f"There is no folder {path.parent}: check the path."
    return near or f"Check its name, and that it is in {path.parent}."


def _refusal(path: Path, problem: str, remedy: str, place: str = "") -> InputError:
    return InputError(Fault(path.name, place, problem, remedy))


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns a failure to read the workbook, or one of its sheets, into an InputError."""
    try:
        yield
    except PasswordError:
        raise _refusal(
            path, "The workbook is protected by a password.", "Save a copy without one."
        ) from None
    except PermissionError:
        raise _refusal(
            path, "The file may not be read.", "Close it in other programs, or ask for access."
        ) from None
    except BaseException as error:
        # A Rust panic reaches Python as a BaseException that cannot be imported.
        if not isinstance(error, (OSError, *_DAMAGE)) and "Panic" not in type(error).__name__:
            raise
        raise _refusal(
            path,
            "The file is damaged or is not a workbook.",
            "Open it in Excel and save it as .xlsx.",
        ) from error


def open_workbook(path: Path) -> CalamineWorkbook:
    """An xlsx, xls or ods workbook, whatever its name ends in. The caller closes it."""
    path = Path(path)
    with reading(path):
        if path.is_dir():
            raise _refusal(path, "This is a folder.", "Name the workbook inside it.")
        if not path.is_file():
            raise _refusal(path, "The file does not exist.", missing_file_remedy(path.absolute()))
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                _check_size(path, archive)
        try:
            return CalamineWorkbook.from_path(str(path))
        except CalamineError:
            with path.open("rb") as file:
                if _ENCRYPTED in file.read(CHUNK):
                    raise PasswordError from None
                file.seek(0)
                return CalamineWorkbook.from_filelike(file)  # goes by content, not by name


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise _refusal(
            path, "The workbook unpacks to more than 4 GB.", "Save the data as CSV or Parquet."
        )
    for sheet, (height, width) in stretched_sheets(archive):
        raise _refusal(
            path,
            f"A stray cell stretches the sheet to column {column_letters(width - 1)} "
            f"and row {height}.",
            "Press Ctrl+End in Excel to find it, and delete the rows and columns past your table.",
            sheet,
        )


def unreadable_cells(path: Path, sheet: str) -> dict[tuple[int, int], str]:
    """An xlsx sheet's error cells, such as #REF!, and its formulas with no saved value.

    The keys are the row and the column, counted from 0.
    """
    if not zipfile.is_zipfile(path):
        return {}
    with reading(path), zipfile.ZipFile(path) as archive:
        part = sheet_parts(archive).get(sheet)
        if not part or not any(
            mark in chunk for chunk in chunks(archive, part) for mark in _DOUBTFUL_MARKS
        ):
            return {}
        found, row = {}, 0
        with archive.open(part) as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.tag.rpartition("}")[2] != "row":
                    continue
                row, column = int(element.get("r", row + 1)), 0
                for cell in element:
                    column = column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
                    if what := _what_is_unreadable(cell):
                        found[row - 1, column - 1] = what
                element.clear()
        return found


def _what_is_unreadable(cell: ElementTree.Element) -> str:
    value = cell.findtext("{*}v")
    if cell.get("t") == "e":
        return value or "#N/A"
    saved = value or (value == "" and cell.get("t") == "str") or cell.find("{*}is") is not None
    return UNSAVED_FORMULA if cell.find("{*}f") is not None and not saved else ""
