"""How a number is shown: as text, and as the Excel format that shows the same."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

import numpy as np
import pandas as pd

from turas_pipeline.statistics import STATISTICS, statistic_named
from turas_stats import format_decimal

# By the decimal separator. Beside a decimal comma, only a space cannot be misread.
_THOUSANDS = {".": ",", ",": "\N{NO-BREAK SPACE}"}


@dataclass(frozen=True)
class Look:
    """`sign` is "+" to mark rises, "±" for a margin, or "<" to floor a p-value at its last digit.

    >>> Look(1, percent=True, sign="±").text(0.0275, ",")
    '±2,8%'
    """

    digits: int
    percent: bool = False
    sign: Literal["", "+", "±", "<"] = ""
    suffix: str = ""
    grouped: bool = False  # with a thousands mark

    @property
    def code(self) -> str:
        """The number format of a cell."""
        plain = f"{0:.{self.digits}f}"
        body = (
            "#,##" * self.grouped
            + plain
            + "%" * self.percent
            + (f'"{self.suffix}"' if self.suffix else "")
        )
        floor = f"{10.0**-self.digits:.{self.digits}f}"
        return {
            "": body,
            "+": f"+{body};-{body};{body}",
            "±": f'"±"{body}',
            "<": f'[<{floor}]"<{floor}";{body}',
        }[self.sign]

    @property
    def least(self) -> float:
        """The smallest size that does not show as zero."""
        return 0.5 / 10 ** (self.digits + 2 * self.percent)

    @property
    def unsigned_range(self) -> tuple[float, float]:
        """Between these the usual format would show -0.0 or +0.0."""
        return -self.least, self.least if self.sign == "+" else 0

    @property
    def zero_code(self) -> str:
        """The format of a number that shows as zero, which has no sign on either side of it."""
        plain = replace(self, sign="").code
        return f"{plain};{plain}"

    def text(self, value: float, separator: str = ".") -> str:
        """The value as text; what is missing gives ""."""
        if not math.isfinite(value):
            return ""
        number, sign = float(value) * (100 if self.percent else 1), self.sign
        if sign == "<" and number < 10.0**-self.digits:
            number = 10.0**-self.digits
        elif sign == "<" or (sign == "+" and value < self.least):
            sign = ""
        digits = format_decimal(number, separator, self.digits)
        if self.grouped:
            digits = _with_thousands(digits, separator)
        return f"{sign}{digits}{'%' * self.percent}{self.suffix}"

    def texts(self, values: Sequence[float], separator: str = ".") -> list[str]:
        """The same as `text` for each value, and quicker."""
        if self.sign in ("+", "<"):
            return [self.text(value, separator) for value in values]
        scale, end = 100 if self.percent else 1, "%" * self.percent + self.suffix
        numbers = [value * scale if math.isfinite(value) else math.nan for value in values]
        texts = format_decimal(numbers, separator, self.digits)
        if self.grouped:
            texts = [_with_thousands(text, separator) for text in texts]
        return [text and self.sign + text + end for text in texts]


def _with_thousands(digits: str, separator: str) -> str:
    whole, point, decimals = digits.partition(separator)
    if len(whole) <= len("999"):
        return digits
    return f"{int(whole):,}".replace(",", _THOUSANDS[separator]) + point + decimals


WHOLE = Look(0)
COUNT = Look(0, grouped=True)
EFFECTIVE_BASE = Look(1, grouped=True)
PERCENT = Look(1, percent=True)
P_VALUE = Look(4, sign="<")
MEAN_DIGITS = 2
_MOST_DIGITS = 10


@cache
def value_look(statistic: str, mean_digits: int = MEAN_DIGITS) -> Look:
    declared = statistic_named(statistic)
    return Look(mean_digits if declared.adapts_digits else declared.digits, declared.percent)


def mean_digits(cells: pd.DataFrame) -> dict[str, int]:
    """The decimals of each row of means: two, or as many as keep its narrowest interval open."""
    adapting = cells["statistic"].isin([s.name for s in STATISTICS.values() if s.adapts_digits])
    means = cells.loc[adapting & (cells["margin"] > 0), ["row_key", "margin"]]
    narrowest = means.groupby("row_key")["margin"].min()
    digits = np.clip(np.ceil(-np.log10(narrowest)), MEAN_DIGITS, _MOST_DIGITS)
    return digits.astype(int).to_dict()


def show_value(
    value: float, statistic: str, separator: str = ".", digits: int = MEAN_DIGITS
) -> str:
    """An estimate or a limit. `digits` applies to a mean.

    >>> [show_value(0.6725, "proportion"), show_value(7.2, "mean", ","), show_value(-3, "nps")]
    ['67.3%', '7,20', '-3.0']
    """
    return value_look(statistic, digits).text(value, separator)


def show_gap(
    value: float,
    statistic: str,
    separator: str = ".",
    digits: int = MEAN_DIGITS,
    sign: Literal["", "+", "±"] = "",
) -> str:
    """A difference or a margin, in points for a share or an NPS.

    >>> [show_gap(0.031, "proportion", sign="±"), show_gap(0.25, "mean", sign="+")]
    ['±3.1 points', '+0.25']
    """
    declared, places = statistic_named(statistic), value_look(statistic, digits).digits
    look = Look(places, sign=sign, suffix=declared.gap_unit)
    return look.text(value * declared.shown_scale, separator)


def show_number(value: float, separator: str = ".") -> str:
    """A setting, with no more digits than it has.

    >>> show_number(1 - 0.95, ",")
    '0,05'
    """
    text = np.format_float_positional(float(value), 10, fractional=False, trim="-")
    return text.replace(".", separator)


def show_level(level: float, separator: str = ".") -> str:
    """A confidence level.

    >>> [show_level(0.95), show_level(0.975, ",")]
    ['95%', '97,5%']
    """
    return f"{show_number(level * 100, separator)}%"


def counted(count: int, noun: str, separator: str = ".") -> str:
    """
    >>> [counted(1, "test"), counted(9800, "test")]
    ['1 test', '9,800 tests']
    """
    return f"{COUNT.text(count, separator)} {noun}{'' if count == 1 else 's'}"
