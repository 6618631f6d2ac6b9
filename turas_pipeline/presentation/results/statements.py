"""A regression check's verdict in words that a client can read and a statistician would sign."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.figures import Figures
from turas_pipeline.presentation.names import wave_name
from turas_pipeline.presentation.numbers import WHOLE, show_level
from turas_pipeline.presentation.results.banner import TOTAL, on_total

_SMALLEST_SHOWN_P = 0.001


def with_statements(
    checks: pd.DataFrame, figures: Callable[[Any], Figures], settings: Settings
) -> pd.DataFrame:
    said = [statement(check, settings, figures(check)) for check in checks.itertuples()]
    return checks.assign(statement=pd.array(said, dtype="str"))


def statement(check: Any, settings: Settings, figures: Figures | None = None) -> str:
    """`check` is a row of the checks table."""
    if not check.verdict:
        return f"Not checked: {check.why_not.lower()}."
    figures = figures or Figures(check.statistic, settings.decimal_separator)
    move, side = ("fall", "below") if check.check == "drop" else ("rise", "above")
    level = show_level(check.significance_level, settings.decimal_separator)
    baseline_wave = wave_name(check.baseline_wave)
    if check.verdict == "PASS":
        text = (
            f"The result is {figures.value(check.value)}, against "
            f"{figures.value(check.baseline_value)} in {baseline_wave}. "
            f"That is no clear {move} at the {level} level."
        )
        if math.isnan(check.detectable_change):
            return f"{text} The check could not have found any {move} reliably."
        smallest = figures.gap(check.detectable_change)
        return f"{text} A real {move} of less than {smallest} could well have gone unnoticed."

    value, baseline, threshold = figures.apart(check.value, check.baseline_value, check.threshold)
    p = check.one_sided_p
    chance = "less than 1" if p < _SMALLEST_SHOWN_P else f"about {WHOLE.text(1000 * p)}"
    assumed = ", and the baseline were exact" if settings.exact_baseline else ""
    return (
        f"The result is {value}, against {baseline} in {baseline_wave}. It is {side} the "
        f"threshold of {threshold}: a clear {move} at the {level} level. If nothing had really "
        f"changed{assumed}, sampling alone would give a {move} this large or larger in {chance} "
        "of every thousand waves."
    )


def failed_on_total(checks: pd.DataFrame) -> pd.DataFrame:
    """A column's verdict raises no alarm."""
    return on_total(checks[checks["verdict"] == "FAIL"])


def alarms(checks: pd.DataFrame) -> Iterator[Notice]:
    """A warning for each FAIL on Total. `checks` has its statements."""
    for check in failed_on_total(checks).itertuples():
        message = f"{check.description or check.question_id}: {check.statement}"
        place = (check.question_id, check.row_key, *TOTAL)
        advice = "See the Regression_Checks sheet."
        yield Notice("High", "Regression", message, advice, *place, check.value, check.threshold)
