"""Respondents who are in a wave more than once."""

import re

import numpy as np

from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import listing
from turas_pipeline.readers.table import Header, Variable
from turas_pipeline.survey.validation.checking import AnswerColumn, Rule
from turas_pipeline.words.platforms import platform_writes
from turas_stats._types import Bools

_OWN_ID = re.compile(r"(resp(ondent)?|case|record|interview|participant)\W?_?(id|no|number)", re.I)
_BARE_ID = re.compile(r"id|serial|uuid", re.IGNORECASE)
_MOST_COPIES = 4  # on average; a column whose values come more often numbers something else


def id_column(header: Header) -> str:
    """The column whose name says that it is the respondent's id, if there is one."""
    for is_id in (lambda n: platform_writes("ids", n), _OWN_ID.fullmatch, _BARE_ID.fullmatch):
        for name in header.names:
            if is_id(name.strip()) and len(header.positions(name)) == 1:
                return name
    return ""


def id_rules(variable: Variable, is_named: bool) -> AnswerColumn:
    """The rule judges how often each id occurs. `is_named` says that Respondent_ID names it."""
    counts = variable.counts

    def explain(failing: Bools) -> Notice:
        extra = int((counts[failing] - 1).sum())
        examples = listing(variable.texts.filter(failing)[:4].to_pylist(), 3)
        message = (
            f"{failing.sum():,} values of {variable.name} occur more than once ({examples}), so "
            f"{extra:,} of {len(variable.codes):,} rows may be duplicates. They were all kept."
        )
        advice = "Remove the repeated rows from the data: they make every interval too narrow."
        if not is_named:
            advice += " If this column is not the respondent's id, set Respondent_ID."
        return Notice("High", "Duplicate_ID", message, advice, value=extra)

    rule = Rule("is unique", "warning", lambda times: times <= 1, counts, explain)
    is_id = is_named or counts.sum() <= _MOST_COPIES * len(counts)
    kind = "text" if np.isnan(variable.values).any() else "number"
    return AnswerColumn(variable.name, kind, counts.astype(float), [rule] if is_id else [])
