"""Who is in a config row's base, and why the others are not."""

from typing import NamedTuple

import numpy as np

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import InputError, Notice
from turas_pipeline.readers.spelling import NULL_WORDS, listing
from turas_pipeline.statistics import Scoring, statistic_named
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import select, span_of, unknown_notices
from turas_pipeline.survey.respondents import Respondents
from turas_stats._types import Bools, Ints


class Base(NamedTuple):
    members: Bools
    dropped: Bools  # the choices that are no answer
    filtered_out: int
    blank: int
    excluded: int
    notices: list[Notice]


def find_base(people: Respondents, row: QuestionRow, question: Question) -> Base:
    """In a multi-mention question, an excluded code removes those who mention nothing else."""
    inside, notices = row_filter(people, row)
    listed = select(question, row, "exclude_codes")
    # That nobody gave a 99 is usual; a word that nobody gave may be misspelt.
    words = [item for item in listed.unknown if not span_of(item)]
    notices += unknown_notices(question, words, "Exclude_Codes", "Low")
    dropped, filled = listed.chosen | question.missing, question.filled()
    statistic = statistic_named(row.statistic_type)
    if not statistic.keeps_non_answers:
        nulls = question.where(lambda choice: choice.key in NULL_WORDS and not choice.option)
        filled &= ~question.any_of(nulls & ~dropped)
        dropped |= nulls
    if statistic.scoring is Scoring.VALUE:
        marked = question.where(lambda c: bool(c.option and c.option.excluded_from_index))
        if names := listing(question.titles(marked & ~dropped)):
            message = f"The mean leaves out {names}, marked ExcludeFromIndex in the structure."
            notices.append(Notice("Low", "Excluded_Answer", message, "Clear the mark to count it."))
        dropped |= marked
    members = inside & question.answered()
    if dropped.any():
        members &= ~question.any_of(dropped) | question.any_of(~dropped)
    asked, blank = int(inside.sum()), int((inside & ~filled).sum())
    excluded = asked - blank - int(members.sum())
    return Base(members, dropped, len(people) - asked, blank, excluded, notices)


def row_filter(people: Respondents, row: QuestionRow) -> tuple[Bools, list[Notice]]:
    """Those who pass all of the row's filters and the crosstab config's."""
    inside, notices = np.ones(len(people), dtype=bool), []
    info = people.study.info(row.question_id)
    for text in filter(None, (row.base_filter, info.base_filter if info else "")):
        members, remarks = apply_filter(people, text, row, "base_filter")
        inside &= members
        notices += remarks
    if row.filter_variable:
        question = people.question(row.filter_variable)
        found = select(question, row, "filter_values")
        inside &= question.any_of(found.members(question)) if found.items else question.answered()
        notices += unknown_notices(question, found.unknown, "Filter_Values")
    if not inside.any():
        notices.append(Notice("High", "Filter", "The filter selects nobody.", "Check its values."))
    return inside, notices


def row_strata(people: Respondents, row: QuestionRow) -> Ints | None:
    """Adjust_For's codes from 0; blanks are a stratum of their own."""
    if not row.adjust_for:
        return None
    question = people.question(row.adjust_for)
    if question.multi:
        problem = f"{question.name} is a multi-mention question, so its answers overlap."
        raise InputError(row.origin.fault("adjust_for", problem, "Name a single-answer variable."))
    positions = np.where(question.answered(), question.positions(), -1)
    return np.unique(positions, return_inverse=True)[1]
