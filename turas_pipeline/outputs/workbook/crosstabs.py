"""The Crosstabs sheet: banner columns across, and a table for each question."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from textwrap import shorten

from turas_pipeline.outputs.workbook.book import Book, Cell, Pen, line_count, row_height
from turas_pipeline.outputs.workbook.paging import ONE_PAGE, column_breaks, set_up_pages
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.results.cells import STAR
from turas_pipeline.presentation.results.crosstab import KEY, TableLine, table_lines
from turas_pipeline.presentation.results.questions import ShownQuestion
from turas_pipeline.presentation.results.rows import ShownRow

_LABELS, _FIGURES = 46, 12  # widths in characters
_INDENT = "   "


def write_crosstabs(book: Book, shown: Presentation) -> dict[str, int]:
    """Returns the row at which each question's table starts."""
    return _Crosstabs(book, shown).write()


class _Crosstabs:
    def __init__(self, book: Book, shown: Presentation) -> None:
        self.book, self.shown = book, shown
        self.sheet = book.sheet("Crosstabs", footer=shown.test_levels)
        self.groups = [len(group.columns) for group in shown.banner.groups]
        self.opens_group = [index == 0 for size in self.groups for index in range(size)]
        self.pens, self.pen_for = cache(self._pens), cache(self._pen_for)
        self.figure = book.body.but(align="center", valign="vcenter")

    def write(self) -> dict[str, int]:
        sheet = self.sheet
        sheet.set_widths([_LABELS, *[_FIGURES] * len(self.opens_group)])
        sheet.set_tab_color(self.book.colours["accent"])
        self._banner()
        starts, blocks = {}, []
        for question in self.shown.questions:
            starts[question.id] = sheet.row
            blocks.append(self._table(question))
        self._footer()
        set_up_pages(sheet, self.groups, blocks)
        return starts

    def _pens(self, pen: Pen) -> tuple[Pen, list[Pen]]:
        """The pen of a line's label, and of each column: a rule parts the banner groups."""
        ruled = pen.but(left=1, left_color="#b8b8b8")
        label = pen.but(align="left", text_wrap=True, shrink=False)
        return label, [ruled if opens else pen for opens in self.opens_group]

    def _line(self, label: str, pen: Pen, cells: Iterable[Cell], lines: int = 1) -> None:
        height = row_height(max(lines, line_count(label, _LABELS - 2)))
        self.sheet.add([self.pens(pen)[0].text(label), *cells], height)

    def _texts(self, label: str, pen: Pen, texts: Sequence[str], lines: int = 1) -> None:
        cells = map(Pen.text, self.pens(pen)[1], texts)
        self._line(label, pen, cells, lines)

    def _banner(self) -> None:
        columns, sheet = self.shown.banner.columns, self.sheet
        pen = self.book.header.but(align="center", valign="vcenter", text_wrap=True)
        names, lines = [""] * len(columns), 1
        # A group that runs over several pages is named on each.
        for first, end in pairwise(sorted({*accumulate(self.groups), *column_breaks(self.groups)})):
            names[first] = columns[first].group
            sheet.join(first + 1, end)
            lines = max(lines, line_count(names[first], (end - first) * _FIGURES - 2))
        self._texts(shorten(self.shown.title, 80, placeholder=" …"), pen, names, min(lines, 3))
        labels = [column.label for column in columns]
        lines = max(line_count(label, _FIGURES - 2) for label in labels)
        key = KEY if self.shown.has_tests else "* small base."
        self._texts(key, pen.but(bold=False), labels, min(lines, 6))
        self._texts("", pen, [f"({column.letter})" if column.letter else "" for column in columns])
        sheet.freeze_panes(3, 1)

    def _table(self, question: ShownQuestion) -> list[int]:
        """Returns the sheet rows before which a page may break, the table's first among them."""
        colours, stops = self.book.colours, [self.sheet.row]
        self.sheet.add(height=10)
        pen = self.figure.but(bold=True, font_color=colours["brand-ink"])
        band = pen.but(bg_color=colours["brand-tint"], top=2, top_color=colours["brand-ink"])
        self._line(question.title, band, [band.blank] * len(self.opens_group))
        for row, lines in table_lines(question.rows):
            for line in lines:
                self._draw(row, line, leads=line is lines[0])
            stops.append(self.sheet.row)
        return stops[:-1]

    def _pen_for(self, role: str, leads: bool, is_net: bool, is_share: bool) -> Pen:
        small = self.figure.but(font_size=9, font_color="#555555")
        fill = {"bg_color": "#f1f1f1"} if is_net else {}
        base = small.but(top=1, top_color="#b8b8b8") if leads else small
        ink, bold = self.book.colours["brand-ink"], is_net or not is_share
        return {
            "base_text": base.but(italic=True),
            "base": base,
            "figure": self.figure.but(top=1, top_color="#dcdcdc", bold=bold, shrink=True, **fill),
            "spread": small.but(shrink=True, **fill),
            "marks": small.but(bold=True, font_color=ink, text_wrap=True, valign="top", **fill),
            "part": small,
        }[role]

    def _draw(self, row: ShownRow, line: TableLine, leads: bool) -> None:
        pen = self.pen_for(line.role, leads, row.is_net, row.is_share)
        label = _INDENT + line.label if line.role in ("spread", "part") else line.label
        if line.look is None:
            longest = max(line.values, key=len) if line.role == "marks" else ""
            self._texts(label, pen, line.values, line_count(longest, _FIGURES))
            return
        pens = self.pens(pen)[1]
        writers = {each: each.numbers(line.look) for each in set(pens)}
        cells = [writers[each](value) for each, value in zip(pens, line.values, strict=True)]
        for at in (at for at, starred in enumerate(line.starred) if starred):
            cells[at] = pens[at].number(line.values[at], replace(line.look, suffix=STAR))
        self._line(label, pen, cells)

    def _footer(self) -> None:
        self.sheet.add()
        # Only the first column is on every page of a wide banner.
        count = len(self.opens_group)
        last = min(count, 6) if count <= ONE_PAGE else 0
        for text in self.shown.table_notes:
            self.sheet.paragraph(text, self.book.note, last=last)
