"""Planned power, and the methods and samples that need a simulation of their own."""

import numpy as np

import turas_stats as ts
from benchmarks.calibration.outcomes import BANDED_BASE, Scenario, Tally
from benchmarks.calibration.pipeline import Analysis
from benchmarks.calibration.populations import SHARES, Population, independent, weights_with
from benchmarks.calibration.simulations import generator
from turas_stats import Baseline, Summary
from turas_stats._types import Floats

_SURVEYS = 4000


def planned_power(tally: Tally, population: Population, deff: float) -> None:
    """Plan for 80% power at a drop that takes about 1,000 a wave, then let that drop happen."""
    scenario = Scenario("Independent", population, BANDED_BASE, deff)
    rng, statistic, chances = generator(scenario), population.statistic, population.chances
    known = {
        "proportion": lambda: Baseline.proportion(population.truth, deff=deff),
        "mean": lambda: Baseline.mean(population.truth, population.sd, deff=deff),
        "nps": lambda: Baseline.nps(chances[-1], chances[0], deff=deff),
    }[statistic]()

    def wave(source: Population, n: int) -> Summary:
        return _totals(source, independent(source, rng, 2 * _SURVEYS, n), weights_with(deff, n))

    change = float(ts.plan_sample_size_first(known, BANDED_BASE).change)
    plans = {
        "Plan: two_sample": ("two_sample", "two_sample"),
        "Plan: fixed_baseline, exact baseline": ("fixed_baseline", "fixed_baseline"),
        "Plan: fixed_baseline, then two_sample": ("fixed_baseline", "two_sample"),
    }
    for name, (planned, checked) in plans.items():
        n = int(ts.sample_size_for_power(known, change, method=planned))
        before = known.waves(n)[0] if checked == "fixed_baseline" else wave(population, n)
        check = ts.regression_check(before, wave(population.dropped(change), n), method=checked)
        tally.add(scenario, "power", name, check.failed)


def permutation(tally: Tally, population: Population, base: int, deff: float) -> None:
    """Two columns of `base`. With 199 deals, p ≤ 0.05 is an exact 5% test."""
    scenario = Scenario("Independent", population, base, deff)
    rng, w = generator(scenario), weights_with(deff, base)
    pairs = zip(*(independent(population, rng, _SURVEYS // 4, base) for _ in "ab"), strict=True)
    p = [ts.permutation_test(a, b, w, w, 199, seed).p_value for seed, (a, b) in enumerate(pairs)]
    tally.add(scenario, "false alarms", "Test: permutation", np.less_equal(p, 0.05))


def drift(tally: Tally, population: Population, base: int, deff: float) -> None:
    """Fieldwork of 14 days, in which nothing changes."""
    scenario = Scenario("Independent", population, base, deff)
    rng, weights = generator(scenario), weights_with(deff, base)
    for answers in independent(population, rng, _SURVEYS // 2, base):
        found = ts.drift_tests(answers, weights, rng.integers(14, size=base))
        tally.alarm(scenario, "Drift: trend", found.trend_p)
        tally.alarm(scenario, "Drift: autocorrelation", found.autocorrelation_p)


def stratified(tally: Tally, population: Population, base: int, deff: float) -> None:
    """Two equal strata, at half and at one and a half times the share; two columns of `base`."""
    scenario = Scenario("Independent", population, base, deff)
    rng, weights = generator(scenario), weights_with(deff, base // 2)
    parts = [population.dropped(sign * population.truth / 2) for sign in (1, -1)]
    strata = [_totals(part, independent(part, rng, _SURVEYS, base // 2), weights) for part in parts]
    n = np.column_stack([stratum.n for stratum in strata])
    x = np.column_stack([stratum.value for stratum in strata]) * n
    wilson = ts.stratified_wilson(x, n, weights=[0.5, 0.5])
    tally.cover(scenario, "Stratified Wilson", wilson.lower, wilson.upper, population.truth)
    for method in ts.STRATIFIED_METHODS:
        found = ts.stratified_difference(x, n, np.roll(x, 1, axis=0), n, method=method)
        tally.cover(scenario, f"Stratified difference: {method}", found.lower, found.upper, 0)


def answers_that_follow_the_weights(tally: Tally) -> None:
    """A tenth of the weight is on people who say yes, and they are among the heaviest.

    Kish's effective n assumes that answers and weights are unrelated, which this breaks.
    """
    scenario = Scenario("Informative weights", SHARES[0.1], BANDED_BASE, 2.5)
    rng, pool = generator(scenario), weights_with(scenario.deff, 10_000)
    everyone = np.arange(BANDED_BASE)
    design = ts.SampleDesign(0 * everyone, everyone, np.zeros(1))
    for seed in range(_SURVEYS // 4):
        weights = rng.choice(pool, BANDED_BASE)
        scores = 1.0 * (rng.random((1, BANDED_BASE)) < 0.1 * weights / np.mean(pool**2))
        for name, variance in (("Wilson", None), ("Wilson, design variance", design)):
            cells = Analysis("proportion", scores, weights, seed, design=variance).intervals(
                "wilson"
            )
            tally.cover(scenario, name, cells["lower"], cells["upper"], 0.1)


def _totals(population: Population, scores: Floats, weights: Floats) -> Summary:
    return Analysis(population.statistic, scores, weights, 0).total
