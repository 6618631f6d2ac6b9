"""What a row's results mean, in a few plain sentences."""

from collections.abc import Mapping
from typing import Any

from turas_pipeline.config.settings import Settings
from turas_pipeline.presentation.figures import Figures
from turas_pipeline.presentation.names import wave_name
from turas_pipeline.presentation.numbers import PERCENT, counted, show_level
from turas_pipeline.presentation.results.cells import STAR, ShownCell
from turas_pipeline.presentation.results.waves import ChangeTable


def total_reading(
    subject: str, total: ShownCell, shares: Mapping[str, float], settings: Settings
) -> str:
    """Total's estimate with the shares behind it, and what its interval allows one to say."""
    if not total.base:
        return "Nobody is in the base, so there is no result."
    if total.hidden:
        return "The result is hidden, to protect the few respondents in its base."
    said, separator = f"{subject} is {total.text}", settings.decimal_separator
    if shares:
        parts = (f"{PERCENT.text(share, separator)} {name}" for name, share in shares.items())
        said += f" ({', '.join(parts)})"
    base = counted(total.base, "respondent", separator)
    said += f", on a base of {base}. {_precision(total, settings)}"
    return f"{said} The effective base is small, so treat this as rough." if total.small else said


def _precision(total: ShownCell, settings: Settings) -> str:
    if total.interval is None:
        return "No interval could be given."
    level = show_level(settings.confidence_level, settings.decimal_separator)
    interval, span = f"{level} {total.interval.method.name.lower()} interval", total.interval.text
    if settings.probability_sample is False:
        return (
            f"Its {interval}, {span}, shows how stable it is in samples like this one, not how "
            "close it is to the population's figure."
        )
    claim = f"population's figure is probably in the range {span} ({interval})."
    if settings.probability_sample and settings.sampling_method != "census":
        return f"The {claim}"
    return f"If the respondents are as good as a random sample, the {claim}"


def no_gap(alpha: float, separator: str) -> str:
    level = show_level(1 - alpha, separator)
    return f"No tested difference between columns is significant at the {level} level."


def gap_reading(
    test: Any, figures: Figures, small: list[bool], adjust_for: str, group: str = ""
) -> str:
    """`test` is a significant row of the comparisons table."""
    base_text, other_text = figures.apart(test.base_value, test.comp_value)
    base = f"{test.base_column} ({base_text}{STAR * small[test.base]})"
    other = f"{test.comparison_column} ({other_text}{STAR * small[test.other]})"
    if not test.base:
        said = f"{other} is {'lower' if test.difference < 0 else 'higher'} than everyone else"
    else:
        said = " is higher than ".join((base, other) if test.difference < 0 else (other, base))
    allowing = f", allowing for {adjust_for}" if adjust_for else ""
    return f"{group or test.banner_group}: {said}{allowing}."


def change_reading(table: ChangeTable, adjusted: bool) -> str:
    total = table.total
    if total is None:
        return ""
    since = f"{wave_name(table.baseline_wave)} ({total.baseline})"
    # A change that rounds to nothing has no sign.
    way = "down" if total.direction == "Down" or total.change.startswith("-") else "up"
    moved = f"Total is {way} {total.change.lstrip('+-')}{table.unit} on {since}"
    if total.direction in ("Up", "Down"):
        said = f"{moved}, a significant change."
    elif total.direction != "No clear change":
        said = f"Total was not compared ({total.direction.lower()})."
    elif total.verdict == "FAIL":
        allows = " and allows for the number of columns" if adjusted else ""
        said = (
            f"{moved}. That fails its regression check, which looks in one direction only. It "
            f"falls short of the general test, which looks both ways{allows}."
        )
    else:
        said = f"Total shows no clear change since {since}."
    if total.trend in ("Rising", "Falling"):
        return f"{said} Across all the waves it is {total.trend.lower()}."
    return said
