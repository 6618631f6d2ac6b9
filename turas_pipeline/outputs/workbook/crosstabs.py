"""The Crosstabs sheet: banner columns across, and a table for each question."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import accumulate, groupby, pairwise
from math import isnan
from textwrap import shorten
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.outputs.workbook.book import Book, Cell, Pen, line_count, row_height
from turas_pipeline.outputs.workbook.paging import ONE_PAGE, column_breaks, set_up_pages
from turas_pipeline.presentation.methods.method_tests import (
    adjustment_text,
    levels_text,
    test_footer,
)
from turas_pipeline.presentation.names import question_title, row_label
from turas_pipeline.presentation.numbers import (
    EFFECTIVE_BASE,
    PERCENT,
    WHOLE,
    Look,
    mean_digits,
    show_level,
    show_number,
    value_look,
)
from turas_pipeline.presentation.wording import report_title, sampling_caveat

_LABELS, _FIGURES = 46, 12  # widths in characters
_ARROWS = {"higher": "▲", "lower": "▼", "": ""}
_KEY = "Letter: higher than that column.  * small base\n▲▼ above or below the rest.  – not tested"
_LEGEND = (
    "A letter names a column of the same banner group that is significantly lower. ▲ and ▼ mark a "
    "figure significantly above or below that of everyone else. – marks one that was not tested."
)
_NPS_CLASSES = {"promoters": "Promoters", "passives": "Passives", "detractors": "Detractors"}
_FIELDS = (
    "base_n", "weighted_n", "effective_n", "value", "margin", "boot_lower", "boot_upper",
    "cred_lower", "cred_upper", "higher_than", "vs_total", "tested", "small_base", *_NPS_CLASSES,
)  # fmt: skip

Figures = dict[str, list[Any]]  # a row's cells: each field, across the banner


def write_crosstabs(book: Book, report: WaveReport) -> dict[str, int]:
    """Returns the row at which each question's table starts."""
    return _Crosstabs(book, report).write()


def _questions(report: WaveReport) -> dict[str, list[tuple[Any, Figures]]]:
    cells = report.cells.sort_values("column", kind="stable")
    places = cells.groupby("row_key").indices
    arrays = {field: cells[field].to_numpy() for field in _FIELDS}
    questions: dict[str, list[tuple[Any, Figures]]] = {}
    for row in report.rows.itertuples():
        figures = {field: array[places[row.row_key]].tolist() for field, array in arrays.items()}
        questions.setdefault(row.question_id, []).append((row, figures))
    return questions


def _rounded(bases: list[float]) -> tuple[float, ...]:
    """Bases that are equal but for the order of their sums compare as equal."""
    return tuple(0 if isnan(base) else round(base, 6) for base in bases)


