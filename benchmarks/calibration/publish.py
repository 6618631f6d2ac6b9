"""The tables of docs/calibration.md."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration.bounds import BOUNDS
from benchmarks.calibration.outcomes import BANDED_SAMPLES, DEFAULTS
from benchmarks.calibration.related import OTHER_RULES
from benchmarks.calibration.simulations import BASES

_STATISTICS = {"proportion": "Share", "mean": "Mean", "nps": "NPS", "median": "Median"}
_RARE = ("2%", "5%", "10%")
_TEST = "Default column test"
_Line = Sequence[object]


def rewrite_tables(results: pd.DataFrame, page: Path) -> None:
    page.write_text(with_tables(results, page.read_text("utf-8")), "utf-8", newline="\n")


def with_tables(results: pd.DataFrame, text: str) -> str:
    """Fill each `<!-- table: name -->` … `<!-- end -->` of a page."""
    tables = _tables(results)
    marked = re.compile(r"(<!-- table: ([a-z ]+) -->\n).*?(<!-- end -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}{tables[found[2]]}\n{found[3]}", text)


def _tables(results: pd.DataFrame) -> dict[str, str]:
    part = {name: results[results.part == name] for name in results.part.unique()}
    usual = pd.concat([part["independent"], part["designs"]])
    informative = usual["sample"] == "Informative weights"
    usual, stressed = usual[~informative], usual[informative]
    held = usual[usual.banded].groupby(["measure", "method"])
    scenario = ["method", "sample", "population", "deff"]
    missed = results[results.missed].iterrows()
    overall = part["related"][part["related"].method == "Overall test"]
    pairs = part["related"].drop(overall.index)
    answers = np.where(pairs.population.isin(_RARE), "Rare", "Common")
    pairs = pairs.assign(answers=answers)
    return {
        "bounds": _markdown(
            ["Default", "Bound", "Scenarios", "Worst rate, %", "Past it", "Clearly past it"],
            _bounds(results),
        ),
        "related tests": _markdown(
            ["Sides", "Answers", *_for_each_base("False alarms", "Power")], _related_tests(pairs)
        ),
        "related intervals": _markdown(
            ["Sides", "Answers", *_for_each_base("No gap", "Real gap")], _related_intervals(pairs)
        ),
        "related rules": _markdown(
            ["Rule", *_for_each_base("False alarms", "Power")], _related_rules(pairs)
        ),
        "related overall": _by_base(overall, {"sample": "Sample", "of": "Of"}),
        "raked": _by_base(part["raked"], {"sample": "Sample", "figure": "Figure"}),
        "medians": _by_base(
            part["medians"], {"sample": "Sample", "population": "Of", "figure": "Figure"}
        ),
        "bands": _markdown(
            ["Measure", "Default", "Scenarios", "Rate, %", "Outside the band"],
            ([*key, len(rows), _span(rows.rate), rows.missed.sum()] for key, rows in held),
        ),
        "misses": _markdown(
            ["Measure", "Default", "Sample", "Population", "DEFF", "Rate, %"],
            ([row.measure, *row[scenario], _with_error(row)] for _, row in missed),
        ),
        **{
            str(measure): _by_method(rows) for measure, rows in usual.groupby("measure", sort=False)
        },
        "informative weights": _markdown(
            ["Interval", "Coverage, %"],
            ([row.method, _with_error(row)] for _, row in stressed.iterrows()),
        ),
    }


def _bounds(results: pd.DataFrame) -> Iterator[_Line]:
    for bound in BOUNDS:
        rows, side = bound.scenarios(results), "most" if bound.is_ceiling else "least"
        limit, worst = f"At {side} {100 * bound.limit:g}% {bound.measure}", rows.iloc[0]
        yield bound.name, limit, len(rows), _with_error(worst), rows.past.sum(), rows.clearly.sum()


def _for_each_base(*headings: str) -> list[str]:
    return [f"{heading}, base {base:,}" for base in BASES for heading in headings]


def _related_tests(pairs: pd.DataFrame) -> Iterator[_Line]:
    for names, rows in pairs[pairs.method == _TEST].groupby(["sample", "answers"], sort=False):
        alarms, power = (_rates(rows, "measure", each) for each in ("false alarms", "power"))
        yield *names, *_in_turn(map(_highest, alarms), map(_span, power))


def _related_intervals(pairs: pd.DataFrame) -> Iterator[_Line]:
    for names, rows in pairs.groupby(["sample", "answers"], sort=False):
        methods = ("Default difference", "Default difference, real gap")
        yield *names, *_in_turn(*(map(_lowest, _rates(rows, "method", each)) for each in methods))


def _related_rules(pairs: pd.DataFrame) -> Iterator[_Line]:
    for rule in (_TEST, *OTHER_RULES.values()):
        rows = pairs[(pairs.method == rule) & (pairs.statistic != "mean")]
        alarms, power = (_rates(rows, "measure", each) for each in ("false alarms", "power"))
        average = (f"{100 * rates.mean():.1f}" for rates in power)
        yield _named(rule), *_in_turn(map(_highest, alarms), average)


def _rates(rows: pd.DataFrame, column: str, value: str) -> list[pd.Series]:
    """At each base."""
    return [rows.rate[(rows[column] == value) & (rows.base == base)] for base in BASES]


def _in_turn(*columns: Iterable[str]) -> list[str]:
    return [cell for cells in zip(*columns, strict=True) for cell in cells]


def _by_method(results: pd.DataFrame) -> str:
    order = {"sample": [*BANDED_SAMPLES, "Few of many clusters"], "statistic": list(_STATISTICS)}
    ordered = results.sort_values(
        list(order), key=lambda column: column.map(order[str(column.name)].index), kind="stable"
    )
    named = ordered.assign(method=ordered.method.map(_named))
    return _by_base(named, {"sample": "Sample", "of": "Of", "method": "Method"})


def _by_base(results: pd.DataFrame, headings: dict[str, str]) -> str:
    """A line for each value of the headed columns, with the span of its rates at each base."""
    figures = results.method + ": " + results.measure
    results = results.assign(of=results.statistic.map(_STATISTICS), figure=figures)
    bases = sorted(results.base.unique())
    lines = (
        [*names, *(_span(rows.rate[rows.base == base]) for base in bases)]
        for names, rows in results.groupby(list(headings), sort=False)
    )
    return _markdown([*headings.values(), *(f"Base {base:,}" for base in bases)], lines)


def _named(method: str) -> str:
    return f"**{method}**" if method in DEFAULTS else method


def _lowest(rates: pd.Series) -> str:
    return f"{100 * rates.min():.1f}"


def _highest(rates: pd.Series) -> str:
    return f"{100 * rates.max():.1f}"


def _span(rates: pd.Series) -> str:
    return " to ".join(dict.fromkeys([_lowest(rates), _highest(rates)]))


def _with_error(row: pd.Series) -> str:
    return f"{100 * row.rate:.2f} ± {100 * np.sqrt(row.rate * (1 - row.rate) / row.surveys):.2f}"


def _markdown(header: Sequence[str], rows: Iterable[_Line]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
