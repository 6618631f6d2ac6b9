"""Running rules through pandera, on each variable's distinct answers."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
import pandera.pandas as pa
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError, SchemaErrors

from turas_pipeline.errors import Notice
from turas_pipeline.survey.model import RuleResult
from turas_stats._types import Bools, Floats, Ints

_FEW_ANSWERS = 256  # variables with no more share one frame, in which the shorter are padded
PRESENT = "is in the data"


@dataclass(eq=False)
class SchemaRule:
    """What a variable's answers must meet. `counts` are the respondents judged, by answer."""

    name: str
    severity: Literal["error", "warning"]
    passes: Callable[[Floats], Bools]
    counts: Ints
    explain: Callable[[Bools], str | Notice]  # the failing answers, in words
    failing: Bools | None = None  # set by `check_answers`

    def broken_by(self, numbers: Floats) -> Bools:
        return (self.counts > 0) & ~self.passes(numbers)


@dataclass
class AnswerColumn:
    """One variable. `numbers` has an entry for each distinct answer, NaN where it is no number."""

    name: str
    type: str
    numbers: Floats
    rules: list[SchemaRule] = field(default_factory=list)

    def warnings(self) -> list[Notice]:
        said = (rule.explain(rule.failing) for rule in self.rules if rule.failing is not None)
        return [notice for notice in said if isinstance(notice, Notice)]


def absent_variables(wanted: Iterable[str], is_there: Callable[[str], bool]) -> set[str]:
    """Those of the required variables that the wave lacks.

    They are checked as one column of names, since a variable may be several columns or derived.
    """
    present = pa.Check(lambda name: is_there(name), element_wise=True, name=PRESENT)
    schema = pa.DataFrameSchema({"variable": pa.Column(checks=present)}, name="variables")
    frame = pd.DataFrame({"variable": list(wanted)}, dtype=object)
    errors = schema_errors(schema, frame)
    return {name for error in errors for name in error.failure_cases["failure_case"]}


def check_answers(columns: Sequence[AnswerColumn]) -> list[RuleResult]:
    """Validate, and leave on each broken rule the answers that fail it."""
    few: dict[str, AnswerColumn] = {}
    for column in (column for column in columns if column.rules):
        if len(column.numbers) > _FEW_ANSWERS or few.setdefault(column.name, column) is not column:
            _validate([column])
    _validate(list(few.values()))
    return [result for column in columns for result in _results(column)]


def _validate(columns: list[AnswerColumn]) -> None:
    """A check costs pandera more than a rule takes to run, so each column first meets all its
    rules as one check. Only a column that fails goes through them one by one."""
    if not columns:
        return
    numbers = np.full((len(columns), max(len(column.numbers) for column in columns)), np.nan)
    for padded, column in zip(numbers, columns, strict=True):
        padded[: len(column.numbers)] = column.numbers
    by_name = {column.name: column for column in columns}
    frame = pd.DataFrame(numbers.T, columns=list(by_name))
    together = {column.name: [_check("keeps its rules", column.rules)] for column in columns}
    failed = [error.schema.name for error in schema_errors(_schema(together), frame)]
    apart = {name: [_check(rule.name, [rule]) for rule in by_name[name].rules] for name in failed}
    for error in schema_errors(_schema(apart), frame) if failed else ():
        column = by_name[error.schema.name]
        rule = column.rules[error.check_index]
        rule.failing = rule.broken_by(column.numbers)


def _schema(checks: dict[str, list[pa.Check]]) -> pa.DataFrameSchema:
    """A column for each variable, under its own name."""
    schema = pa.DataFrameSchema(name="answers")
    for name, own in checks.items():  # the constructor would make a deep copy of each
        schema.columns[name] = pa.Column(checks=own, nullable=True, name=name)
    return schema


def _check(name: str, rules: list[SchemaRule]) -> pa.Check:
    # A plain function, because pandera copies any other callable, with all the data behind it.
    def holds(column: "pd.Series[float]") -> bool:
        """One verdict for the column, which spares pandera a table of failing cases."""
        numbers = column.to_numpy()
        return not any(rule.broken_by(numbers[: len(rule.counts)]).any() for rule in rules)

    return pa.Check(holds, name=name, ignore_na=False)


def schema_errors(schema: pa.DataFrameSchema, frame: pd.DataFrame) -> list[SchemaError]:
    """Every rule that the frame breaks. No environment variable can turn these checks off."""
    try:
        with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
            schema.validate(frame, lazy=True, inplace=True)
    except SchemaErrors as errors:
        return list(errors.schema_errors)
    return []


def _results(column: AnswerColumn) -> Iterator[RuleResult]:
    """Where several config rows bring one rule, the row with most failures speaks for it."""
    failures: dict[tuple[str, Literal["error", "warning"]], int] = {(PRESENT, "error"): 0}
    for rule in column.rules:
        count = 0 if rule.failing is None else int(rule.counts[rule.failing].sum())
        failures[rule.name, rule.severity] = max(count, failures.get((rule.name, rule.severity), 0))
    for (name, severity), count in failures.items():
        yield RuleResult(column.name, column.type, name, severity, count)
