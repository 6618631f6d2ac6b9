"""From the rows of Population_Margins to each respondent's rim categories."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from turas_pipeline.config.study import Margin
from turas_pipeline.errors import Fault, InputError, Notice, suggest
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.sample.quotas import build_quota, quota_variables
from turas_stats._types import Bools
from turas_stats.weighting.raking import Rim

_MOST_NAMED = 5


class TypedRim(NamedTuple):
    """A rim, and the row that gave each of its categories."""

    rim: Rim
    rows: list[Margin]


def read_rims(people: Respondents, margins: list[Margin], notices: list[Notice]) -> list[TypedRim]:
    """Raises InputError, with the faults of every variable."""
    rims: list[TypedRim] = []
    faults: list[Fault] = []
    for rows in _by_variable(margins):
        try:
            rims.append(TypedRim(_rim(people, rows, notices), rows))
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(*faults)
    return rims


def code_cell(row: Margin) -> str:
    return "category_code" if row.category_code else "category_label"


def _by_variable(margins: list[Margin]) -> list[list[Margin]]:
    groups: dict[tuple[str, ...], list[Margin]] = {}
    for margin in margins:
        groups.setdefault(tuple(map(fold, quota_variables(margin))), []).append(margin)
    return list(groups.values())


def _rim(people: Respondents, rows: list[Margin], notices: list[Notice]) -> Rim:
    name = rows[0].variable
    variables = [name] if people.has(name) else quota_variables(rows[0])
    for variable in variables or [name]:
        if not people.has(variable):
            remedy = suggest(variable, people.table.header.names) or (
                "If it has another name in this wave, add it to Wave_Renames."
            )
            problem = f"{people.file} has no variable {variable!r} to weight on."
            raise InputError(rows[0].origin.fault("variable", problem, remedy))

    codes, faults = np.full(len(people), -1, dtype=np.intp), []
    for at, row in enumerate(rows):
        # An empty category is refused later, so the quota's warning of it is not wanted.
        quota = build_quota(people, row, variables, notices=[])
        if (twice := quota.members & (codes >= 0)).any():
            faults.append(_overlap(row, rows[codes[twice.argmax()]], int(twice.sum())))
        codes[quota.members] = at
    if (untargeted := quota.base & (codes < 0)).any():
        unheld = [row for at, row in enumerate(rows) if not (codes == at).any()]
        faults.append(_without_target(people, variables, untargeted, rows[0], unheld))
    if faults:
        raise InputError(*faults)

    if blanks := int((~quota.base).sum()):
        message = (
            f"{blanks:,} of {len(people):,} respondents have no answer to {name}. They keep their "
            "share of the weight, and its targets apply to the others."
        )
        advice = "To weight them too, put them in a category on the Derived_Variables sheet."
        notices.append(Notice("Medium", "Rim_Blanks", message, advice, value=blanks))
    labels = tuple(row.category_label for row in rows)
    return Rim(name, labels, np.array([row.target_prop for row in rows]), codes)


def _overlap(row: Margin, earlier: Margin, count: int) -> Fault:
    problem = (
        f"{row.category_label!r} and {earlier.category_label!r} (row {earlier.origin.row}) of "
        f"{row.variable} share {count:,} of the sample."
    )
    remedy = (
        "Each respondent must be in one category. To weight on an answer of a multi-mention "
        "question, make a yes or no variable of it on the Derived_Variables sheet."
    )
    return row.origin.fault(code_cell(row), problem, remedy)


def _without_target(
    people: Respondents, variables: list[str], who: Bools, first: Margin, unheld: list[Margin]
) -> Fault:
    answers = listing(_answers_of(people, variables, who), _MOST_NAMED)
    problem = (
        f"{first.variable} has no target for {answers}, which {int(who.sum()):,} of the sample "
        f"in {people.file} gave."
    )
    if unheld:
        codes = listing(getattr(row, code_cell(row)) for row in unheld)
        remedy = f"Nobody gave {codes}, so check how that is spelt or coded."
        return unheld[0].origin.fault(code_cell(unheld[0]), problem, remedy)
    remedy = (
        "Add a row for it, or add its code to another row's Category_Code. If it means no "
        "answer, list it in Missing_Values."
    )
    return first.origin.fault("variable", problem, remedy)


def _answers_of(people: Respondents, variables: list[str], who: Bools) -> Iterator[str]:
    """The different answers of these respondents, as Category_Code would hold them."""
    questions, left = [people.question(name) for name in variables], who.copy()
    while left.any():
        example, same, codes = int(left.argmax()), left.copy(), []
        for question in questions:
            variable = next(v for v, _, _ in question.parts if v.codes[example] >= 0)
            same &= variable.codes == variable.codes[example]
            codes.append(variable.answers[variable.codes[example]])
        left &= ~same
        yield "_".join(codes)
