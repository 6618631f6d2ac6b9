"""Puts our own rows into the empty workbook that XlsxWriter made.

XlsxWriter's `write` costs several times what a whole run may spend on a cell. So it writes all but
the cells, through its public interface, and this module adds them by the rules of ECMA-376.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from typing import IO, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

_STYLES, _STRINGS = "xl/styles.xml", "xl/sharedStrings.xml"
_SHEET_DATA = re.compile(r"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
_DIMENSION = re.compile(r'(?<=<dimension ref=")[^"]*')
_CELL_FORMATS = re.compile(r"<cellXfs .*</cellXfs>", re.DOTALL)
_CELL_FORMAT = re.compile(r"<xf [^>]*/>|<xf .*?</xf>", re.DOTALL)
# XML cannot hold these, so Excel spells them _x0001_; text that looks like that is protected.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_SPACES = ' xml:space="preserve"'  # as Excel marks a text that starts or ends in white space
_QUICKEST = 1  # of zlib's levels: a third of the time of its default, for a quarter more bytes
_LARGEST_PLAIN_ZIP = 20_000_000  # cells whose XML is sure to stay under 2 GB

# The first sheet of the empty workbook has a cell in this column for each style, in our order.
# Links leave cells in column A. A column far to the right would make XlsxWriter visit all between.
SAMPLE_COLUMN, _SAMPLE = 1, re.compile(r'<c r="B\d+"(?: s="(\d+)")?')


class SheetData(NamedTuple):
    """`chunks` are pieces of XML that hold whole rows. They are made only when they are packed."""

    extent: str
    cells: int
    chunks: Iterable[bytes | memoryview]


def write_filled(
    file: IO[bytes], empty: bytes, sheets: Sequence[SheetData], strings: Iterable[str]
) -> None:
    """Style n of a cell is that of sample n, from 1, and string n is the nth of `strings`."""
    data = {f"xl/worksheets/sheet{number}.xml": each for number, each in enumerate(sheets, 1)}
    with (
        ZipFile(BytesIO(empty)) as source,
        ZipFile(file, "w", ZIP_DEFLATED, compresslevel=_QUICKEST) as target,
    ):
        for name in source.namelist():
            if name in data:
                is_huge = data[name].cells > _LARGEST_PLAIN_ZIP
                with target.open(name, "w", force_zip64=is_huge) as part:
                    _pack(part, _sheet(source.read(name).decode(), data[name]))
            elif name == _STYLES:
                samples = source.read(next(iter(data))).decode()
                target.writestr(name, _in_sample_order(source.read(name).decode(), samples))
            else:
                target.writestr(name, _strings(strings) if name == _STRINGS else source.read(name))


def _pack(part: IO[bytes], chunks: Iterable[bytes | memoryview]) -> None:
    """Compress each chunk on another core while the next is made, and hold no more than the two."""
    with ThreadPoolExecutor(1) as packer:
        packed = packer.submit(part.write, b"")
        for chunk in chunks:
            packed.result()
            packed = packer.submit(part.write, chunk)
        packed.result()


def _sheet(empty: str, data: SheetData) -> Iterator[bytes | memoryview]:
    head, tail = _SHEET_DATA.split(empty)
    yield f"{_DIMENSION.sub(data.extent, head)}<sheetData>".encode()
    yield from data.chunks
    yield f"</sheetData>{tail}".encode()


def _in_sample_order(styles: str, samples: str) -> str:
    formats = _CELL_FORMAT.findall(_CELL_FORMATS.findall(styles)[0])
    ours = [formats[0], *(formats[int(index or 0)] for index in _SAMPLE.findall(samples))]
    head, tail = _CELL_FORMATS.split(styles)
    return f'{head}<cellXfs count="{len(ours)}">{"".join(ours)}</cellXfs>{tail}'


def _strings(strings: Iterable[str]) -> str:
    spelt = (_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text) for text in strings)
    items = "".join(f"<si><t{_SPACES * (t != t.strip())}>{escape(t)}</t></si>" for t in spelt)
    return (
        '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
        f'<sst xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">{items}</sst>'
    )
