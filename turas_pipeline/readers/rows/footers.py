"""Totals and notes under the last respondent."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.columns import cell_text
from turas_pipeline.readers.rows.headers import HeaderLayout, TextRows, cell
from turas_pipeline.readers.spelling import NULL_WORDS, fold, is_figure, means_no_answer
from turas_pipeline.readers.table import Codes, Variable

TAIL_ROWS = 12
_MOST_GAPS = 2  # more empty rows than this are a file's spacing, and set nothing apart
_ROWS_TO_JUDGE = 20  # among fewer, a figure that nobody else gave is usual
_FEWEST_SUMMED, _SUM_OVER_LARGEST, _SUM_ROUNDING = 10, 3, 1e-4  # past these, a sum is no chance

NumberedRow = tuple[int, Sequence[Any]]

_TOTALS = re.compile(
    r"((grand|sub|column) ?)?(totals?|totale|totaal|totaux|sum|summe|suma|somme|gesamt|mean"
    r"|average|avg|median|count|base|min|max|std ?dev|sd)( ?\(.*\)| [a-z]+)? ?:?"
)
_NOTES = re.compile(
    r"(source|notes?|base|exported|generated|created|downloaded|printed|confidential|page"
    r"|end of|copyright|total|report)\b.*|([#©*`=_-]|n ?=).*|\(?\d+ (rows?|records?|respon|cases).*"
)


def find_footers(
    head: TextRows, layout: HeaderLayout, tail: Sequence[NumberedRow]
) -> dict[int, str]:
    """The last rows that are no respondents, each with its first text."""
    numbers = [number for number, _ in tail]
    gaps = [later for earlier, later in pairwise(numbers) if later - earlier > 1]
    found: dict[int, str] = {}
    for number, cells in reversed(tail):
        row = [cell_text(one).strip() for one in cells]
        above = [other for other in head[layout.first_row : number - 1] if any(other)]
        apart = 0 < len(gaps) <= _MOST_GAPS and number >= gaps[0]
        if len(layout.header.names) < 2 or not above or not _is_footer(row, above, apart):
            break
        found = {number: next(filter(None, row)), **found}
    return found


def _is_footer(row: list[str], above: TextRows, apart: bool) -> bool:
    """`apart` says that an empty row sets it off from the respondents."""
    first, *others = [at for at, text in enumerate(row) if text] or [0]
    text, column = row[first], [cell(other, first) for other in above]
    if not text or is_figure(text) or text in column:
        return False
    if fold(text) in NULL_WORDS or means_no_answer(text):
        return False
    out_of_place = 2 * sum(map(is_figure, column)) > sum(map(bool, column))
    if _TOTALS.fullmatch(fold(text)):
        # Total and Average can be answers; a summary's figures are ones that nobody gave.
        new = sum(all(cell(other, at) != row[at] for other in above) for at in others)
        unusual = 2 * new > len(others) and (len(above) >= _ROWS_TO_JUDGE or "total" in fold(text))
        figures = all(is_figure(row[at]) or row[at][0] in "=-" for at in others)
        return figures and (out_of_place or apart or unusual or not others)
    is_note = bool(_NOTES.fullmatch(fold(text)))
    if not others:
        return is_note or apart or (out_of_place and len(row) > 2 and " " in text)
    return len(others) == 1 and len(row) > 3 and is_note and (apart or out_of_place)


def refuse_bare_totals(path: Path, variables: Iterable[Variable], numbers: Codes) -> None:
    """A row of sums without a label shows in its figures alone."""
    for variable in variables if len(numbers) else ():
        if (last := variable.codes[-1]) < 0 or variable.counts[last] > 1:
            continue
        value, others = variable.values[last], np.delete(variable.values, last)
        counts, others = np.delete(variable.counts, last)[others > 0], others[others > 0]
        is_sum = np.isclose(value, others @ counts, rtol=_SUM_ROUNDING, atol=0)
        if is_sum and counts.sum() >= _FEWEST_SUMMED and value > _SUM_OVER_LARGEST * others.max():
            problem = f"Its {variable.name} is the sum of the rows above, so it holds totals."
            raise InputError(Fault(path.name, f"row {numbers[-1]}", problem, "Delete the row."))
