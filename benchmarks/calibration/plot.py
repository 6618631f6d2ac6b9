"""The plot of docs/calibration.md."""

from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.calibration.outcomes import BANDS, DEFAULTS

_COLOURS = {
    "Independent": "#0072b2",
    "Overlapping": "#e69f00",
    "Clustered": "#cc79a7",
    "Items": "#009e73",
}
# Each kind of sample, by a word in the names of its scenarios.
_KINDS = {
    "Independent": "Independent",
    "Overlapping": "[Oo]verlapping|^Columns",
    "Clustered": "[Cc]luster",
    "Items": "^Items",
}
_SCALES = {"coverage": (80, 100), "false alarms": (0, 10)}
_REAL_GAP = "Default difference, real gap"


def draw(results: pd.DataFrame, image: Path) -> None:
    """A dot for each scenario of each default, by base."""
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    defaults = results[results.method.isin([*DEFAULTS, _REAL_GAP])]
    shown = pd.concat(
        defaults[defaults["sample"].str.contains(words)].assign(sample=kind)
        for kind, words in _KINDS.items()
    )
    figure = Figure(figsize=(11, 8.5), layout="constrained")
    grid = figure.subplots(2, 3, sharey="row", height_ratios=(3, 2))
    for axes, (measure, (least, most)) in zip(grid, _SCALES.items(), strict=True):
        rates = shown[shown.measure == measure]
        methods = list(dict.fromkeys(rates.method))
        for axis, (base, rows) in zip(axes, rates.groupby("base"), strict=True):
            rare = rows.population.isin(["2%", "5%"])
            lane = rows["sample"].map(list(_KINDS).index) * 0.2 - 0.3
            y, x = rows.method.map(methods.index) + lane, 100 * rows.rate
            colours = rows["sample"].map(_COLOURS)
            inside = x.between(least, most)
            for marker, own in (("o", inside), ("<", x < least), (">", x > most)):
                fills = colours[own].mask(rare[own], "white")
                at = x[own].clip(least, most)
                axis.scatter(
                    at, y[own], 18, fills, marker=marker, edgecolors=colours[own], clip_on=False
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
