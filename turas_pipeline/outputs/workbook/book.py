"""A workbook that is written from top to bottom, in the study's colours.

A cell is a ready piece of XML, and a row is a join of them. No code here can write a formula.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from functools import cache, lru_cache
from io import BytesIO
from itertools import chain
from math import isfinite
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name, xl_range
from xlsxwriter.worksheet import Worksheet

from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import OutputError
from turas_pipeline.outputs.workbook.package import SAMPLE_COLUMN, SheetData, write_filled
from turas_pipeline.presentation.numbers import Look
from turas_pipeline.presentation.palette import palette
from turas_pipeline.survey.limits import MAX_SHEET_ROWS

MOST_CHARACTERS = 32_767
_LINE = 13.5  # points of height for a line of text
_TALLEST_ROW = 409
_MOST_LINES = 30  # that the tallest row shows
_PER_WIDTH = 1.1  # characters of 10-point prose in one unit of column width, at the least
PAGE_WIDTH = 250  # the most column width that reads on A4 landscape
_A4 = 9
# Column widths follow the default font. Without Calibri or a twin, they grow and pages overflow.
_FONT = {"font_name": "Arial", "font_size": 10}

Cell = str  # what follows a cell's address in the XML; "" is no cell
column_name = cache(xl_col_to_name)


def check_rows(sheet: str, rows: int) -> None:
    if rows > MAX_SHEET_ROWS:
        raise OutputError(
            f"The {sheet} sheet would need {rows:,} rows, and Excel holds {MAX_SHEET_ROWS:,}. "
            "Split the questions between several configs, or use fewer banner columns. "
            "Compare_Within_Group = N also shortens Multiple_Comparisons."
        )


@lru_cache(maxsize=4096)
def line_count(text: str, width: float) -> int:
    """About how many lines wrapped text takes. Not every reader sizes rows on opening a file."""
    room = max(int(width * _PER_WIDTH), 1)
    count = 0
    for line in text[: room * _MOST_LINES].split("\n"):
        start = 0
        while len(line) - start > room:
            space = line.rfind(" ", start, start + room + 1)
            start = space + 1 if space > start else start + room
            count += 1
        count += 1
    return count


def row_height(lines: int) -> float:
    return min(lines * _LINE + 2, _TALLEST_ROW)


def _fitted(text: str) -> str:
    # Excel counts UTF-16 units. A file name can hold half a character, which no XML can.
    units = text.encode("utf-16-le", "replace")
    if len(units) > 2 * MOST_CHARACTERS:
        return units[: 2 * MOST_CHARACTERS - 2].decode("utf-16-le", "ignore") + "…"
    return units.decode("utf-16-le")


def _label(text: str, length: int) -> str:
    """Short and printable, for the places where XlsxWriter does not escape control characters."""
    return "".join(c if c.isprintable() else " " for c in text[:length])


class Pen:
    """Makes cells in one style."""

    def __init__(self, book: "Book", style: dict[str, Any], index: int) -> None:
        self._book, self.style, self.index = book, style, index
        self._texts: dict[str, Cell] = {}
        self._variants: dict[tuple[tuple[str, Any], ...], Pen] = {}
        self._writers: dict[Look, Callable[[float], Cell]] = {}
        is_visible = style.keys() & {"bg_color", "top", "bottom", "left"}
        self.blank: Cell = f' s="{index}"/>' if is_visible else ""

    def but(self, **style: Any) -> "Pen":
        key = tuple(style.items())
        if key not in self._variants:
            self._variants[key] = self._book.pen(**{**self.style, **style})
        return self._variants[key]

    def text(self, text: str) -> Cell:
        cell = self._texts.get(text)
        if cell is None:
            cell = self.blank
            if text:
                cell = f' s="{self.index}" t="s"><v>{self._book.string_index(text)}</v></c>'
            self._texts[text] = cell
        return cell

    def numbers(self, look: Look) -> Callable[[float], Cell]:
        """A function from a number to its cell."""
        writer = self._writers.get(look)
        if writer is None:
            writer = self._writers[look] = self._writer(self._book.in_cells(look))
        return writer

    def _writer(self, look: Look) -> Callable[[float], Cell]:
        if self._book.writes_as_text(look):
            return lambda value: self.text(look.text(value, self._book.separator))
        usual, zero = (f' s="{pen.index}"><v>' for pen in self.formatted(look))
        (low, high), blank = look.unsigned_range, self.blank
        return lambda v: f"{zero if low < v < high else usual}{v}</v></c>" if isfinite(v) else blank

    def formatted(self, look: Look) -> tuple["Pen", "Pen"]:
        """The pen of a number, and that of one which shows as zero and must not show a sign."""
        return self.but(num_format=look.code), self.but(num_format=look.zero_code)

    def number(self, value: float, look: Look) -> Cell:
        return self.numbers(look)(value)


class ResultSheet:
    """`row` counts the rows so far. `page` sets up all that is not a cell."""

    def __init__(self, page: Worksheet) -> None:
        self.page, self.name, self.row = page, str(page.get_name()), 0
        self.widths: list[float] = []
        self.heights: list[float] = []  # of the rows added one by one
        self._parts: list[Iterable[bytes | memoryview]] = []
        self._lines: list[bytes] = []
        self._starts: list[str] = []

    def set_widths(self, widths: Iterable[float]) -> None:
        self.widths = list(widths)
        self._starts = [f'<c r="{column_name(i)}' for i in range(len(self.widths))]
        for index, width in enumerate(self.widths):
            self.page.set_column(index, index, width)

    def add(self, cells: Sequence[Cell] = (), height: float | None = None) -> None:
        """Append a row."""
        self.row += 1
        self.heights.append(height or 15)
        row = str(self.row)
        size = f' ht="{min(height, _TALLEST_ROW)}" customHeight="1"' if height else ""
        pairs = zip(self._starts, cells, strict=False)
        body = "".join([f'{start}{row}"{cell}' for start, cell in pairs if cell])
        self._lines.append(f'<row r="{row}"{size}>{body}</row>'.encode())

    def add_block(self, rows: int, chunks: Iterator[memoryview]) -> None:
        """Append many rows, whose XML is not made until the workbook is saved."""
        self.row += rows
        self._parts += [[b"".join(self._lines)], chunks]
        self._lines = []

    def data(self) -> SheetData:
        extent = xl_range(0, 0, max(self.row - 1, 0), len(self.widths) - 1)
        chunks = chain(*self._parts, [b"".join(self._lines)])
        return SheetData(extent, self.row * len(self.widths), chunks)

    def add_wrapped(self, cells: Sequence[Cell], texts: Iterable[object]) -> None:
        """Append a row that is tall enough for these texts, one for each column."""
        fits = zip(texts, self.widths, strict=False)
        lines = (line_count(text, width - 1) for text, width in fits if isinstance(text, str))
        self.add(cells, row_height(max(lines, default=1)))

    def join(self, first: int, last: int) -> None:
        """Merge these columns of the next row."""
        if last > first:
            self.page.merge_range(self.row, first, self.row, last, None)

    def link(self, column: int, text: str, sheet: str, row: int = 0) -> None:
        """Make a cell of the next row lead to a row of a sheet."""
        self.page.write_url(
            self.row, column, f"internal:'{sheet}'!A{row + 1}", None, _label(text, 200)
        )

    def paragraph(
        self, text: str, pen: Pen, before: Sequence[Cell] = (), last: int | None = None
    ) -> None:
        """Wrapped text, from after the cells `before` to column `last` (by default the last)."""
        first, last = len(before), len(self.widths) - 1 if last is None else last
        self.join(first, last)
        lines = line_count(text, sum(self.widths[first : last + 1]))
        pen = pen.but(text_wrap=True)
        self.add([*before, pen.text(text), *[pen.blank] * (last - first)], row_height(lines) + 2)


class Book:
    """A workbook in the study's colours, of which nothing is written until it is saved."""

    def __init__(self, settings: Settings, title: str, created: datetime) -> None:
        self._bytes = BytesIO()
        self.workbook = Workbook(
            self._bytes, {"in_memory": True, "default_format_properties": _FONT}
        )
        self.sheets: list[ResultSheet] = []
        self._strings: dict[str, int] = {}
        self.separator = settings.decimal_separator
        self.colours = palette(settings)
        self._title = title
        self._pens: dict[frozenset[tuple[str, Any]], Pen] = {}
        self.workbook.set_size(1920, 1080)
        self.workbook.set_properties(
            {
                "title": _label(title, 255),
                "author": _label(settings.analyst_name or "", 255),
                "company": _label(settings.research_house or "", 255),
                "created": created,
            }
        )
        ink = self.colours["brand-ink"]
        self.body = self.pen(font_size=10, valign="top")
        self.ruled = self.body.but(bottom=1, bottom_color="#e3e3e3")
        self.note = self.body.but(font_color="#555555")
        self.title = self.pen(font_size=18, bold=True, font_color=ink, valign="vcenter")
        self.heading = self.pen(
            font_size=12, bold=True, font_color=ink, bottom=2, bottom_color=self.colours["accent"]
        )
        self.header = self.body.but(
            bold=True, bg_color=self.colours["brand"], font_color=self.colours["on-brand"]
        )
        self.link = self.body.but(font_color=ink, underline=1)

    def pen(self, **style: Any) -> Pen:
        key = frozenset(style.items())
        if key not in self._pens:
            self._pens[key] = Pen(self, style, len(self._pens) + 1)
        return self._pens[key]

    def string_index(self, text: str) -> int:
        return self._strings.setdefault(text, len(self._strings))

    def in_cells(self, look: Look) -> Look:
        """A cell's thousands mark is the reader's own, which may be the study's decimal comma."""
        return look if self.separator == "." else replace(look, grouped=False)

    def writes_as_text(self, look: Look) -> bool:
        """A number cell cannot be made to show a decimal comma."""
        return look.digits > 0 and self.separator == ","

    def sheet(self, name: str, footer: str = "") -> ResultSheet:
        """A new sheet, set to print on A4, one page wide."""
        page = self.workbook.add_worksheet(name)
        page.set_paper(_A4)
        page.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.7)
        page.fit_to_pages(1, 0)
        page.hide_gridlines(2)
        # & starts a code in a header, and a space ends the font size.
        title = _label(self._title, 100) + "…" * (len(self._title) > 100)
        page.set_header(f"&L&9 {title.replace('&', '&&')}&R&9&A")
        page.set_footer(f"&L&8 {footer}&R&8Page &P of &N")
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self.sheets.append(ResultSheet(page))
        return self.sheets[-1]

    def save(self, file: IO[bytes]) -> None:
        for sheet in self.sheets:
            check_rows(sheet.name, sheet.row)
        for row, pen in enumerate(self._pens.values()):
            style = self.workbook.add_format(pen.style)
            self.sheets[0].page.write_string(row, SAMPLE_COLUMN, "sample", style)
        self.workbook.close()
        sheets, strings = [sheet.data() for sheet in self.sheets], map(_fitted, self._strings)
        write_filled(file, self._bytes.getvalue(), sheets, strings)
