"""Multi-mention questions that take several columns."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os.path import commonprefix

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.study import QuestionInfo
from turas_pipeline.readers.spelling import code_key, fold, listing
from turas_pipeline.readers.table import MultiSet, Variable
from turas_pipeline.survey.questions.catalogue import coded_question
from turas_pipeline.survey.questions.choices import Choice, Choices, Part
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.ticks import (
    Ticks,
    find_ticks,
    holds_own_answers,
    unticked_answers,
    without_nulls,
)
from turas_stats._types import Bools

_SHORTEST_STEM = 9  # characters; a shorter common start is chance
_UNEVEN_BASES = 0.05  # of the base; fewer blanks are people who skipped a box
_REPEATING = 0.1  # of those who answer; more who repeat an answer make the columns a grid


def multi_question(
    found: MultiSet,
    variables: Sequence[Variable],
    info: QuestionInfo | None,
    wording: str,
    labels: Mapping[str, str] | None = None,
) -> Question:
    """Either each column is a yes or a no to one option, or each holds one of the mentions.

    `labels` are the questionnaire's names for the columns.
    """
    variables = without_nulls(variables, [fold(o.text) for o in info.options] if info else ())
    if info and info.ticked == "*":
        given = [_is_given(variable, variables) for variable in variables]
        ticks: Ticks | None = Ticks(given, [np.zeros_like(own) for own in given])
    elif _is_first_code(found, variables, info):
        ticks = None
    else:
        ticks = find_ticks(variables, _described(found, variables, info))
    if ticks is None:
        return _of_mentions(found, variables, info, wording)
    question = _of_boxes(found, variables, info, wording, labels or {}, ticks)
    if ticks.unsure:
        question.remarks.append((
            f"{found.name} holds {listing(ticks.unsure)} beside yes and no. It counts as not "
            "ticked, and stays in the base.",
            "To see each answer or leave it out, make the columns a Grid on the Questions sheet.",
        ))  # fmt: skip
    if ticks.has_no and (uneven := _uneven_column(question)):
        question.remarks.append((
            f"Some who answered {found.name} have no answer in {uneven}, and count as not ticked.",
            "If they were not asked, make the columns a Grid on the Questions sheet, which gives "
            "each its own base.",
        ))  # fmt: skip
    return question


def short_labels(labels: Sequence[str]) -> tuple[str, list[str]]:
    """The question's text, which exports repeat before each option's, and the options' own.

    >>> short_labels(["Which do you use? - Bus", "Which do you use? - Bike"])
    ('Which do you use?', ['Bus', 'Bike'])
    """
    shared = commonprefix(labels) if len(labels) > 1 else ""  # noqa: RUF071
    marks = (shared.rfind(sign) + len(sign) for sign in ("- ", ":", "?", "[") if sign in shared)
    end = max(marks, default=0) if len(shared) >= _SHORTEST_STEM else 0
    closing = "]" if shared[:end].endswith("[") else ""
    own = [label[end:].removesuffix(closing).strip() for label in labels]
    return shared[:end].rstrip(" -:["), own


def _is_given(variable: Variable, variables: Sequence[Variable]) -> Bools:
    fillers = unticked_answers(variables)
    return np.array([fold(a) not in fillers for a in variable.answers], bool) & ~variable.missing


def _described(
    found: MultiSet, variables: Sequence[Variable], info: QuestionInfo | None
) -> MultiSet:
    if info and info.ticked:
        return replace(found, counted=info.ticked)
    if info and info.items and holds_own_answers(variables, write_ins=1):
        return replace(found, ticked=True)
    return found


def _is_first_code(
    found: MultiSet, variables: Sequence[Variable], info: QuestionInfo | None
) -> bool:
    """With nothing but 1s in one column, 1 may be the first of several codes."""
    if not info or info.ticked or found.counted is not None:
        return False
    has_codes = any(
        key.isdigit() and int(key) > 1 for key in (code_key(o.text) for o in info.options)
    )
    return has_codes and sum(len(variable.values) > 0 for variable in variables) < 2


def _of_mentions(
    found: MultiSet, variables: Sequence[Variable], info: QuestionInfo | None, wording: str
) -> Question:
    question = coded_question(found.name, variables, info, wording, "")
    fillers = unticked_answers(variables)
    if not holds_own_answers(variables):  # among mentions, 0 and No may be answers
        fillers = {text for text in fillers if text.startswith("-")}
    for choice in question.choices.listed:
        choice.unticked = choice.key in fillers and not (choice.option or choice.labels)
    if _repeats(question):
        question.remarks.append((
            f"Many respondents give one answer in several columns of {found.name}, as in a "
            "grid. Each share counts those who gave the answer in any column.",
            "For a grid, list the columns as its Items on the Questions sheet. For boxes, give "
            "the answer that means yes under Ticked there.",
        ))  # fmt: skip
    return question


def _of_boxes(
    found: MultiSet,
    variables: Sequence[Variable],
    info: QuestionInfo | None,
    wording: str,
    labels: Mapping[str, str],
    ticks: Ticks,
) -> Question:
    stem, short = short_labels([variable.label for variable in variables])
    options = info.options if info else ()
    by_column = {fold(option.column): option for option in reversed(options)}
    by_text = {fold(option.text): option for option in options}
    marks = _shared_marks(variables, ticks)
    choices, parts = [], []
    for at, (variable, ticked) in enumerate(zip(variables, ticks.ticked, strict=True)):
        own = [variable.answers[ticked.argmax()]] if ticked.sum() == 1 else []
        own = [answer for answer in own if variable.value_labels.get(answer, answer) not in marks]
        option = by_column.get(fold(variable.name)) or next(
            (by_text[key] for key in map(fold, (variable.name, *own)) if key in by_text), None
        )
        if option and _is_mark(option.text) and fold(option.column) != fold(variable.name):
            option = None
        listed = [option.display, option.text] if option else []
        said = [variable.value_labels.get(answer, answer) for answer in own]
        listed, said = (
            [n for n in each if not _is_mark(n) and n != variable.name] for each in (listed, said)
        )
        names = (labels.get(variable.name, ""), *listed, short[at], variable.label, *said)
        key = code_key(variable.name)
        choice = Choice(key, variable.name, occurs=bool(ticked.any()), option=option)
        choice.labels = tuple(dict.fromkeys(filter(None, names)))
        choices.append(choice)
        asked = replace(variable, missing=variable.missing | ticks.unasked[at])
        parts.append(Part(asked, np.flatnonzero(ticked), np.full(ticked.sum(), at)))
    wording = wording or stem
    return Question(found.name, wording, Choices(choices), parts, multi=True, by_column=True)


def _shared_marks(variables: Sequence[Variable], ticks: Ticks) -> set[str]:
    """What several columns hold for a tick names none of them."""
    uses = Counter(
        variable.value_labels.get(answer, answer)
        for variable, ticked in zip(variables, ticks.ticked, strict=True)
        for answer in variable.texts.filter(ticked).to_pylist()
    )
    return {mark for mark, columns in uses.items() if columns > 1}


def _is_mark(text: str) -> bool:
    return code_key(text) in ("0", "1") or words.tick(text) is not None


def _uneven_column(question: Question) -> str:
    base = int(question.answered().sum())
    for variable, _, _ in question.parts:
        answered = variable.counts[~variable.missing].sum()
        is_box = any(_is_mark(variable.value_labels.get(a, a)) for a in variable.answers)
        if is_box and 0 < answered < (1 - _UNEVEN_BASES) * base:
            return variable.name
    return ""


def _repeats(question: Question) -> bool:
    cells = np.array([v.spread(choices, -1)[:1000] for v, _, choices in question.parts])
    is_filler = question.missing | (question.values <= 0) | question.where(lambda c: c.unticked)
    ordered = np.sort(np.where(np.append(is_filler, True)[cells], -1, cells), axis=0)
    repeated = ((ordered[1:] == ordered[:-1]) & (ordered[1:] >= 0)).any(axis=0)
    return bool(repeated.sum() > max(1, _REPEATING * (ordered[-1] >= 0).sum()))