class _Crosstabs:
    def __init__(self, book: Book, report: WaveReport) -> None:
        self.book, self.report, self.settings = book, report, report.study.settings
        profile = report.profile
        self.has_effective_base = bool(profile.weight_variable) or profile.design_df is not None
        self.has_tests = bool(len(report.comparisons))
        levels = f"Tests {levels_text(self.settings)}. {adjustment_text(self.settings)}"
        self.sheet = book.sheet("Crosstabs", footer=levels if self.has_tests else "")
        self.digits = mean_digits(report.cells)
        self.groups = [len(list(g)) for _, g in groupby(report.weights["banner_group"].tolist())]
        self.opens_group = [index == 0 for size in self.groups for index in range(size)]
        self.pens = cache(self._pens)
        self.figure = book.body.but(align="center", valign="vcenter")
        self.small = self.figure.but(font_size=9, font_color="#555555")

    def write(self) -> dict[str, int]:
        sheet = self.sheet
        sheet.set_widths([_LABELS, *[_FIGURES] * len(self.opens_group)])
        sheet.set_tab_color(self.book.colours["accent"])
        self._banner()
        starts, blocks = {}, []
        for question, rows in _questions(self.report).items():
            starts[question] = sheet.row
            blocks.append(self._table(rows))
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

    def _numbers(self, label: str, pen: Pen, values: Sequence[float], look: Look) -> None:
        pens = self.pens(pen)[1]
        writers = {each: each.numbers(look) for each in set(pens)}
        self._line(label, pen, [writers[p](v) for p, v in zip(pens, values, strict=True)])

    def _banner(self) -> None:
        columns, sheet = self.report.weights, self.sheet
        pen = self.book.header.but(align="center", valign="vcenter", text_wrap=True)
        groups = columns["banner_group"].tolist()
        names, lines = [""] * len(groups), 1
        # A group that runs over several pages is named on each.
        for first, end in pairwise(sorted({*accumulate(self.groups), *column_breaks(self.groups)})):
            names[first] = groups[first]
            sheet.join(first + 1, end)
            lines = max(lines, line_count(names[first], (end - first) * _FIGURES - 2))
        self._texts(
            shorten(report_title(self.report), 80, placeholder=" …"), pen, names, min(lines, 3)
        )
        labels = columns["banner_column"].tolist()
        lines = max(line_count(label, _FIGURES - 2) for label in labels)
        key = _KEY if self.has_tests else "* small base."
        self._texts(key, pen.but(bold=False), labels, min(lines, 6))
        letters = [f"({letter})" if letter else "" for letter in columns["letter"].tolist()]
        self._texts("", pen, letters)
        sheet.freeze_panes(3, 1)

    def _table(self, rows: list[tuple[Any, Figures]]) -> list[int]:
        """Returns the sheet rows before which a page may break, the table's first among them."""
        colours, stops = self.book.colours, [self.sheet.row]
        self.sheet.add(height=10)
        pen = self.figure.but(bold=True, font_color=colours["brand-ink"])
        band = pen.but(bg_color=colours["brand-tint"], top=2, top_color=colours["brand-ink"])
        self._line(question_title(rows[0][0]), band, [band.blank] * len(self.opens_group))

        def base(entry: tuple[Any, Figures]) -> tuple[Any, ...]:
            row, figures = entry
            return row.base_text, figures["base_n"], _rounded(figures["weighted_n"])

        for _, group in groupby(rows, base):
            entries = list(group)
            first_row, first = entries[0]
            shared = len({_rounded(figures["effective_n"]) for _, figures in entries}) == 1
            self._bases(first_row, first)
            if shared:
                self._effective_base(first)
            for row, figures in entries:
                self._figures(row, figures)
                if not shared:
                    self._effective_base(figures)
                stops.append(self.sheet.row)
        return stops[:-1]

    def _bases(self, row: Any, figures: Figures) -> None:
        ruled = self.small.but(top=1, top_color="#b8b8b8")
        if row.base_text:
            blanks = [""] * len(self.opens_group)
            self._texts(f"Base: {row.base_text}", ruled.but(italic=True), blanks)
        pen = self.small if row.base_text else ruled
        if self.has_effective_base:
            self._numbers("Unweighted base", pen, figures["base_n"], WHOLE)
        else:
            self._starred("Base", pen, figures["base_n"], figures["small_base"], WHOLE)
        if self.report.profile.weight_variable:
            self._numbers("Weighted base", self.small, figures["weighted_n"], WHOLE)

    def _effective_base(self, figures: Figures) -> None:
        if self.has_effective_base:
            bases, small = figures["effective_n"], figures["small_base"]
            self._starred("Effective base", self.small, bases, small, EFFECTIVE_BASE)

    def _starred(
        self, label: str, pen: Pen, bases: Sequence[float], small: Sequence[bool], look: Look
    ) -> None:
        looks = {False: look, True: replace(look, suffix="*")}
        cells = zip(self.pens(pen)[1], bases, small, strict=True)
        self._line(label, pen, [each.number(n, looks[star and n > 0]) for each, n, star in cells])

    def _figures(self, row: Any, figures: Figures) -> None:
        look = value_look(row.statistic, self.digits.get(row.row_key, 2))
        fill = {"bg_color": "#f1f1f1"} if row.is_net else {}
        pen = self.figure.but(top=1, top_color="#dcdcdc", **fill)
        label = row_label(row)
        if row.is_net and "net" not in label.casefold().replace(":", " ").strip("()").split():
            label = f"NET: {label}"
        bold = row.is_net or row.statistic != "proportion"
        self._numbers(label, pen.but(bold=bold, shrink=True), figures["value"], look)
        self._spread(figures, look, self.small.but(shrink=True, **fill))
        marks = [self._marks(figures, column) for column in range(len(self.opens_group))]
        if any(marks):
            ink = self.book.colours["brand-ink"]
            pen = self.small.but(bold=True, font_color=ink, text_wrap=True, valign="top", **fill)
            self._texts("", pen, marks, line_count(max(marks, key=len), _FIGURES))
        if row.statistic == "nps":
            for field, name in _NPS_CLASSES.items():
                self._numbers(f"   {name}", self.small, figures[field], PERCENT)

    def _marks(self, figures: Figures, column: int) -> str:
        marks = (
            figures["higher_than"][column],
            _ARROWS[figures["vs_total"][column]],
            "*" if figures["small_base"][column] and figures["base_n"][column] else "",
            "–" if self.has_tests and column and not figures["tested"][column] else "",
        )
        return " ".join(filter(None, marks))

    def _spread(self, figures: Figures, look: Look, pen: Pen) -> None:
        """The margin, or else the limits of the interval that the row did ask for."""
        if not all(map(isnan, figures["margin"])):
            self._numbers("   Margin of error", pen, figures["margin"], replace(look, sign="±"))
            return
        show = partial(look.text, separator=self.book.separator)
        for kind, name in (("boot", "Bootstrap"), ("cred", "Credible")):
            pairs = zip(figures[f"{kind}_lower"], figures[f"{kind}_upper"], strict=True)
            texts = ["" if isnan(low) else f"{show(low)} to {show(high)}" for low, high in pairs]
            if any(texts):
                self._texts(f"   {name} interval", pen, texts)
                return

    def _footer(self) -> None:
        settings, separator = self.settings, self.book.separator
        small = show_number(settings.small_base_warning, separator)
        level = show_level(settings.confidence_level, separator)
        footer = (
            test_footer(self.report),
            _LEGEND if self.has_tests else "",
            f"* marks an effective or unweighted base under {small}. A margin of error is half the "
            f"width of the {level} interval. The detail sheets give the limits, which for some "
            "methods are not centred on the figure.",
            sampling_caveat(settings),
        )
        self.sheet.add()
        # Only the first column is on every page of a wide banner.
        count = len(self.opens_group)
        last = min(count, 6) if count <= ONE_PAGE else 0
        for text in filter(None, footer):
            self.sheet.paragraph(text, self.book.note, last=last)
