"""Making derived variables, and adding them to a wave's respondents."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from turas_pipeline.config.questionnaire import Option
from turas_pipeline.config.study import DerivedRow
from turas_pipeline.config.syntax.formula_syntax import FormulaSyntaxError, parse_formula
from turas_pipeline.errors import Fault, InputError, Notice
from turas_pipeline.readers.columns import without
from turas_pipeline.readers.spelling import NUMBER, code_key
from turas_pipeline.readers.table import Variable, tally
from turas_pipeline.survey.derivations import Definitions, Ingredient
from turas_pipeline.survey.derived.formulas import Calculation
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.questions.selection import CodeError
from turas_pipeline.survey.respondents import Respondents
from turas_stats._types import Bools, Floats

_DIGITS = 14  # beyond these a result is rounding, and 0.1 + 0.2 would not be the answer 0.3


def add_derived(
    people: Respondents, definitions: Definitions, names: Iterable[str], notices: list[Notice]
) -> None:
    """Make the derived variables among and behind these names, unless they are made already.

    One whose sources this wave lacks is not made, and so is absent as they are. Raises InputError.
    """
    faults: list[Fault] = []
    for name in definitions.needed_for(names):
        rows = definitions.rows(name)
        if people.is_derived(name):
            continue
        if people.table.header.positions(people.names.in_file(name)):
            if not rows[0].composite:
                problem = f"{people.file} already has a variable {name!r}."
                faults.append(rows[0].origin.fault("variable", problem, "Give it a new name here."))
        elif all(people.has(each.name) for each in definitions.ingredients(name)):
            try:
                people.define(_variable(people, rows, notices), _options(people, rows))
            except InputError as error:
                faults += error.faults
        elif circle := definitions.circle(name):
            path = ", which needs ".join(each.name for each in circle)
            problem = f"The variables go in a circle: {name} needs {path}."
            remedy = "Make one of them from the data's own variables."
            raise InputError(*faults, circle[0].origin.fault(circle[0].cell, problem, remedy))
    if faults:
        raise InputError(*faults)


def lacking_sources(people: Respondents, definitions: Definitions, name: str) -> list[Ingredient]:
    """The variables that a derived one needs, directly or not, and that this wave lacks."""
    unmade = [each for each in definitions.needed_for([name]) if not people.has(each)]
    needed = (each for derived in unmade for each in definitions.ingredients(derived))
    return [each for each in needed if each.name not in definitions and not people.has(each.name)]


def _variable(people: Respondents, rows: list[DerivedRow], notices: list[Notice]) -> Variable:
    """Each respondent takes the first row whose When they meet."""
    name, words = rows[0].variable, dict[str, str]()
    numbers, word_codes = np.full(len(people), np.nan), np.full(len(people), -1)
    left = np.ones(len(people), dtype=bool)
    for row in rows:
        inside = left.copy()
        if row.when:
            met, remarks = apply_filter(people, row.when, row, "when")
            inside &= met
            notices += _about(name, remarks)
        left &= ~inside
        if row.formula:
            numbers[inside] = _calculated(people, row, inside, notices)
        elif NUMBER.fullmatch(row.answer):
            numbers[inside] = float(row.answer)
        elif row.answer:
            words.setdefault(code_key(row.answer), row.answer)
            word_codes[inside] = list(words).index(code_key(row.answer))
    codes, values = pd.factorize(numbers + 0.0)  # which turns -0 into 0
    codes = np.where(word_codes >= 0, len(values) + word_codes, codes).astype(np.int32)
    texts = pa.concat_arrays(
        [pa.array(values).cast(pa.string()), pa.array(list(words.values()), pa.string())]
    )
    values = np.append(values, np.full(len(words), np.nan))
    counts = tally(codes, len(values))
    variable = Variable(name, codes, texts, values, counts, np.zeros(len(values), dtype=bool))
    return without(variable, counts == 0)


def _calculated(
    people: Respondents, row: DerivedRow, inside: Bools, notices: list[Notice]
) -> Floats:
    calculation = Calculation(people, inside)
    try:
        values = calculation.value(parse_formula(row.formula))
    except FormulaSyntaxError as error:
        raise InputError(row.origin.fault("formula", str(error), "Correct the formula.")) from None
    except CodeError as error:
        raise InputError(row.origin.fault("formula", *error.args)) from None
    notices += _about(row.variable, calculation.notices)
    if count := int(calculation.divided_by_zero.sum()):
        message = (
            f"The formula of {row.variable} divides by zero for {count:,} of {len(values):,} "
            "respondents, and that division gives a blank."
        )
        advice = "To give them a value, add a row above it whose When picks them out."
        notices.append(Notice("Medium", "Division_By_Zero", message, advice, value=count))
    return _rounded(values)


def _rounded(values: Floats) -> Floats:
    """To `_DIGITS` significant digits, but whole numbers stay as they are."""
    magnitude = np.floor(np.log10(np.clip(np.abs(values), 1e-8, None)))
    scale = 10.0 ** np.maximum(_DIGITS - 1 - magnitude, 0)
    return np.round(values * scale) / scale


def _about(name: str, remarks: list[Notice]) -> list[Notice]:
    return [replace(each, message=f"In the derived {name}: {each.message}") for each in remarks]


def _options(people: Respondents, rows: list[DerivedRow]) -> tuple[Option, ...]:
    """Answers keep the order of their rows, unless the Options sheet gives another."""
    name = rows[0].variable
    info = people.study.info(name)
    answers: dict[str, str] = {}
    for row in rows:
        if row.answer:
            answers.setdefault(code_key(row.answer), row.answer)
    if any(row.formula for row in rows):  # its numbers take their natural order
        answers = {key: text for key, text in answers.items() if not NUMBER.fullmatch(text)}
    typed = {code_key(option.text): option for option in (info.options if info else ())}
    options = []
    for position, (key, text) in enumerate(answers.items(), start=1):
        option = typed.pop(key, Option(name, text))
        options.append(option if option.order is not None else replace(option, order=position))
    return (*options, *typed.values())
