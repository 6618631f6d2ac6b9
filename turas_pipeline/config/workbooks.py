"""Opening a spreadsheet safely, and finding the cells that calamine would report as blank."""

import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError

from turas_pipeline.config.faults import Fault, InputError, suggest

MOST_UNPACKED_BYTES = 4 * 1024**3
# calamine allocates every cell up to the last filled one, at 40 bytes each.
_HARMLESS_GRID = 10_000_000
_SPARSEST_GRID = 100
_CHUNK = 1 << 22
_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,10})["'][^<>]*+(?<!/)>(?!</)""")
_DOUBTFUL_CELL = re.compile(rb"""t=["']e["']|<(?:\w+:)?f[ >/]""")
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_DAMAGE = (
    CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, KeyError,
    NotImplementedError, RuntimeError, ValueError,
)  # fmt: skip
UNSAVED_FORMULA = "a formula with no saved value"


def column_letters(index: int) -> str:
    """0 is A and 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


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
                if _ENCRYPTED in file.read(_CHUNK):
                    raise PasswordError from None
                file.seek(0)
                return CalamineWorkbook.from_filelike(file)  # goes by content, not by name


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise _refusal(
            path, "The workbook unpacks to more than 4 GB.", "Save the data as CSV or Parquet."
        )
    for sheet, part in _sheet_parts(archive).items():
        filled = height = width = 0
        for chunk in _chunks(archive, part):
            if cells := _FILLED_CELL.findall(chunk):
                filled += len(cells)
                columns = {column for column, _ in cells}
                width = max(width, *(_column_number(column.decode()) for column in columns))
                height = max(height, *map(int, {row for _, row in cells}))
        if height * width > max(_HARMLESS_GRID, _SPARSEST_GRID * filled):
            raise _refusal(
                path,
                f"A stray cell stretches the sheet to column {column_letters(width - 1)} "
                f"and row {height}.",
                "Press Ctrl+End in Excel to find it, and delete the rows and columns past "
                "your table.",
                sheet,
            )


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The part's XML, cut only before a closing tag so that no opening tag is split."""
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(_CHUNK):
            block = rest + block
            cut = block.rfind(b"</", -_CHUNK // 2)
            cut = len(block) if cut < 0 else cut
            yield block[:cut]
            rest = block[cut:]
        yield rest


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's XML file in an xlsx archive; nothing for another format."""
    parts = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    if "xl/workbook.xml" not in parts:
        return {}
    links = ElementTree.fromstring(archive.read(parts["xl/_rels/workbook.xml.rels"]))
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in links
    }
    book = ElementTree.fromstring(archive.read(parts["xl/workbook.xml"]))
    return {
        sheet.get("name", ""): parts[targets[link].lower()]
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and targets.get(link, "").lower() in parts
    }


def unreadable_cells(path: Path, sheet: str) -> dict[tuple[int, int], str]:
    """An xlsx sheet's error cells, such as #REF!, and its formulas with no saved value.

    The keys are the row and the column, counted from 0.
    """
    if not zipfile.is_zipfile(path):
        return {}
    with reading(path), zipfile.ZipFile(path) as archive:
        part = _sheet_parts(archive).get(sheet)
        if not part or not any(map(_DOUBTFUL_CELL.search, _chunks(archive, part))):
            return {}
        found, row = {}, 0
        with archive.open(part) as stream:
            for _, element in ElementTree.iterparse(stream):
                if element.tag.rpartition("}")[2] != "row":
                    continue
                row, column = int(element.get("r", row + 1)), 0
                for cell in element:
                    column = _column_number(cell.get("r", "").rstrip("0123456789")) or column + 1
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
