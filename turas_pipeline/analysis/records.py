"""A question's results as plain lists, which are quick to store, and as frames."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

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
    arrays: dict[str, Any],
    columns: Columns,
    shape: tuple[int, int],
    spans: Sequence[slice] | None = None,
) -> list[ColumnLists]:
    """A table for each row of these arrays, or for each of the `spans` of their rows.

    The arrays must be exactly the declared columns.
    """
    require_columns(arrays, columns)
    height, width = shape
    spans = spans or [slice(row, row + 1) for row in range(height)]
    lists = {name: _flat(arrays[name], shape) for name in columns}
    cuts = [slice(span.start * width, span.stop * width) for span in spans]
    return [{name: values[cut] for name, values in lists.items()} for cut in cuts]


def _flat(values: Any, shape: tuple[int, int]) -> list[Any]:
    array = np.asarray(values)
    # Half of the columns are often blank, and one shared NaN saves making millions.
    if array.dtype.kind == "f" and np.isnan(array).all():
        return [np.nan] * (shape[0] * shape[1])
    flat: list[Any] = np.broadcast_to(array, shape).ravel().tolist()
    return flat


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
        {name: _typed(table[name], kind) for name, kind in columns.items()},
        copy=False,
    )


def _typed(values: Any, kind: type) -> Any:
    if not isinstance(values, list):
        return pd.array(values, dtype="str") if kind is str else np.array(values, kind)
    # These two need not look at each value's type first, which takes most of the time.
    if kind is str:
        return pd.array(pa.array(values, pa.large_string()), dtype="str")
    return np.fromiter(values, kind, len(values))


def stacked(tables: Iterable[ColumnLists], columns: Columns) -> pd.DataFrame:
    return as_frame(joined(tables, columns), columns)
