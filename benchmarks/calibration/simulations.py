"""The simulations. Each scenario has its own seed, so a part gives the figures of the whole."""

import zlib
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

import turas_stats as ts
from benchmarks.calibration import populations
from benchmarks.calibration.outcomes import BANDED_BASE, Scenario, Tally
from benchmarks.calibration.pipeline import Analysis
from benchmarks.calibration.populations import CLUSTER_SIZE, Population, weights_with
from turas_stats import Summary
from turas_stats._types import Floats

BASES = (30, 100, BANDED_BASE)
_BATCH = 2000
_SURVEYS = {30: 4000, 100: 4000, BANDED_BASE: 20_000}
_SLOW_SURVEYS = {30: 2000, 100: 2000, BANDED_BASE: 4000}  # where a method loops over them
_BOOTSTRAPPED_SURVEYS = _DESIGN_SURVEYS = 10_000
_MARGINS = {"proportion": "Normal", "mean": "Student t", "nps": "Normal"}
INTERVAL_NAMES = {
    "wald_cc": "Normal, corrected",
    "wilson": "Wilson",
    "wilson_cc": "Wilson, corrected",
    "agresti_coull": "Agresti-Coull",
    "clopper_pearson": "Clopper-Pearson",
    "jeffreys": "Jeffreys",
    "mid_p": "Mid-p",
}


def generator(scenario: Scenario) -> np.random.Generator:
    label = f"{scenario.sample} {scenario.population.name} {scenario.base} {scenario.deff:g}"
    return np.random.default_rng(zlib.crc32(label.encode()))


def _batches(rng: np.random.Generator, surveys: int) -> Iterator[tuple[int, int]]:
    """A seed for each batch, and the surveys done before it."""
    for done in range(0, surveys, _BATCH):
        yield int(rng.integers(2**32)), done


def independent(
    tally: Tally, population: Population, deff: float, bases: Sequence[int] = BASES
) -> None:
    """Every interval of a column of each base, and its tests against a column of 1,000."""
    found = {
        base: _columns(tally, Scenario("Independent", population, base, deff)) for base in bases
    }
    for base, column in found.items():
        surveys = np.arange(len(column.n))
        # Each survey is paired with its neighbour, which is independent of it.
        other = found[BANDED_BASE][surveys - 1]
        scenario = Scenario("Independent", population, base, deff)
        _two_columns(tally, scenario, column, other)
        three = column[surveys[:, None] - np.arange(3)]
        tally.alarm(scenario, "Overall test", ts.overall_test(three).p_value)
        tally.alarm(scenario, "Trend test", ts.trend_test(three).p_value)
        for method in ts.REGRESSION_METHODS:
            if population.statistic == "proportion" or method in ts.REGRESSION_METHODS[:2]:
                some = slice(_SLOW_SURVEYS[base] if method == "predictive" else None)
                check = ts.regression_check(other[some], column[some], method=method)
                tally.add(scenario, "false alarms", f"Check: {method}", check.failed)


