"""Respondents who are in a wave more than once."""

import re

import numpy as np

from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.table import Header, Variable
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.validation.checking import AnswerColumn, SchemaRule
from turas_pipeline.words.platforms import platform_writes
from turas_stats._types import Bools

_OWN_ID = re.compile(
    r"(resp(ondent|onse)?|case|record|interview|participant|subject|submission)"
    r"[\W_]?(id|no|nr|num|number|#)",
    re.IGNORECASE,
)
_BARE_ID = re.compile(r"id|serial|uuid|respondent", re.IGNORECASE)
_MOST_COPIES = 4  # on average; a column whose values come more often numbers something else


def id_column(header: Header) -> str:
    """The column whose name says that it is the respondent's id, if there is one."""
    for is_id in (lambda n: platform_writes("ids", n), _OWN_ID.fullmatch, _BARE_ID.fullmatch):
        for name in header.names:
            if is_id(name.strip()) and len(header.positions(name)) == 1:
                return name
    return ""


def id_columns(people: Respondents) -> list[AnswerColumn]:
    """The schema's column for Respondent_ID or the plain id, if the wave has either."""
    settings = people.study.settings
    if settings.respondent_id:
        return [_id_rules(people.column(settings.respondent_id), is_named=True)]
    name = id_column(people.table.header)
    if not name or fold(name) == fold(settings.cluster_variable or ""):
        return []
    return [_id_rules(people.as_read(name), is_named=False)]


def _id_rules(variable: Variable, is_named: bool) -> AnswerColumn:
    """The rule judges how often each id occurs. `is_named` says that Respondent_ID names it."""
    counts = variable.counts

    def explain(failing: Bools) -> Notice:
        extra = int((counts[failing] - 1).sum())
        examples = listing(variable.texts.filter(failing)[:4].to_pylist(), 3)
        message = (
            f"{extra:,} of {len(variable.codes):,} rows repeat the {variable.name} of an earlier "
            f"row ({examples}), so they may be duplicates. They were all kept."
        )
        advice = "If they are the same people, remove them: they make every interval too narrow."
        if not is_named:
            advice += " If this column is not the respondent's id, set Respondent_ID."
        return Notice("High", "Duplicate_ID", message, advice, value=extra)

    rule = SchemaRule("is unique", "warning", lambda times: times <= 1, counts, explain)
    is_id = is_named or counts.sum() <= _MOST_COPIES * len(counts)
    kind = "text" if np.isnan(variable.values).any() else "number"
    return AnswerColumn(variable.name, kind, counts.astype(float), [rule] if is_id else [])
