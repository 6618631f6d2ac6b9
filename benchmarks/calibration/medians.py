"""Woodruff's limits and the median test."""

import numpy as np
from scipy import special

import turas_stats as ts
from benchmarks.calibration.layouts import LARGE, LAYOUTS, Layout
from benchmarks.calibration.outcomes import Scenario, Tally
from benchmarks.calibration.populations import Population, weights_with
from benchmarks.calibration.related import hidden_scores
from benchmarks.calibration.simulations import generator

_BATCH, _BATCHES = 250, 8
_STEPS = 1001
_SPEND = np.exp(3 + special.ndtri((np.arange(_STEPS) + 0.5) / _STEPS))
AMOUNT = Population("Amount", "median", tuple(_SPEND), (1 / _STEPS,) * _STEPS)
VISITS = Population("Count", "median", tuple(range(7)), (0.15, 0.25, 0.22, 0.15, 0.1, 0.08, 0.05))


def _separate(base: int) -> Layout:
    first = np.arange(base + LARGE) < base
    return Layout(first, ~first)


SAMPLES = {
    "Independent": _separate,
    "Overlapping": LAYOUTS["Columns, one inside the other"],
    "Clustered": LAYOUTS["Clusters, whole"],
}


def two_columns(tally: Tally, name: str, population: Population, base: int, deff: float) -> None:
    """A column of the base, and its test against a large one with the same answers."""
    scenario, layout = Scenario(name, population, base, deff), SAMPLES[name](base)
    rng, ranked = generator(scenario), weights_with(deff, len(layout.first))
    truth, members = float(population.cut(np.zeros(1))[0]), [layout.first, layout.second]
    for _ in range(_BATCHES):
        weights = rng.permutation(ranked)
        values = population.cut(hidden_scores(layout, rng, _BATCH)[0])
        test = ts.compare_medians(values, weights, members, 0, 1, layout.design)
        tally.alarm(scenario, "Median test", np.where(test.agrees, test.p_value, np.nan))
        if name != "Overlapping":
            found = ts.weighted_medians(values, weights, layout.first, design=layout.design)
            shown = ~np.isnan(found.lower + found.upper)
            tally.cover(scenario, "Woodruff", found.lower[shown], found.upper[shown], truth)
            tally.add(scenario, "blank", "Woodruff", ~shown)
