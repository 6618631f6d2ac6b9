"""The Crosstabs sheet: banner columns across, and a table for each question."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, groupby, pairwise
from operator import call
from textwrap import shorten

from turas_pipeline.outputs.workbook.book import (
    Book,
    Cell,
    Pen,
    ResultSheet,
    line_count,
    row_height,
)
from turas_pipeline.outputs.workbook.paging import ONE_PAGE, column_breaks, set_up_pages
from turas_pipeline.presentation.legend import short_key
from turas_pipeline.presentation.model import Presentation
from turas_pipeline.presentation.names import cut_in_middle, led_by
from turas_pipeline.presentation.numbers import Look
from turas_pipeline.presentation.questions.crosstab import TableLine, table_lines
from turas_pipeline.presentation.questions.question import ShownQuestion
from turas_pipeline.presentation.questions.tables import BannerTable
from turas_pipeline.presentation.results.cells import STAR, in_runs
from turas_pipeline.presentation.results.rows import ShownRow

_LABELS, _NARROWEST, _WIDEST = 42, 10, 14  # widths in characters
_TEXT_COLUMNS = 8  # that a title may run across and still be read without scrolling
_TO_GRIDS = "See all items and answers in one table"
_KEY_LINES = 2
_LONGEST_REPEATED = 60  # characters of a wording
_INDENT = "   "


def write_crosstabs(
    book: Book, sheet: ResultSheet, shown: Presentation, grid_rows: Mapping[str, int]
) -> dict[str, int]:
    """Returns the row at which each question starts; `grid_rows` has those of the Grids sheet."""
    return _Crosstabs(book, sheet, shown, grid_rows).write()


class _Crosstabs:
    def __init__(
        self, book: Book, sheet: ResultSheet, shown: Presentation, grid_rows: Mapping[str, int]
    ) -> None:
        self.book, self.sheet, self.shown, self.grid_rows = book, sheet, shown, grid_rows
        self.groups = [len(group.columns) for group in shown.banner.groups]
        self.opens_group = [index == 0 for size in self.groups for index in range(size)]
        # Long text runs across the columns, unless they print on several pages.
        count = len(self.opens_group)
        self.last_of_text = min(count, _TEXT_COLUMNS) if count <= ONE_PAGE else 0
        self.pens, self.pen_for = cache(self._pens), cache(self._pen_for)
        self.writers = cache(self._writers)
        words = (word for column in shown.banner.columns for word in column.label.split())
        # Wide enough for the labels to wrap between their words
        self.width = min(max(_NARROWEST, *(len(word) + 1 for word in words)), _WIDEST)
        self.figure = book.body.but(align="center", valign="vcenter")

    def write(self) -> dict[str, int]:
        sheet = self.sheet
        sheet.set_widths([_LABELS, *[self.width] * len(self.opens_group)])
        sheet.page.set_tab_color(self.book.colours["accent"])
        self._banner()
        header_rows, starts, blocks = sheet.row, {}, []
        for section in self.shown.sections:
            top = sheet.row  # a heading stays with the table below it
            if section.title:
                sheet.add(height=10)
                self._across(
                    section.title, self.book.heading.but(font_size=13, valign="bottom"), 1.4
                )
            for question in section.questions:
                starts[question.id] = sheet.row
                blocks += self._question(question, top)
                top = sheet.row
        self._footer()
        set_up_pages(sheet, self.groups, blocks, header_rows)
        return starts

    def _pens(self, pen: Pen) -> tuple[Pen, list[Pen]]:
        """The pen of a line's label, and of each column: a rule parts the banner groups."""
        ruled = pen.but(left=1, left_color="#b8b8b8")
        label = pen.but(align="left", text_wrap=True, shrink=False)
        return label, [ruled if opens else pen for opens in self.opens_group]

    def _writers(self, pen: Pen, look: Look) -> list[Callable[[float], Cell]]:
        return [each.numbers(look) for each in self.pens(pen)[1]]

    def _line(self, label: str, pen: Pen, cells: Iterable[Cell], lines: int = 1) -> None:
        height = row_height(max(lines, line_count(label, _LABELS - 2)))
        self.sheet.add([self.pens(pen)[0].text(label), *cells], height)

    def _texts(self, label: str, pen: Pen, texts: Sequence[str], lines: int = 1) -> None:
        cells = map(Pen.text, self.pens(pen)[1], texts)
        self._line(label, pen, cells, lines)

    def _across(self, text: str, pen: Pen, size: float = 1) -> None:
        """A title or a note. `size` is that of its letters, beside the body's."""
        sheet, last = self.sheet, self.last_of_text
        sheet.join(0, last)
        lines = line_count(text, (sum(sheet.widths[: last + 1]) - 2) / size)
        cells = [self.pens(pen)[0].text(text), *[pen.blank] * len(self.opens_group)]
        sheet.add(cells, row_height(lines) * size)

    def _banner(self) -> None:
        banner = self.shown.banner
        pen = self.book.header.but(align="center", valign="vcenter", text_wrap=True)
        title = shorten(self.shown.title, 120, placeholder=" …")
        if banner.is_nested:
            runs = [list(run) for _, run in groupby(banner.groups, lambda g: g.outer or g.number)]
            sizes = [sum(len(group.columns) for group in run) for run in runs]
            self._headings(title, pen, [run[0].outer for run in runs], sizes)
        names = [group.inner for group in banner.groups]
        self._headings("" if banner.is_nested else title, pen, names, self.groups)
        labels = [column.label for column in banner.columns]
        lines = max(line_count(label, self.width - 1) for label in labels)
        self._texts(
            short_key(self.shown.has_tests),
            pen.but(bold=False),
            labels,
            min(max(lines, _KEY_LINES), 6),
        )
        self._texts("", pen, [f"({c.letter})" if c.letter else "" for c in banner.columns])
        self.sheet.page.freeze_panes(self.sheet.row, 1)

    def _headings(self, label: str, pen: Pen, names: list[str], sizes: list[int]) -> None:
        """Each name over so many columns. One that runs over several pages is on each."""
        by_column = [name for name, size in zip(names, sizes, strict=True) for _ in range(size)]
        texts, lines = [""] * len(by_column), 1
        for first, end in pairwise(sorted({*accumulate(sizes), *column_breaks(self.groups)})):
            texts[first] = by_column[first]
            self.sheet.join(first + 1, end)
            lines = max(lines, line_count(texts[first], (end - first) * self.width - 2))
        self._texts(label, pen, texts, min(lines, 3))

    def _question(self, question: ShownQuestion, top: int) -> list[list[int]]:
        """Returns, for each of its tables, the sheet rows before which a page may break."""
        colours = self.book.colours
        blocks: list[list[int]] = []
        self.sheet.add(height=10)
        ink = self.figure.but(bold=True, font_color=colours["brand-ink"])
        band = ink.but(bg_color=colours["brand-tint"], top=2, top_color=colours["brand-ink"])
        self._across(question.title, band, 1.1)
        if question.matrix:
            self.sheet.link(0, _TO_GRIDS, "Grids", self.grid_rows[question.id])
            self.sheet.add([self.book.link.but(font_size=9).text(_TO_GRIDS)])
        heading = cut_in_middle(question.heading, _LONGEST_REPEATED)
        for table in question.tables:
            if not isinstance(table, BannerTable):
                continue
            if table.title:
                # A later table may start a printed page, away from its question's title.
                title = led_by(heading, table.title) if blocks else table.title
                self._across(title, ink.but(italic=True, top=1, top_color="#b8b8b8"), 1.1)
            stops = [top]
            for row, lines in table_lines(table.entries, table.of_items):
                for line in lines:
                    self._draw(row, line, line is lines[0], table.of_items)
                stops.append(self.sheet.row)
            top = stops.pop()
            blocks.append(stops)
        if question.lead and not question.matrix:
            self._across(question.lead, self.book.note.but(font_size=9, italic=True), 0.95)
        return blocks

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

    def _draw(self, row: ShownRow, line: TableLine, leads: bool, of_items: bool) -> None:
        # Where every line is the same net or score, none is set off from the rest.
        pen = self.pen_for(line.role, leads, row.is_net and not of_items, row.is_share or of_items)
        if line.role == "base_text":
            self._across(line.label, pen, 0.95)
            return
        label = _INDENT + line.label if line.role in ("spread", "part") else line.label
        if line.look is None:
            texts = list(map(in_runs, line.values)) if line.role == "marks" else line.values
            lines = line_count(max(texts, key=len), self.width - 1) if line.role == "marks" else 1
            self._texts(label, pen, texts, lines)
            return
        pens = self.pens(pen)[1]
        cells = list(map(call, self.writers(pen, line.look), line.values))
        for at in (at for at, starred in enumerate(line.starred) if starred):
            cells[at] = pens[at].number(line.values[at], replace(line.look, suffix=STAR))
        self._line(label, pen, cells)

    def _footer(self) -> None:
        self.sheet.add()
        for text in self.shown.table_notes:
            self.sheet.paragraph(text, self.book.note, last=self.last_of_text)
