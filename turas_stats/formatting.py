"""Numbers as text, rounded the way Excel shows them."""

from collections.abc import Iterable, Sequence
from math import isnan
from typing import Any, overload

import numpy as np
import pandas as pd

from turas_stats._checks import choice, numbers, whole

# Excel rounds the first 15 digits, so it shows 1.005 as 1.01 though the double is just below.
_NUDGE = 1 + 2e-15
_LARGEST_NUDGED = 1e13


@overload
def format_decimal(x: float, decimal_sep: str = ..., digits: int = ...) -> str: ...
@overload
def format_decimal(x: Iterable[Any], decimal_sep: str = ..., digits: int = ...) -> list[str]: ...
def format_decimal(x: Any, decimal_sep: str = ".", digits: int = 2) -> str | list[str]:
    """A number as text, or a vector as a list of texts. Halves round away from zero; NaN is "".

    Parameters
    ----------
    x : float or array
        The numbers.
    decimal_sep : {".", ","}
        The decimal mark.
    digits : int
        The number of decimals.

    Returns
    -------
    str or list of str

    Examples
    --------
    >>> format_decimal([0.456, 1.005, -0.001], ",")
    ['0,46', '1,01', '0,00']
    >>> format_decimal(12.5, digits=0)
    '13'
    """
    choice("decimal_sep", decimal_sep, (".", ","))
    if type(digits) is not int or digits < 0:  # the full check would double a scalar's cost
        digits = whole("digits", digits, 0)
    layout, largest = f"z.{digits}f", _LARGEST_NUDGED * 0.1**digits

    def text(value: float) -> str:
        if isnan(value):
            return ""
        nudged = value * _NUDGE if abs(value) < largest else value
        return format(nudged, layout).replace(".", decimal_sep)

    if isinstance(x, float):
        return text(float(x))
    values = numbers("x", x)
    return text(float(values)) if values.ndim == 0 else list(map(text, np.ravel(values).tolist()))


def format_output_df(
    df: pd.DataFrame,
    decimal_sep: str = ".",
    digits: int = 2,
    exclude_cols: Sequence[str] = ("Base_n", "Effective_n"),
) -> pd.DataFrame:
    """A copy of the frame with its numeric columns, but for `exclude_cols`, as text.

    Parameters
    ----------
    df : DataFrame
        It is left unchanged.
    decimal_sep : {".", ","}
        The decimal mark.
    digits : int
        The number of decimals.
    exclude_cols : list of str
        The columns that stay numbers.

    Returns
    -------
    DataFrame

    Examples
    --------
    >>> format_output_df(pd.DataFrame({"Base_n": [200], "Mean": [7.125]}), ",")
       Base_n  Mean
    0     200  7,13
    """
    choice("decimal_sep", decimal_sep, (".", ","))
    excluded = {exclude_cols} if isinstance(exclude_cols, str) else set(exclude_cols or ())
    formatted = df.copy()
    for position, (name, column) in enumerate(df.items()):
        if column.dtype.kind in "iuf" and name not in excluded:
            formatted.isetitem(position, format_decimal(column, decimal_sep, digits))
    return formatted
