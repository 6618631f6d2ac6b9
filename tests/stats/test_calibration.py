"""A slice of the calibration benchmark, from the same seeds as the whole."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from threadpoolctl import threadpool_limits

from benchmarks.calibration import medians, raked, related, simulations, special_cases
from benchmarks.calibration.bounds import BOUNDS
from benchmarks.calibration.layouts import LAYOUTS
from benchmarks.calibration.outcomes import DEFAULTS, Tally
from benchmarks.calibration.populations import NPS, RATING, SHARES, clustered, weights_with
from benchmarks.calibration.publish import with_tables

ROOT = Path(__file__).parents[2]
PUBLISHED = pd.read_csv(ROOT / "benchmarks/calibration/results.csv")
KEYS = ["measure", "method", "sample", "population", "base", "deff"]


@pytest.fixture(scope="module")
def results():
    tally = Tally()
    with threadpool_limits(1):
        simulations.independent(tally, SHARES[0.1], 2.5, [1000])
        simulations.independent(tally, RATING, 1.5, [1000])
        simulations.overlapping(tally, NPS, 1000, 2.5)
        simulations.clustered(tally, SHARES[0.02], 1000, 2)
        related.pairs(tally, "Items, half rate both", SHARES[0.1], 30, 2.5)
        related.pairs(tally, "Columns, those in both lower", SHARES[0.02], 30, 2.5)
        related.pairs(tally, "Clusters, shared by both", RATING, 30, 1)
        related.three_sides(tally, NPS, 30, 1)
        raked.rim_weighted(tally, "Raked, answers follow the rims", RATING, 100)
        medians.two_columns(tally, "Independent", medians.AMOUNT, 30, 2.5)
        for population in (SHARES[0.5], RATING, NPS):
            special_cases.planned_power(tally, population, 2.5)
    return tally.table()


@pytest.mark.parametrize(
    ("measure", "low", "high"),
    [("coverage", 0.94, 0.96), ("false alarms", 0.04, 0.06), ("power", 0.77, 0.83)],
)
def test_the_defaults_meet_their_band(results, measure, low, high):
    held = results[results.banded & (results.measure == measure)]
    assert len(held) >= 3
    assert held[~held.rate.between(low, high)].to_dict("records") == []


def test_the_slice_holds_every_default(results):
    assert set(results.method[results.banded]) == DEFAULTS


def test_the_simulation_can_tell_a_miscalibrated_method(results):
    assert results.rate[results.method == "Check: fixed_baseline"].min() > 0.1


def test_the_published_rates_are_current(results):
    both = results.merge(PUBLISHED, on=KEYS, how="left")
    # Wide enough for a NumPy release that draws other numbers from the same seeds.
    error = np.sqrt(2 * both.rate_x * (1 - both.rate_x) / both.surveys_x)
    assert both[~((both.rate_x - both.rate_y).abs() <= 4 * error)].to_dict("records") == []


@pytest.mark.parametrize("bound", BOUNDS[:-1], ids=lambda bound: bound.name)
def test_the_published_rates_meet_their_bound_at_every_base(bound):
    held = bound.scenarios(PUBLISHED)
    assert set(held.base) == {30, 100, 1000}
    assert held[held.clearly].to_dict("records") == []


def test_a_real_differences_interval_misses_its_bound_only_where_the_docs_say():
    held = BOUNDS[-1].scenarios(PUBLISHED)
    missed = held[held.clearly & ~held.population.isin(["2%", "10%"])]
    assert set(zip(missed.base, missed.deff, strict=True)) <= {(30, 2.5)}
    assert (missed.rate > 0.9).all()


def test_the_bounds_cover_every_layout_and_would_catch_either_variance_alone():
    assert set(LAYOUTS) <= set(BOUNDS[0].scenarios(PUBLISHED)["sample"])
    for rule in related.OTHER_RULES.values():
        alone = PUBLISHED[PUBLISHED.method == rule].assign(method="Default column test")
        assert BOUNDS[0].scenarios(alone).clearly.any()


def test_the_docs_show_the_published_rates():
    page = (ROOT / "docs/calibration.md").read_text("utf-8")
    assert with_tables(PUBLISHED, page) == page


def test_the_samples_have_the_design_effect_they_claim():
    weights = weights_with(2.5, 100)
    assert 100 * (weights @ weights) / weights.sum() ** 2 == approx(2.5)
    means = clustered(RATING, np.random.default_rng(1), 20_000, 50, deff=2).mean(axis=1)
    assert (means.mean(), means.var() * 50 / RATING.sd**2) == approx((RATING.truth, 2), rel=0.03)
