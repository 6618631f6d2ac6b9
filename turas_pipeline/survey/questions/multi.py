"""Multi-mention questions that take several columns."""

from collections.abc import Sequence
from os.path import commonprefix

import numpy as np

from turas_pipeline.config.study import Option, QuestionInfo
from turas_pipeline.readers.spelling import NULL_WORDS, code_key, fold
from turas_pipeline.readers.table import MultiSet, Variable
from turas_pipeline.survey.questions.catalogue import coded_question
from turas_pipeline.survey.questions.question import Choice, Choices, Part, Question
from turas_stats._types import Bools

_YES = {"yes", "y", "true", "selected", "checked", "mentioned", "x", "on", "ja", "oui", "sí", "si"}
_NO = {
    "no", "n", "false", "not selected", "unselected", "unchecked", "not checked", "not mentioned",
    "off", "nee", "nein", "non",
}  # fmt: skip


def multi_question(
    found: MultiSet, variables: Sequence[Variable], info: QuestionInfo | None, wording: str
) -> Question:
    """Either each column is a yes or a no to one option, or each holds one of the mentions."""
    options = info.options if info else ()
    ticks = _ticks(found, variables, options)
    if ticks is None:
        question = coded_question(found.name, variables, info, wording, "")
        if _repeats(question):
            question.remarks.append((
                f"Many respondents give one answer in several columns of {found.name}, as in a "
                "grid. Each share counts those who gave the answer in any column.",
                f"For a grid, or for yes and no coded 1 and 2, analyse {variables[0].name} and "
                "the other columns one by one. If they are 1 and 0 with a code for no answer, put "
                "that code in Missing_Values.",
            ))  # fmt: skip
        return question
    stem = _stem([variable.label for variable in variables])
    by_column = {fold(option.column): option for option in reversed(options)}
    choices, parts = [], []
    for at, (variable, ticked) in enumerate(zip(variables, ticks, strict=True)):
        option = by_column.get(fold(variable.name))
        names = [option.display, option.text] if option else []
        names = [name for name in names if code_key(name) not in {"0", "1", *_YES, *_NO}]
        labels = (*names, variable.label[len(stem) :].strip(), variable.label)
        choice = Choice(
            code_key(variable.name), variable.name, occurs=bool(ticked.any()), option=option
        )
        choice.labels = tuple(filter(None, labels))
        choices.append(choice)
        parts.append(Part(variable, np.flatnonzero(ticked), np.full(ticked.sum(), at)))
    wording = wording or stem.rstrip(" -:")
    return Question(found.name, wording, Choices(choices), parts, multi=True, by_column=True)


def _ticks(
    found: MultiSet, variables: Sequence[Variable], options: Sequence[Option]
) -> list[Bools] | None:
    """Which answers of each column mean yes; None when the columns hold mentions."""
    if found.counted is not None:
        counted = code_key(found.counted)
        return [np.array([code_key(a) == counted for a in v.answers], bool) for v in variables]
    meanings = [
        [_meaning(variable, answer) for answer in variable.answers] for variable in variables
    ]
    said = {
        meaning
        for variable, column in zip(variables, meanings, strict=True)
        for meaning, missing in zip(column, variable.missing, strict=True)
        if not missing and meaning not in NULL_WORDS
    }
    # With nothing but 1s in one column, 1 may be the first of several codes.
    filled = sum(len(variable.values) > 0 for variable in variables)
    listed = {code_key(option.text) for option in options}
    coded = any(key.isdigit() and int(key) > 1 for key in listed) and filled < 2
    if said and said <= {"0", "1", *_YES, *_NO} and not coded:
        yes = {"1", *_YES}
        return [
            np.array([meaning in yes for meaning in column], bool) & ~variable.missing
            for variable, column in zip(variables, meanings, strict=True)
        ]
    if found.ticked and sum(len(variable.values) > 1 for variable in variables) <= 1:
        return [~variable.missing for variable in variables]
    return None


def _meaning(variable: Variable, answer: str) -> str:
    label = fold(variable.value_labels.get(answer, ""))
    return label if label in _YES or label in _NO else code_key(answer)


def _stem(labels: list[str]) -> str:
    """The question's text, which exports repeat before each option's."""
    shared = commonprefix(labels) if len(labels) > 1 else ""  # noqa: RUF071
    return shared[: max(shared.rfind(sign) for sign in "-:?") + 1] if len(shared) > 8 else ""


def _repeats(question: Question) -> bool:
    cells = np.array([v.spread(choices, -1)[:1000] for v, _, choices in question.parts])
    is_filler = np.append(question.missing | (question.values <= 0), True)
    ordered = np.sort(np.where(is_filler[cells], -1, cells), axis=0)
    repeated = ((ordered[1:] == ordered[:-1]) & (ordered[1:] >= 0)).any(axis=0)
    return bool(repeated.sum() > max(1, 0.1 * (ordered[-1] >= 0).sum()))
