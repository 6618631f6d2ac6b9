"""XlsxWriter with its per-cell work taken out.

A cell is a ready piece of XML and a row is a join of them, which is several times faster than
`Worksheet.write`. XlsxWriter still writes the styles, the strings and the rest of the package.
No code here can write a formula. This is the only module that touches XlsxWriter's internals.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cache, lru_cache
from io import BytesIO
from math import isfinite
from textwrap import wrap
from typing import IO, Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import OutputError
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
_column_name = cache(xl_col_to_name)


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
    lines = text[: room * _MOST_LINES].split("\n")
    return sum(1 if len(line) <= room else len(wrap(line, room)) or 1 for line in lines)


def row_height(lines: Any) -> Any:
    return lines * _LINE + 2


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

    def __init__(self, book: "Book", style: dict[str, Any]) -> None:
        self._book, self._style = book, style
        self._index = book.workbook.add_format(style)._get_xf_index()
        self._texts: dict[str, Cell] = {}
        self._writers: dict[Look, Callable[[float], Cell]] = {}
        is_visible = style.keys() & {"bg_color", "top", "bottom", "left"}
        self.blank: Cell = f' s="{self._index}"/>' if is_visible else ""

    def but(self, **style: Any) -> "Pen":
        return self._book.pen(**{**self._style, **style})

    def text(self, text: str) -> Cell:
        cell = self._texts.get(text)
        if cell is None:
            cell = self.blank
            if text:
                index = self._book.workbook.str_table._get_shared_string_index(_fitted(text))
                cell = f' s="{self._index}" t="s"><v>{index}</v></c>'
            self._texts[text] = cell
        return cell

    def numbers(self, look: Look) -> Callable[[float], Cell]:
        """A function from a number to its cell. A number cell cannot be made to show a comma."""
        if look not in self._writers:
            if look.digits and self._book.separator == ",":
                self._writers[look] = lambda value: self.text(look.text(value, ","))
            else:
                self._writers[look] = self._number_writer(look)
        return self._writers[look]

    def _number_writer(self, look: Look) -> Callable[[float], Cell]:
        usual, zero = (
            f' s="{self.but(num_format=code)._index}"><v>' for code in (look.code, look.zero_code)
        )
        # Between these the usual format would show -0.0 or +0.0.
        low, high, blank = -look.least, look.least * (look.sign == "+"), self.blank
        return lambda v: f"{zero if low < v < high else usual}{v}</v></c>" if isfinite(v) else blank

    def number(self, value: float, look: Look) -> Cell:
        return self.numbers(look)(value)


class ResultSheet(Worksheet):
    """A worksheet that is written from top to bottom. `row` counts the rows so far."""

    def __init__(self) -> None:
        super().__init__()
        self.row = 0
        self.widths: list[float] = []
        self.heights: list[float] = []
        self.lines: list[str] = []
        self._starts: list[str] = []

    def set_widths(self, widths: Iterable[float]) -> None:
        self.widths = list(widths)
        self._starts = [f'<c r="{_column_name(i)}' for i in range(len(self.widths))]
        for index, width in enumerate(self.widths):
            self.set_column(index, index, width)

    def add(self, cells: Sequence[Cell] = (), height: float | None = None) -> None:
        """Append a row."""
        self.row += 1
        self.heights.append(height or 15)
        row = str(self.row)
        size = f' ht="{min(height, _TALLEST_ROW)}" customHeight="1"' if height else ""
        pairs = zip(self._starts, cells, strict=False)
        body = "".join([f'{start}{row}"{cell}' for start, cell in pairs if cell])
        self.lines.append(f'<row r="{row}"{size}>{body}</row>')

    def add_wrapped(self, cells: Sequence[Cell], texts: Iterable[object]) -> None:
        """Append a row that is tall enough for these texts, one for each column."""
        fits = zip(texts, self.widths, strict=False)
        lines = (line_count(text, width - 1) for text, width in fits if isinstance(text, str))
        self.add(cells, row_height(max(lines, default=1)))

    def join(self, first: int, last: int) -> None:
        """Merge these columns of the next row."""
        if last > first:
            self.merge_range(self.row, first, self.row, last, None)

    def link(self, column: int, text: str, sheet: str, row: int = 0) -> None:
        """Make a cell of the next row lead to a row of a sheet."""
        self.write_url(self.row, column, f"internal:'{sheet}'!A{row + 1}", None, _label(text, 200))

    def paragraph(
        self, text: str, pen: Pen, before: Sequence[Cell] = (), last: int | None = None
    ) -> None:
        """Wrapped text, from after the cells `before` to column `last` (by default the last)."""
        first, last = len(before), len(self.widths) - 1 if last is None else last
        self.join(first, last)
        lines = line_count(text, sum(self.widths[first : last + 1]))
        pen = pen.but(text_wrap=True)
        self.add([*before, pen.text(text), *[pen.blank] * (last - first)], row_height(lines) + 2)

    def _write_sheet_data(self) -> None:
        self.fh.write("<sheetData>")
        self.fh.writelines(self.lines)
        self.fh.write("</sheetData>")
        self.lines.clear()


class Book:
    """A workbook in the study's colours, held in memory until it is saved."""

    def __init__(self, settings: Settings, title: str, created: datetime) -> None:
        self._bytes = BytesIO()
        self.workbook = Workbook(
            self._bytes, {"in_memory": True, "use_zip64": True, "default_format_properties": _FONT}
        )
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
            self._pens[key] = Pen(self, style)
        return self._pens[key]

    def sheet(self, name: str, footer: str = "") -> ResultSheet:
        """A new sheet, set to print on A4, one page wide."""
        sheet: ResultSheet = self.workbook.add_worksheet(name, ResultSheet)
        sheet.set_paper(_A4)
        sheet.set_margins(left=0.4, right=0.4, top=0.7, bottom=0.7)
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        # & starts a code in a header, and a space ends the font size.
        title = _label(self._title, 100) + "…" * (len(self._title) > 100)
        sheet.set_header(f"&L&9 {title.replace('&', '&&')}&R&9&A")
        sheet.set_footer(f"&L&8 {footer}&R&8Page &P of &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def save(self, file: IO[bytes]) -> None:
        sheets = self.workbook.worksheets()
        for sheet in sheets:
            check_rows(sheet.name, sheet.row)
            sheet.dim_rowmin, sheet.dim_rowmax = 0, max(sheet.row - 1, 0)
            sheet.dim_colmin, sheet.dim_colmax = 0, len(sheet.widths) - 1
        uses = sum(line.count(' t="s"') for sheet in sheets for line in sheet.lines)
        self.workbook.str_table.count = uses
        self.workbook.close()
        # One write of our own, so that a full disk raises a plain OSError.
        file.write(self._bytes.getvalue())
