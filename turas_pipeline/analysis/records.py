"""A question's results as plain lists, which are quick to store, and as frames."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from turas_pipeline.analysis.tables import Columns
from turas_pipeline.errors import Notice

ColumnLists = dict[str, list[Any]]  # a list for each column

BLANKS: dict[type, Any] = {float: np.nan, str: "", bool: False, int: 0}


@dataclass(frozen=True)
class QuestionResult:
    """The rows, estimates, column tests and overall tests of one Question_ID in one wave."""

    rows: ColumnLists = field(default_factory=dict)
    estimates: ColumnLists = field(default_factory=dict)
    tests: ColumnLists = field(default_factory=dict)
    group_tests: ColumnLists = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    item_tests: ColumnLists = field(default_factory=dict)
    # For a statistic that is no average: by row key, each column's distinct answers and weights
    distributions: dict[str, list[list[list[float]]]] = field(default_factory=dict)


def require_columns(table: Iterable[str], columns: Columns) -> None:
    if odd := columns.keys() ^ set(table):
        raise KeyError(f"these columns are either missing or not declared: {sorted(odd)}")


def split_rows(
    arrays: dict[str, Any], columns: Columns, shape: tuple[int, int]
) -> list[ColumnLists]:
    """A table for each row of these arrays. They must be exactly the declared columns."""
    require_columns(arrays, columns)
    lists = {name: np.broadcast_to(arrays[name], shape).tolist() for name in columns}
    return [{name: rows[index] for name, rows in lists.items()} for index in range(shape[0])]


def joined(tables: Iterable[ColumnLists], columns: Columns) -> ColumnLists:
    whole: ColumnLists = {name: [] for name in columns}
    for table in tables:
        for name, values in table.items():
            whole[name].extend(values)
    return whole


def as_frame(table: Any, columns: Columns) -> pd.DataFrame:
    """The declared columns in their order and types, even when there are no rows."""
    require_columns(table, columns)
    return pd.DataFrame(
        {
            name: pd.array(table[name], dtype="str")
            if kind is str
            else np.asarray(table[name], kind)
            for name, kind in columns.items()
        }
    )


def stacked(tables: Iterable[ColumnLists], columns: Columns) -> pd.DataFrame:
    return as_frame(joined(tables, columns), columns)
