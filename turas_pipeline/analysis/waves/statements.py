"""A regression check's verdict in words that a client can read and a statistician would sign."""

import math
from typing import Any

from turas_pipeline.config.settings import Settings
from turas_pipeline.statistics import statistic_named
from turas_stats import format_decimal

_SMALLEST_SHOWN_P = 0.001


def statement(check: Any, settings: Settings) -> str:
    """`check` is a row of CHECKS, with `why_not` for a cell that has no verdict."""
    if not check.verdict:
        return f"Not checked: {check.why_not.lower()}."

    def number(value: float, digits: int) -> str:
        return format_decimal(value, settings.decimal_separator, digits)

    def shown(value: float, unit: str = "%") -> str:
        statistic = statistic_named(check.statistic)
        return number(value * statistic.shown_scale, statistic.digits) + unit * statistic.percent

    move, side = ("fall", "below") if check.check == "drop" else ("rise", "above")
    level = f"{100 * settings.significance_level:g}%".replace(".", settings.decimal_separator)
    result = (
        f"The result is {shown(check.value)}, against {shown(check.baseline_value)} "
        f"in {check.baseline_wave}."
    )
    if check.verdict == "PASS":
        text = f"{result} That is no clear {move} at the {level} level."
        if math.isnan(check.detectable_change):
            return f"{text} The check could not have found any {move} reliably."
        smallest = shown(check.detectable_change, " points")
        return f"{text} A real {move} of less than {smallest} could well have gone unnoticed."

    p = check.one_sided_p
    chance = "less than 1" if p < _SMALLEST_SHOWN_P else f"about {number(1000 * p, 0)}"
    assumed = ", and the baseline were exact" if settings.exact_baseline else ""
    return (
        f"{result} It is {side} the threshold of {shown(check.threshold)}: a clear {move} at the "
        f"{level} level. If nothing had really changed{assumed}, sampling alone would give a "
        f"{move} this large or larger in {chance} of every 1000 waves."
    )
