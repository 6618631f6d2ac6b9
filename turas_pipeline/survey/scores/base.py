"""Who is in a config row's base, and why the others are not."""

from typing import NamedTuple

import numpy as np

from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import InputError, Notice
from turas_pipeline.readers.spelling import listing
from turas_pipeline.statistics import Scoring
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import select, span_of, unknown_notices
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.scores.filter_wording import (
    FilterPhrase,
    answers_phrase,
    filter_phrase,
    joined,
)
from turas_pipeline.survey.uses import filter_cell
from turas_stats._types import Bools, Ints

_MOST_NAMED = 3  # answers, in the words on whom a base leaves out


class Base(NamedTuple):
    members: Bools
    dropped: Bools  # the choices that are no answer
    filtered_out: int
    blank: int
    excluded: int
    notices: list[Notice]
    text: str = ""  # who was asked, in words
    left_out: str = ""


class Asked(NamedTuple):
    """Those who pass a row's filters, and the same in words."""

    members: Bools
    is_everyone: bool
    notices: tuple[Notice, ...]
    text: str


def find_base(
    people: Respondents,
    row: QuestionRow,
    question: Question,
    took_part: Bools | None = None,
    dropping: tuple[Bools, list[Notice]] | None = None,
) -> Base:
    """In a multi-mention question, an excluded code removes those who mention nothing else.

    Those who `took_part` are in the base even with a blank, as for an item left unranked.
    `dropping` is what `dropped_choices` gives, where the caller has it already.
    """
    asked = who_was_asked(people, row, question.name)
    dropped, notices = dropping or dropped_choices(row, question)
    filled, members = filled_in(row, question, took_part), question.answered()
    if dropped.any():
        members &= ~question.any_of(dropped) | question.any_of(~dropped)
    if took_part is not None:
        members |= took_part
    members &= asked.members
    count = int(np.count_nonzero(asked.members))
    blank = count - int(np.count_nonzero(asked.members & filled))
    excluded = count - blank - int(np.count_nonzero(members))
    left_out = [f"{blank:,} who gave no answer"] if blank else []
    if excluded:
        given = question.counts(asked.members & filled & ~members) > 0
        left_out.append(_excluded_wording(excluded, list(question.titles(given))))
    return Base(
        members, dropped, len(people) - count, blank, excluded, [*asked.notices, *notices],
        asked.text, " and ".join(left_out),
    )  # fmt: skip


def filled_in(row: QuestionRow, question: Question, took_part: Bools | None) -> Bools:
    """Those who did not leave the question blank."""
    filled = question.filled()
    if not row.statistic.keeps_non_answers and question.nulls.any():
        filled &= ~question.any_of(question.nulls)
    return filled if took_part is None else filled | took_part


def dropped_choices(row: QuestionRow, question: Question) -> tuple[Bools, list[Notice]]:
    """The choices that take a respondent out of the row's base."""
    listed = select(question, row, "exclude_codes")
    # That nobody gave a 99 is usual; a word that nobody gave may be misspelt.
    words = [item for item in listed.unknown if not span_of(item)]
    notices = unknown_notices(question, words, "Exclude_Codes", "Low")
    dropped = listed.chosen | question.missing
    if row.statistic.keeps_non_answers:
        more = question.meaning("not_asked")
        if more.any():  # a box's label is an option, whatever it says
            more &= question.where(lambda choice: not (choice.option or question.by_column))
    else:
        more, dropped = question.unscored.copy(), dropped | question.nulls
    if not more.any():
        return dropped, notices
    if row.statistic.code_cells and row.categories.strip() != "*":
        for cell in row.statistic.code_cells:  # an answer that the row counts is an answer
            more &= ~select(question, row, cell).named
    noun, marked = row.statistic.noun, question.out_of_index
    occurs = question.where(lambda choice: choice.occurs)
    if names := listing(question.titles(more & occurs & ~marked & ~dropped)):
        message = f"The {noun} leaves out those whose answer to {question.name} is {names}."
        is_share = row.statistic.scoring is Scoring.CHOSEN
        advice = f"To count it, {'list it' if is_share else 'give it an OptionValue'} in Options."
        notices.append(Notice("Medium" if is_share else "Low", "Excluded_Answer", message, advice))
    return dropped | more, notices


def _excluded_wording(count: int, titles: list[str]) -> str:
    if not 0 < len(titles) <= _MOST_NAMED:
        return f"{count:,} who gave no usable answer"
    return f"{count:,} who answered {' or '.join(f'“{title}”' for title in titles)}"


def row_filter(people: Respondents, row: QuestionRow) -> tuple[Bools, list[Notice]]:
    """Those who pass all of the row's filters and its question's."""
    asked = who_was_asked(people, row, row.question_id)
    return asked.members.copy(), list(asked.notices)


def who_was_asked(people: Respondents, row: QuestionRow, name: str) -> Asked:
    """`name` is the row's question, or one item of its grid. Many rows share the answer."""
    info = people.study.info(name)
    own = info.base_filter if info else ""
    is_numeric = str("filter_values" in row.origin.numeric)
    key = (own, row.base_filter, row.filter_variable, row.filter_values, is_numeric)
    if key in people.filtered:
        known: Asked = people.filtered[key]
        return known
    inside = np.ones(len(people), dtype=bool) if people.domain is None else people.domain.copy()
    notices, conditions = [], []
    filters = [(own, *filter_cell(info, row))] if info and own else []
    for text, place, cell in [*filters, (row.base_filter, row, "base_filter")]:
        if text:
            members, remarks = apply_filter(people, text, place, cell)
            inside &= members
            notices += remarks
            conditions.append(filter_phrase(people, text))
    if row.filter_variable:
        question = people.question(row.filter_variable)
        found = select(question, row, "filter_values")
        inside &= question.any_of(found.members(question)) if found.items else question.answered()
        notices += unknown_notices(question, found.unknown, "Filter_Values")
        conditions.append(_values_wording(people, row, question, found.members(question)))
    if not inside.any():
        notices.append(Notice("High", "Filter", "The filter selects nobody.", "Check its values."))
    asked = Asked(inside, bool(inside.all()), tuple(notices), joined(conditions).text)
    people.filtered[key] = asked
    return asked


def _values_wording(
    people: Respondents, row: QuestionRow, question: Question, chosen: Bools
) -> FilterPhrase:
    if not row.filter_values:
        return filter_phrase(people, f"!is.na(`{row.filter_variable}`)")
    is_short = 0 < chosen.sum() <= 2 * _MOST_NAMED
    titles = [question.title(at) for at in question.in_order(chosen)] if is_short else []
    return answers_phrase(question, titles or [row.filter_values])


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