def overlapping(tally: Tally, population: Population, base: int, deff: float) -> None:
    """A column of `base`, half of whom are also in a column of 1,000."""
    scenario = Scenario("Overlapping", population, base, deff)
    rng, n = generator(scenario), BANDED_BASE + base // 2
    columns = (np.arange(n) < base, np.arange(n) >= base // 2)
    weights = np.concatenate(
        [weights_with(deff, part) for part in (base // 2, base // 2, n - base)]
    )
    for seed, _ in _batches(rng, _DESIGN_SURVEYS):
        scores = populations.independent(population, rng, _BATCH, n)
        _column_test(
            tally, scenario, Analysis(population.statistic, scores, weights, seed, columns)
        )


def clustered(tally: Tally, population: Population, base: int, deff: float) -> None:
    """A column of whole clusters, and its test against another of 1,000."""
    scenario = Scenario("Clustered", population, base, deff)
    rng, first = generator(scenario), np.arange(base + BANDED_BASE) < base

    def analysis(scores: Floats, seed: int, **options: Any) -> Analysis:
        n = scores.shape[1]
        design = ts.SampleDesign(np.zeros(n, int), np.arange(n) // CLUSTER_SIZE, np.zeros(1))
        return Analysis(population.statistic, scores, np.ones(n), seed, design=design, **options)

    for seed, _ in _batches(rng, _DESIGN_SURVEYS):
        scores = populations.clustered(population, rng, _BATCH, base + BANDED_BASE, deff)
        one = analysis(scores[:, :base], seed, credible=population.statistic != "nps")
        _intervals(tally, scenario, one, ["wilson"], ["percentile"])
        _column_test(tally, scenario, analysis(scores, seed, columns=(first, ~first)))


def few_of_many_clusters(tally: Tally, population: Population, base: int, deff: float) -> None:
    """The interval of a column of whole clusters, in a sample that has 60 more."""
    scenario = Scenario("Few of many clusters", population, base, deff)
    rng, n = generator(scenario), base + 60 * CLUSTER_SIZE
    everyone = np.arange(n)
    design = ts.SampleDesign(0 * everyone, everyone // CLUSTER_SIZE, np.zeros(1))
    for seed, _ in _batches(rng, _SLOW_SURVEYS[BANDED_BASE]):
        scores = populations.clustered(population, rng, _BATCH, n, deff)
        columns = (everyone < base,)
        analysis = Analysis(population.statistic, scores, np.ones(n), seed, columns, design)
        cells = analysis.intervals("wilson")
        method = (
            "Wilson" if population.statistic == "proportion" else _MARGINS[population.statistic]
        )
        tally.cover(scenario, method, cells["lower"][:, 1], cells["upper"][:, 1], population.truth)


def _columns(tally: Tally, scenario: Scenario) -> Summary:
    population, rng = scenario.population, generator(scenario)
    weights, totals = weights_with(scenario.deff, scenario.base), []
    for seed, done in _batches(rng, _SURVEYS[scenario.base]):
        slow = done < _SLOW_SURVEYS[scenario.base]
        scores = populations.independent(population, rng, _BATCH, scenario.base)
        credible = slow or population.statistic != "nps"
        analysis = Analysis(population.statistic, scores, weights, seed, credible=credible)
        others = [name for name in INTERVAL_NAMES if slow or name == "wilson"]
        boots = ["percentile"] * (done < _BOOTSTRAPPED_SURVEYS) + ["bca"] * slow
        _intervals(tally, scenario, analysis, others, boots)
        totals.append(analysis.total)
    return Summary(population.statistic, *np.concatenate([each.parts for each in totals], axis=1))


def _intervals(
    tally: Tally, scenario: Scenario, analysis: Analysis, methods: list[str], boots: list[str]
) -> None:
    statistic, truth = scenario.population.statistic, scenario.population.truth
    cells = analysis.intervals()
    tally.cover(scenario, _MARGINS[statistic], cells["lower"], cells["upper"], truth)
    if not np.isnan(cells["cred_lower"]).all():
        tally.cover(scenario, "Credible", cells["cred_lower"], cells["cred_upper"], truth)
    for method in methods if statistic == "proportion" else ():
        cells = analysis.intervals(method)
        tally.cover(scenario, INTERVAL_NAMES[method], cells["lower"], cells["upper"], truth)
    for method in boots:
        cells = analysis.bootstrap(method)
        name = "BCa bootstrap" if method == "bca" else "Percentile bootstrap"
        tally.cover(scenario, name, cells["boot_lower"], cells["boot_upper"], truth)


def _column_test(tally: Tally, scenario: Scenario, analysis: Analysis) -> None:
    pair = analysis.column_test()
    tally.alarm(scenario, "Default column test", pair["p"])
    tally.cover(scenario, "Default difference", pair["diff_lower"], pair["diff_upper"], 0)


def _two_columns(tally: Tally, scenario: Scenario, a: Summary, b: Summary) -> None:
    default, *others = ts.TEST_METHODS[a.statistic]
    tally.alarm(scenario, "Default column test", ts.compare(a, b, default).p_value)
    for method in others:
        if method != "fisher" or scenario.deff == 1:
            tally.alarm(scenario, f"Test: {method}", ts.compare(a, b, method).p_value)
    for method in ts.DIFFERENCE_METHODS if a.statistic == "proportion" else ["newcombe"]:
        limits = ts.difference_limits(a, b, method=method)
        name = "Default difference" if method == "newcombe" else f"Difference: {method}"
        tally.cover(scenario, name, limits.lower, limits.upper, 0)
