"""What a row's results mean, in a few plain sentences."""

from typing import Any

from turas_pipeline.config.settings import Settings
from turas_pipeline.outputs.page.figures import Figures
from turas_pipeline.outputs.page.intervals import IntervalTable
from turas_pipeline.outputs.page.waves import ChangeTable
from turas_pipeline.presentation.numbers import PERCENT, counted, show_level

_SUBJECTS = {"proportion": "The share", "mean": "The mean", "nps": "The Net Promoter Score"}


def total_reading(table: IntervalTable, settings: Settings) -> str:
    """Total's estimate, and what its first interval allows one to say."""
    cell = table.total.cell
    if not cell.base_n:
        return "Nobody is in the base, so there is no result."
    said = f"{_SUBJECTS[cell.statistic]} is {table.total.value}"
    if cell.statistic == "nps":
        promoters, detractors = (
            PERCENT.text(share, settings.decimal_separator)
            for share in (cell.promoters, cell.detractors)
        )
        said += f" ({promoters} promoters, {detractors} detractors)"
    said += f", on a base of {counted(cell.base_n, 'respondent')}. {_precision(table, settings)}"
    return (
        f"{said} The effective base is small, so treat this as rough." if cell.small_base else said
    )


def _precision(table: IntervalTable, settings: Settings) -> str:
    given = [pair for pair in zip(table.methods, table.total.spans, strict=True) if pair[1]]
    if not given:
        return "No interval could be given."
    method, span = given[0]
    level = show_level(settings.confidence_level, settings.decimal_separator)
    interval = f"{level} {method.name.lower()} interval"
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
    clearest: list[Any], cells: list[Any], figures: Figures, groups: dict[str, int], alpha: float
) -> list[tuple[int | None, str]]:
    """A sentence on each group's clearest significant gap, under the group's number."""
    if not clearest:
        level = show_level(1 - alpha, figures.separator)
        said = f"No tested difference between columns is significant at the {level} level."
        return [(None, said)] if any(cell.tested for cell in cells) else []
    return [(groups[test.banner_group], _gap(test, cells, figures)) for test in clearest]


def _gap(test: Any, cells: list[Any], figures: Figures) -> str:
    row = cells[0]
    base, other = (
        f"{cell.banner_column} ({figures.value(cell.value)}{'*' * cell.small_base})"
        for cell in (cells[test.base], cells[test.other])
    )
    if not test.base:
        said = f"{other} is {'lower' if test.difference < 0 else 'higher'} than everyone else"
    else:
        said = " is higher than ".join((base, other) if test.difference < 0 else (other, base))
    allowing = f", allowing for {row.adjust_for}" if row.adjust_for else ""
    return f"{test.banner_group}: {said}{allowing}."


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
