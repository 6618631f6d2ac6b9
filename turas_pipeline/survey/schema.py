"""The respondent schema: what the weight and the design variables must hold."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import pandera.pandas as pa

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.model import RuleResult, Wave
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.validation.checking import PRESENT, schema_errors
from turas_stats._types import Floats

WEIGHT, STRATUM, CLUSTER, FPC = "weight", "stratum", "cluster", "population size"

_NOT_NUMBER, _NEGATIVE = "is not a number", "is negative"
_REMEDIES = {
    WEIGHT: "A weight is a number of zero or more; a zero or a blank leaves the respondent out.",
    STRATUM: "Give every respondent a stratum, or a weight of zero.",
    CLUSTER: "Give every respondent a cluster, or a weight of zero.",
    FPC: "Give every respondent the population count of the stratum, or its sampling fraction.",
}


def schema_variables(study: Study, wave: Wave) -> dict[str, str]:
    """The variable that fills each role."""
    settings = study.settings
    roles = {
        WEIGHT: wave.weight_variable,
        STRATUM: settings.strata_variable,
        CLUSTER: settings.cluster_variable,
        FPC: settings.fpc_variable,
    }
    return {role: name for role, name in roles.items() if name}


def respondent_schema(study: Study, wave: Wave) -> pa.DataFrameSchema:
    """A column for each variable. A blank is NaN, and text in place of a number is infinity."""
    amount = [pa.Check(np.isfinite, error=_NOT_NUMBER), pa.Check.ge(0, error=_NEGATIVE)]
    return pa.DataFrameSchema(
        {
            name: pa.Column(
                float,
                amount if role in (WEIGHT, FPC) else None,
                nullable=role == WEIGHT,
                required=False,  # an absent variable is reported with the config's cell
                title=role,
            )
            for role, name in _column_names(study, wave).items()
        },
        name="respondents",
    )


def validate(people: Respondents, wave: Wave, columns: Mapping[str, Variable]) -> None:
    """Raise one fault for each rule that a column breaks, naming its first rows.

    `columns` are by their roles.
    """
    frame = pd.DataFrame({role: _figures(role, variable) for role, variable in columns.items()})
    if WEIGHT in columns:
        left_out = ~(frame[WEIGHT] > 0)
        frame.loc[left_out, frame.columns.drop(WEIGHT)] = 0.0
    frame = frame.rename(columns=_column_names(people.study, wave))
    faults = []
    for error in schema_errors(respondent_schema(people.study, wave), frame):
        role, rule = error.schema.title, getattr(error.check, "error", "")
        rows = error.failure_cases["index"].to_numpy(dtype=np.intp)
        faults.append(_fault(people, role, columns[role], rule, rows))
    if faults:
        raise InputError(*faults)


def _column_names(study: Study, wave: Wave) -> dict[str, str]:
    """A variable that fills a second role has that role in its second column's name."""
    names: dict[str, str] = {}
    for role, name in schema_variables(study, wave).items():
        names[role] = f"{name} ({role})" if name in names.values() else name
    return names


def passed_rules(columns: Mapping[str, Variable]) -> Iterator[RuleResult]:
    """The schema's rules on these columns, once `validate` has found no fault."""
    for role, variable in columns.items():
        is_amount = role in (WEIGHT, FPC)
        rules = [PRESENT, *["is a number", "is not negative"] * is_amount]
        for rule in rules if role == WEIGHT else [*rules, "is not blank"]:
            yield RuleResult(variable.name, "number" if is_amount else "codes", rule, "error", 0)


def _figures(role: str, variable: Variable) -> Floats:
    values = variable.values if role in (WEIGHT, FPC) else np.zeros(len(variable.values))
    return variable.spread(np.where(np.isnan(values), np.inf, values), np.nan)


def _fault(
    people: Respondents, role: str, variable: Variable, rule: str, rows: np.ndarray
) -> Fault:
    first, remedy = rows.min(), _REMEDIES[role]
    if (code := variable.codes[first]) < 0:
        problem = f"The {role} is blank"
    else:
        problem = f"The {role} {variable.answers[code]!r} {rule}"
    if code >= 0 and variable.answers[code] == variable.doubtful:
        problem = f"The {role} {variable.doubtful!r} may hold a decimal mark or a thousands mark"
    if rule == _NOT_NUMBER and (variable.doubtful or people.study.settings.data_decimal):
        remedy = "Set Data_Decimal to the decimal mark that the file uses."
    others = f", as in {len(rows) - 1:,} more rows" if len(rows) > 1 else ""
    place = f"column {variable.name}, row {people.row_numbers[first]}"
    return Fault(people.file, place, f"{problem}{others}.", remedy)
