"""Rows of a text file or a sheet to a table, leaving out what is no respondent."""

import re
from collections import deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from turas_pipeline.config.faults import Fault, InputError, Notice
from turas_pipeline.survey.columns import ColumnBuilder, cell_text
from turas_pipeline.survey.layout import Grid, Layout, cell
from turas_pipeline.survey.limits import check_respondents
from turas_pipeline.survey.numerals import DecimalStyle, shown_marks
from turas_pipeline.survey.spelling import NULL_WORDS, fold, is_figure
from turas_pipeline.survey.table import Codes, Table, Variable

TAIL_ROWS = 12

NumberedRow = tuple[int, Sequence[Any]]

_TOTALS = re.compile(
    r"((grand|sub|column) ?)?(totals?|totale?|totaal|totaux|sum|summe|suma|somme|gesamt|mean"
    r"|average|avg|median|count|base|min|max|std ?dev|sd)( ?\(.*\)| [a-z]+)? ?:?"
)
_NOTES = re.compile(
    r"(source|notes?|base|n ?=|exported|generated|created|downloaded|printed|confidential|page"
    r"|end of|copyright|total|report)\b.*|[#©*].*|\(?\d+ (rows?|records?|respon\w+|cases)\b.*"
)


def decimal_style(head: Grid, layout: Layout, setting: str | None, usual: str = "") -> DecimalStyle:
    """The mark that the top of the file shows, whichever columns are read."""
    if setting:
        return DecimalStyle(setting, firm=True)
    marked = {text for row in head[layout.first_row :] for text in row if not text.isdigit()}
    marks = shown_marks(pa.array(marked, pa.string()))
    if len(marks) == 1 and (marks == ["."] or usual != "."):
        return DecimalStyle(marks[0])
    return DecimalStyle(usual or None)


