"""Rows that a platform marks as previews, tests or spam."""

import json
from collections.abc import Iterable, Iterator

import numpy as np

from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.table import Header, Table, Variable
from turas_pipeline.words.platforms import platform_writes
from turas_stats._types import Bools

# Qualtrics' Status in an export of codes: preview, test, spam, and their combinations.
_QUALTRICS_TESTS = (1, 2, 8, 9, 12, 17)


def status_columns(header: Header) -> list[str]:
    named = (name for name in header.names if platform_writes("status", name))
    return [name for name in named if len(header.positions(name)) == 1]


def preview_filter(table: Table) -> str:
    """A Study_Filter that drops the previews of a table that was read whole, or nothing."""
    variables = [table.variables[name] for name in status_columns(table.header)]
    return _filter(list(_marks(table, variables)))


def preview_notices(table: Table, variables: Iterable[Variable]) -> list[Notice]:
    """`variables` are the status columns of the respondents who are left."""
    if not (marks := list(_marks(table, variables))):
        return []
    count = int(np.any([v.spread(marked, False) for v, marked in marks], axis=0).sum())
    variable, marked = marks[0]
    shown = listing(
        variable.value_labels.get(a, a) for a in variable.texts.filter(marked).to_pylist()
    )
    message = (
        f"{count:,} of {len(variable.codes):,} rows are marked as previews or tests "
        f"({variable.name} is {shown}), and are counted as respondents."
    )
    advice = f"To leave them out, set Study_Filter to {_filter(marks)}"
    return [Notice("High", "Preview_Rows", message, advice, value=count)]


def _marks(table: Table, variables: Iterable[Variable]) -> Iterator[tuple[Variable, Bools]]:
    """Each column that marks rows which the columns before it do not, with its marking answers."""
    found = np.False_
    for variable in variables:
        labels = (variable.value_labels.get(answer, answer) for answer in variable.answers)
        marked = np.array([platform_writes("tests", label) for label in labels], dtype=bool)
        is_coded = table.platform == "Qualtrics" and fold(variable.name) == "status"
        if is_coded and not variable.value_labels:
            marked |= np.isin(variable.values, _QUALTRICS_TESTS)
        rows = variable.spread(marked, False)
        if (rows & ~found).any() and not rows.all():
            found = found | rows
            yield variable, marked


def _filter(marks: list[tuple[Variable, Bools]]) -> str:
    conditions = []
    for variable, marked in marks:
        name = variable.name if variable.name.isidentifier() else f"`{variable.name}`"
        answers = variable.texts.filter(marked).to_pylist()
        listed = ", ".join(text if text.isdigit() else json.dumps(text) for text in answers)
        conditions.append(f"!({name} %in% c({listed}))")
    return " & ".join(conditions)
