"""What a row's results mean, in a few plain sentences."""

from collections.abc import Mapping
from typing import Any

from turas_pipeline.config.settings import Settings
from turas_pipeline.presentation.numbers import PERCENT, counted, show_level
from turas_pipeline.presentation.results.cells import STAR, ShownCell
from turas_pipeline.presentation.results.waves import ChangeTable


def total_reading(
    subject: str, total: ShownCell, shares: Mapping[str, float], settings: Settings
) -> str:
    """Total's estimate with the shares behind it, and what its interval allows one to say."""
    if not total.base:
        return "Nobody is in the base, so there is no result."
    said = f"{subject} is {total.text}"
    if shares:
        separator = settings.decimal_separator
        parts = (f"{PERCENT.text(share, separator)} {name}" for name, share in shares.items())
        said += f" ({', '.join(parts)})"
    said += f", on a base of {counted(total.base, 'respondent')}. {_precision(total, settings)}"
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


def gap_readings(
    clearest: list[Any], cells: list[ShownCell], adjust_for: str, settings: Settings
) -> list[tuple[int | None, str]]:
    if not clearest:
        level = show_level(1 - settings.significance_level, settings.decimal_separator)
        return [
            (None, f"No tested difference between columns is significant at the {level} level.")
        ]
    allowing = f", allowing for {adjust_for}" if adjust_for else ""
    return [
        (
            cells[test.other].column.group_number,
            f"{test.banner_group}: {_gap(test, cells)}{allowing}.",
        )
        for test in clearest
    ]


def _gap(test: Any, cells: list[ShownCell]) -> str:
    base, other = (
        f"{cell.column.label} ({cell.text}{STAR * cell.small})"
        for cell in (cells[test.base], cells[test.other])
    )
    if not test.base:
        return f"{other} is {'lower' if test.difference < 0 else 'higher'} than everyone else"
    return " is higher than ".join((base, other) if test.difference < 0 else (other, base))


def change_reading(table: ChangeTable, adjusted: bool) -> str:
    total = table.total
    if total is None:
        return ""
    since = f"{table.baseline_wave} ({total.baseline})"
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