class GridBuilder:
    """Collects the wanted columns. Rows are numbered from 1, as a spreadsheet shows them."""

    def __init__(
        self, path: Path, head: Grid, layout: Layout, wanted: Collection[str] | None
    ) -> None:
        self.path, self.layout = path, layout
        self.width = len(layout.header.names)
        self.columns = {at: ColumnBuilder() for at in layout.header.select(wanted)}
        self.notices: list[Notice] = []
        self._head = head
        self._header_rows = [row for row in head[layout.header_row : layout.first_row] if any(row)]
        self._numbers: list[Codes] = [np.zeros(0, np.int32)]
        self._tail: deque[NumberedRow] = deque(maxlen=TAIL_ROWS)
        self._count = 0
        self._repeats: list[int] = []

    def add_rows(self, rows: Iterable[NumberedRow]) -> None:
        """Each row is at least as wide as the header."""
        kept = [(number, row) for number, row in rows if self._is_respondent(number, row)]
        for at, column in self.columns.items():
            column.add_cells([row[at] for _, row in kept])
        self.count_rows(np.array([number for number, _ in kept], np.int32), kept[-TAIL_ROWS:])

    def count_rows(self, numbers: Codes, last: Iterable[NumberedRow]) -> None:
        """Record rows whose cells have been added to `columns`."""
        self._numbers.append(numbers)
        self._tail.extend(last)
        self._count += len(numbers)
        check_respondents(self.path, self._count - TAIL_ROWS)

    def warn(self, severity: Any, kind: str, message: str, advice: str) -> None:
        self.notices.append(Notice(severity, kind, f"{self.path.name}: {message}", advice))

    def finish(self, style: DecimalStyle, detected: dict[str, str]) -> Table:
        layout, names = self.layout, self.layout.header.names
        numbers = np.concatenate(self._numbers)[: self._count - self._footer_rows()]
        check_respondents(self.path, len(numbers))
        variables = {
            names[at]: replace(
                column.finish(names[at], len(numbers), style),
                label=layout.labels.get(names[at], ""),
            )
            for at, column in self.columns.items()
        }
        self._refuse_bare_totals(variables.values(), numbers)
        if self._repeats:
            message = f"the header comes again in row {self._repeats[0]}; repeats were left out."
            self.warn("Medium", "Rows_Skipped", message, "Check that the joined files match.")
        detected = {**detected, "Header row": str(layout.header_row + 1)}
        if style.mark:
            detected["Decimal mark"] = "point" if style.mark == "." else "comma"
        if layout.export == "Labels":
            message = f"row {layout.first_row} was read as question texts, not as a respondent."
            self.warn("Low", "Rows_Skipped", message, "If it is a respondent, move it down.")
        elif layout.export:
            detected["Export"] = layout.export
        return Table(self.path, layout.header, variables, numbers, detected, tuple(self.notices))

    def _is_respondent(self, number: int, row: Sequence[Any]) -> bool:
        first = cell_text(row[0]).strip().lstrip("\ufeff")
        # In a file of one column an empty line is how a blank answer is written.
        if not first and self.width > 1 and not any(cell_text(other).strip() for other in row):
            return False
        for header in self._header_rows:
            if first == header[0] and all(
                cell_text(other).strip() == name
                for other, name in zip(row[1:], header[1:], strict=False)
            ):
                self._repeats.append(number)
                return False
        return True

    def _footer_rows(self) -> int:
        """How many of the last rows are totals or notes."""
        tail = [(number, [cell_text(c).strip() for c in row]) for number, row in self._tail]
        numbers = [number for number, _ in tail]
        count = 0
        for rank in reversed(range(len(tail))):
            number, row = tail[rank]
            apart = numbers[-1] - numbers[0] == len(tail) and any(
                later - earlier > 1
                for earlier, later in zip(numbers, numbers[1 : rank + 1], strict=False)
            )
            if not self._is_footer(number, row, apart):
                break
            count += 1
            message = f"row {number} ({next(filter(None, row))[:60]!r}) was left out as a footer."
            self.warn("Medium", "Rows_Skipped", message, "If it is a respondent, move it up.")
        return count

    def _is_footer(self, number: int, row: list[str], apart: bool) -> bool:
        filled = [at for at, text in enumerate(row) if text]
        if not filled or is_figure(text := row[filled[0]]) or fold(text) in NULL_WORDS:
            return False
        above = [cell(other, filled[0]) for other in self._head[self.layout.first_row : number - 1]]
        if text in above:
            return False
        figures = sum(map(is_figure, above))
        out_of_place = 2 * figures > sum(map(bool, above))
        if _TOTALS.fullmatch(fold(text)):
            # "Average" is an answer too; a summary shows in its place or in its fractions.
            summary = all(is_figure(row[at]) or row[at][0] in "=-" for at in filled[1:])
            sure = (
                out_of_place or apart or self._has_new_numbers(number, row) or "total" in fold(text)
            )
            return summary and sure and self.width > 1
        note = bool(_NOTES.fullmatch(fold(text)))
        if len(filled) == 1 and self.width > 1:
            return note or apart or (out_of_place and self.width > 2 and " " in text)
        return len(filled) == 2 and self.width > 3 and note and (apart or out_of_place)

    def _has_new_numbers(self, number: int, row: list[str]) -> bool:
        above = self._head[self.layout.first_row : number - 1]
        figures = [at for at, text in enumerate(row) if is_figure(text)]
        new = sum(all(cell(other, at) != row[at] for other in above) for at in figures)
        return len(above) >= 20 and 2 * new > len(figures) > 1

    def _refuse_bare_totals(self, variables: Iterable[Variable], numbers: Codes) -> None:
        for variable in variables:
            if not len(numbers) or (last := variable.codes[-1]) < 0 or variable.counts[last] > 1:
                continue
            value, others = variable.values[last], np.delete(variable.values, last)
            counts = np.delete(variable.counts, last)[others > 0]
            total = float(others[others > 0] @ counts)
            if (
                counts.sum() >= 10
                and abs(value - total) <= 1e-4 * total
                and value > 3 * np.nanmax(others)
            ):
                problem = f"Its {variable.name} is the sum of the rows above, so it holds totals."
                place = f"row {numbers[-1]}"
                raise InputError(Fault(self.path.name, place, problem, "Delete the row."))
