"""The tables and the plot of docs/calibration.md."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration.outcomes import BANDED_SAMPLES, BANDS, DEFAULTS

_STATISTICS = {"proportion": "Share", "mean": "Mean", "nps": "NPS"}
_COLOURS = {"Independent": "#0072b2", "Overlapping": "#e69f00", "Clustered": "#cc79a7"}
_SCALES = {"coverage": (80, 100), "false alarms": (0, 15)}


def rewrite_tables(results: pd.DataFrame, page: Path) -> None:
    page.write_text(with_tables(results, page.read_text("utf-8")), "utf-8", newline="\n")


def with_tables(results: pd.DataFrame, text: str) -> str:
    """Fill each `<!-- table: name -->` … `<!-- end -->` of a page."""
    tables = _tables(results)
    marked = re.compile(r"(<!-- table: ([a-z ]+) -->\n).*?(<!-- end -->)", re.DOTALL)
    return marked.sub(lambda found: f"{found[1]}{tables[found[2]]}\n{found[3]}", text)


def _tables(results: pd.DataFrame) -> dict[str, str]:
    results = results.assign(statistic=results.statistic.map(_STATISTICS))
    usual = results[results["sample"].isin(BANDED_SAMPLES)]
    stressed, missed = results.drop(usual.index), results[results.missed]
    held = usual[usual.banded].groupby(["measure", "method"])
    scenario = ["method", "sample", "population", "deff"]
    return {
        "bands": _markdown(
            ["Measure", "Default", "Scenarios", "Rate, %", "Outside the band"],
            ([*key, len(rows), _span(rows.rate), rows.missed.sum()] for key, rows in held),
        ),
        "misses": _markdown(
            ["Measure", "Default", "Sample", "Population", "DEFF", "Rate, %"],
            ([row.measure, *row[scenario], _with_error(row)] for _, row in missed.iterrows()),
        ),
        "coverage": _by_base(usual[usual.measure == "coverage"]),
        "false alarms": _by_base(usual[usual.measure == "false alarms"]),
        "power": _by_base(usual[usual.measure == "power"]),
        "informative weights": _markdown(
            ["Interval", "Coverage, %"],
            ([row.method, _with_error(row)] for _, row in stressed.iterrows()),
        ),
    }


def _by_base(results: pd.DataFrame) -> str:
    bases, lines = sorted(results.base.unique()), []
    for sample in BANDED_SAMPLES:
        own = results[results["sample"] == sample].sort_values(
            "statistic", key=_in_order, kind="stable"
        )
        for (statistic, method), rows in own.groupby(["statistic", "method"], sort=False):
            name = f"**{method}**" if method in DEFAULTS else method
            spans = [_span(rows.rate[rows.base == base]) for base in bases]
            lines.append([sample, statistic, name, *spans])
    return _markdown(["Sample", "Of", "Method", *(f"Base {base:,}" for base in bases)], lines)


def _in_order(statistics: pd.Series) -> pd.Series:
    return statistics.map(list(_STATISTICS.values()).index)


def _span(rates: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{100 * rate:.1f}" for rate in (rates.min(), rates.max())))


def _with_error(row: pd.Series) -> str:
    return f"{100 * row.rate:.2f} ± {100 * np.sqrt(row.rate * (1 - row.rate) / row.surveys):.2f}"


def _markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (header, ["---"] * len(header), *rows)
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def draw(results: pd.DataFrame, image: Path) -> None:
    """A dot for each scenario of each default, by base."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    shown = results[results.method.isin(DEFAULTS) & results["sample"].isin(BANDED_SAMPLES)]
    figure = Figure(figsize=(11, 7.5), layout="constrained")
    grid = figure.subplots(2, 3, sharey="row", height_ratios=(3, 2))
    for axes, (measure, (least, most)) in zip(grid, _SCALES.items(), strict=True):
        rates = shown[shown.measure == measure]
        methods = list(dict.fromkeys(rates.method))
        for axis, (base, rows) in zip(axes, rates.groupby("base"), strict=True):
            rare = rows.population.isin(["2%", "5%"])
            lane = rows["sample"].map(BANDED_SAMPLES.index) * 0.22 - 0.22
            y, x = rows.method.map(methods.index) + lane, 100 * rows.rate
            colours = rows["sample"].map(_COLOURS)
            inside = x.between(least, most)
            for marker, own in (("o", inside), ("<", x < least), (">", x > most)):
                fills = colours[own].mask(rare[own], "white")
                at = x[own].clip(least, most)
                axis.scatter(
                    at, y[own], 24, fills, marker=marker, edgecolors=colours[own], clip_on=False
                )
            axis.axvspan(*np.multiply(BANDS[measure], 100), color="#e4efe4", zorder=0)
            axis.set(
                xlim=(least, most), xlabel=f"{measure.capitalize()}, %", title=f"Base {base:,}"
            )
            axis.set_xticks(range(least, most + 1, 5))
            axis.set_yticks(range(len(methods)), methods)
            axis.set_ylim(len(methods) - 0.5, -0.5)
            axis.spines[["top", "right"]].set_visible(False)
    keys = [Line2D([], [], ls="", marker="o", c=c, label=name) for name, c in _COLOURS.items()]
    keys += [
        Line2D([], [], ls="", marker="o", c="grey", mfc="white", label="A share of 2% or 5%"),
        Line2D([], [], ls="", marker="<", c="grey", label="Off the scale"),
    ]
    figure.legend(handles=keys, loc="outside upper center", ncols=len(keys), frameon=False)
    image.parent.mkdir(exist_ok=True)
    figure.savefig(image, dpi=110, metadata={"Software": None})
