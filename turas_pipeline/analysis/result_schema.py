"""What must hold of every result before it is stored."""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd
import pandera.pandas as pa

from turas_pipeline.statistics import STATISTICS

_INTERVALS = ("", "boot_", "cred_", "promoter_", "detractor_")
_VALUES = ["value", "lower", "upper", "boot_lower", "boot_upper", "cred_lower", "cred_upper"]
NEEDED = sorted(
    {*_VALUES, "base_n", "effective_n", "se"}
    | {f"{name}{limit}" for name in _INTERVALS for limit in ("lower", "upper")}
)


def _in_order(name: str) -> Callable[[pd.DataFrame], pd.Series]:
    def check(cells: pd.DataFrame) -> pd.Series:
        lower, upper = cells[f"{name}lower"], cells[f"{name}upper"]
        may_meet = [name for name, each in STATISTICS.items() if not each.is_average]
        tied = (lower == upper) & cells["statistic"].isin(may_meet)
        return (lower < upper) | tied | (lower.isna() & upper.isna())

    return check


def _in_range(cells: pd.DataFrame) -> pd.Series:
    values = cells[_VALUES].to_numpy()
    outside = np.isinf(values).any(axis=1)
    for name, statistic in STATISTICS.items():
        least, most = statistic.limits
        beyond = ((values < least) | (values > most)).any(axis=1)
        outside |= beyond & (cells["statistic"] == name).to_numpy()
    return pd.Series(~outside, index=cells.index)


def _has_value(cells: pd.DataFrame) -> pd.Series:
    return cells["value"].isna() == ((cells["base_n"] == 0) | cells.get("hidden", False))


@cache
def result_schema() -> pa.DataFrameSchema:
    def whole_rows(check: Callable[[pd.DataFrame], pd.Series], name: str) -> pa.Check:
        return pa.Check(check, name=name, ignore_na=False)

    return pa.DataFrameSchema(
        {
            "base_n": pa.Column(int, pa.Check.ge(0)),
            "effective_n": pa.Column(float, pa.Check.gt(0), nullable=True),
            "se": pa.Column(float, pa.Check.in_range(0, np.inf, include_max=False), nullable=True),
        },
        checks=[
            *(whole_rows(_in_order(name), f"{name}lower below {name}upper") for name in _INTERVALS),
            whole_rows(_in_range, "values within their scale"),
            whole_rows(_has_value, "a value for every base"),
        ],
    )


def breaches(cells: pd.DataFrame) -> dict[str, str]:
    """The rules that each Question_ID's cells break. `cells` has NEEDED, statistic, question_id."""
    try:
        result_schema().validate(cells, lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        failures = errors.failure_cases
        rules = failures.groupby(failures["index"].map(cells["question_id"]), dropna=False)["check"]
        broken = {question: ", ".join(checks.unique()) for question, checks in rules}
        # A breach that names no row, such as a wrong type, spoils them all.
        general = [text for question, text in broken.items() if pd.isna(question)]
        return dict.fromkeys(cells["question_id"], general[0]) if general else broken
    return {}
