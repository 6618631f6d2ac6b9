"""Rows of a text file or a sheet to a table, leaving out what is no respondent."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from turas_pipeline.errors import Notice, Severity
from turas_pipeline.readers.columns import PADDING, ColumnBuilder, cell_text
from turas_pipeline.readers.limits import check_respondents
from turas_pipeline.readers.numerals import DecimalStyle, shown_marks
from turas_pipeline.readers.rows.footers import (
    TAIL_ROWS,
    NumberedRow,
    find_footers,
    refuse_bare_totals,
)
from turas_pipeline.readers.rows.headers import HeaderLayout, TextRows
from turas_pipeline.readers.spelling import listed_codes
from turas_pipeline.readers.table import Codes, Table


def decimal_style(
    head: TextRows, layout: HeaderLayout, setting: str | None, usual: str = ""
) -> DecimalStyle:
    """The mark that the top of the file shows, whichever columns are read."""
    if setting:
        return DecimalStyle(setting, firm=True)
    columns = [set(column) for column in zip_longest(*head[layout.first_row :], fillvalue="")]
    telling = (column for column in columns if not _could_be_lists(column))
    marked = {text for column in telling for text in column if not text.isdigit()}
    marks = shown_marks(pa.array(marked, pa.string()))
    if marks == [","] and usual == ".":
        return DecimalStyle(None)  # the separator speaks for one mark, the numbers for the other
    return DecimalStyle(marks[0] if len(marks) == 1 else usual or None)


def _could_be_lists(column: set[str]) -> bool:
    """A multi-mention answer such as 1,2 is no sign of a decimal comma."""
    lists = [listed_codes(text) for text in column if "," in text]
    are_short = all(len(code) <= 2 and code[0] != "0" for codes in lists for code in codes)
    return bool(lists) and are_short and all(len(set(codes)) > 1 for codes in lists)


class GridBuilder:
    """Collects the wanted columns. Rows are numbered from 1, as a spreadsheet shows them."""

    def __init__(
        self, path: Path, head: TextRows, layout: HeaderLayout, wanted: Collection[str] | None
    ) -> None:
        self.path, self.layout = path, layout
        self.width = len(layout.header.names)
        self.columns = {at: ColumnBuilder() for at in layout.header.select(wanted)}
        self.notices: list[Notice] = []
        self.short_rows: list[int] = []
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

    def warn(self, severity: Severity, kind: str, message: str, advice: str) -> None:
        self.notices.append(Notice(severity, kind, f"{self.path.name}: {message}", advice))

    def finish(self, style: DecimalStyle, detected: dict[str, str]) -> Table:
        layout, names = self.layout, self.layout.header.names
        footers = find_footers(self._head, layout, self._tail)
        numbers = np.concatenate(self._numbers)[: self._count - len(footers)]
        check_respondents(self.path, len(numbers))
        variables = {
            names[at]: replace(
                column.finish(names[at], len(numbers), style),
                label=layout.labels.get(names[at], ""),
                import_id=layout.import_ids.get(names[at], ""),
            )
            for at, column in self.columns.items()
        }
        refuse_bare_totals(self.path, variables.values(), numbers)
        for number, text in footers.items():
            message = f"row {number} ({text[:60]!r}) was left out as a total or a note."
            self.warn("Medium", "Rows_Skipped", message, "If it is a respondent, move it up.")
        if short := [number for number in self.short_rows if number not in footers]:
            message = (
                f"rows with fewer cells than the header ({len(short):,}, from row {short[0]}) "
                "were filled up with blanks."
            )
            advice = "Check that no cell is missing from the middle of these rows."
            self.warn("Medium" if len(short) < 10 else "Low", "Short_Rows", message, advice)
        if self._repeats:
            message = f"the header comes again in row {self._repeats[0]}; repeats were left out."
            self.warn("Medium", "Rows_Skipped", message, "Check that the joined files match.")
        detected = {**detected, "Header row": str(layout.header_row + 1)}
        if style.mark:
            detected["Decimal mark"] = "point" if style.mark == "." else "comma"
        if layout.export == "Labels":
            message = f"row {layout.first_row} was read as labels, not as a respondent."
            self.warn("Medium", "Rows_Skipped", message, "If it is a respondent, move it down.")
        elif layout.export:
            detected["Export"] = layout.export
        return Table(self.path, layout.header, variables, numbers, detected, tuple(self.notices))

    def _is_respondent(self, number: int, row: Sequence[Any]) -> bool:
        first = cell_text(row[0]).strip(PADDING)
        # In a file of one column an empty line is how a blank answer is written.
        if self.width > 1 and not any(cell_text(other).strip(PADDING) for other in row):
            return False
        for header in self._header_rows:
            if first == header[0] and all(
                cell_text(other).strip() == name
                for other, name in zip(row[1:], header[1:], strict=False)
            ):
                self._repeats.append(number)
                return False
        return True
