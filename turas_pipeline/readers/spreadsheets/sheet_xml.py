"""The XML inside xlsx and ods files, for what must be known before calamine reads them."""

import posixpath
import re
import string
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

CHUNK = 1 << 22
# calamine allocates every cell up to the last filled one, at 40 bytes each.
_HARMLESS_GRID = 10_000_000
_SPARSEST_GRID = 100
_FILLED_CELL = re.compile(rb""" r=["']([A-Z]{1,3})(\d{1,10})["'][^<>]*+(?<!/)>(?!</)""")
_SHAPES = bytes.maketrans((string.ascii_uppercase + string.digits).encode(), b"A" * 26 + b"0" * 10)
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Extent = tuple[int, int, int]  # height, width and the number of filled cells


def column_letters(index: int) -> str:
    """0 is A and 26 is AA."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The part's XML, cut only before a closing tag so that no opening tag is split."""
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(CHUNK):
            block = rest + block
            cut = block.rfind(b"</", -CHUNK // 2)
            cut = len(block) if cut < 0 else cut
            yield block[:cut]
            rest = block[cut:]
        yield rest


def sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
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


def stretched_sheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, tuple[int, int]]]:
    """The sheets whose few cells span a giant grid, each with its height and width."""
    extents = _ods_extents(archive) if "content.xml" in archive.namelist() else {}
    for sheet, part in sheet_parts(archive).items():
        if _is_stretched(*_rough_extent(archive, part)):
            extents[sheet] = _exact_extent(archive, part)
    return ((sheet, extent[:2]) for sheet, extent in extents.items() if _is_stretched(*extent))


def _is_stretched(height: int, width: int, filled: int) -> bool:
    return height * width > max(_HARMLESS_GRID, _SPARSEST_GRID * filled)


def _rough_extent(archive: zipfile.ZipFile, part: str) -> Extent:
    """An upper bound from the lengths of the cells' addresses, which is quick to find."""
    letters, digits, filled = 1, 1, 0
    for chunk in chunks(archive, part):
        shapes = chunk.translate(_SHAPES)
        filled += chunk.count(b"</c>")
        while letters < 3 and b"A" * (letters + 1) + b"0" in shapes:
            letters += 1
        while digits < 10 and b"A" + b"0" * (digits + 1) in shapes:
            digits += 1
    return 10**digits, column_number("Z" * letters), filled


def _exact_extent(archive: zipfile.ZipFile, part: str) -> Extent:
    filled = height = width = 0
    for chunk in chunks(archive, part):
        if cells := _FILLED_CELL.findall(chunk):
            filled += len(cells)
            columns = {column for column, _ in cells}
            width = max(width, *(column_number(column.decode()) for column in columns))
            height = max(height, *map(int, {row for _, row in cells}))
    return height, width, filled


def _ods_extents(archive: zipfile.ZipFile) -> dict[str, Extent]:
    """An ods file has no addresses: it counts repeats of empty rows and cells."""
    extents, row, height, width, filled = {}, 0, 0, 0, 0
    with archive.open("content.xml") as stream:
        for _, element in ElementTree.iterparse(stream):
            if element.tag == f"{_ODS_TABLE}table-row":
                row += int(element.get(f"{_ODS_TABLE}number-rows-repeated", 1))
                column = 0
                for cell in element:
                    column += int(cell.get(f"{_ODS_TABLE}number-columns-repeated", 1))
                    if any(key.endswith("}value-type") for key in cell.attrib):
                        height, width, filled = row, max(width, column), filled + 1
                element.clear()
            elif element.tag == f"{_ODS_TABLE}table":
                extents[element.get(f"{_ODS_TABLE}name", "")] = height, width, filled
                row = height = width = filled = 0
    return extents
