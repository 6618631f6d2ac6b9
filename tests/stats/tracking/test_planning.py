"""Calls quoted beside an assertion were run in R 4.2.2, with alternative = "one.sided"."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import turas_stats as ts
from turas_stats import Baseline, Summary


def test_two_equal_waves_match_power_prop_test():
    assert ts.sample_size_for_power(0.95, 0.05) == 343  # p1 = .95, p2 = .9, power = .8: 342.08
    assert ts.power_to_detect(0.4, 500, 0.07) == approx(0.74404274441)  # n = 500, p2 = .33
    plan = ts.plan_sample_size_first(0.4, 1000, direction="rise")  # n = 1000, power = .8
    assert plan.change == approx(0.05498276304)


def test_means_are_within_a_respondent_of_power_t_test():
    # delta = 0.2, sd = 1.5, power = 0.9
    assert ts.sample_size_for_power(Baseline.mean(7, 1.5), 0.2, 0.9) == approx(964.11, abs=1)


def test_one_sample_size_is_the_closed_form():
    spread = stats.norm.ppf([0.95, 0.9]) @ np.sqrt([0.95 * 0.05, 0.92 * 0.08])
    expected = np.ceil((spread / 0.03) ** 2)
    assert ts.sample_size_for_power(0.95, 0.03, 0.9, method="fixed_baseline") == expected


def test_the_design_effect_multiplies_the_sample():
    plain, weighted = Baseline.nps(0.5, 0.2), Baseline.nps(0.5, 0.2, deff=2)
    assert ts.sample_size_for_margin(plain, 5) == np.ceil(0.61 * (1.959964 / 0.05) ** 2)
    for size in (ts.sample_size_for_margin, ts.sample_size_for_power):
        assert size(weighted, 5) == approx(2 * size(plain, 5), abs=1)


@pytest.mark.parametrize("method", ts.REGRESSION_METHODS)
@pytest.mark.parametrize("direction", ["drop", "rise"])
def test_the_planned_sample_is_just_enough(method, direction):
    baseline = Baseline.proportion([0.2, 0.7], n=3000, deff=1.4)
    plan = ts.plan_confidence_first(baseline, 0.06, method=method, direction=direction)
    for n, enough in ((plan.n, True), (plan.n - 1, False)):
        power = ts.power_to_detect(baseline, n, 0.06, method=method, direction=direction)
        assert (power >= 0.8).tolist() == [enough] * 2


@pytest.mark.parametrize("method", ["two_sample", "predictive"])
def test_no_sample_makes_up_for_a_small_baseline(method):
    baseline = Baseline.proportion([0.5, 0.5, np.nan], n=[100, 5000, 100])
    plan = ts.plan_confidence_first(baseline, 0.05, method=method)
    assert np.isnan(plan.n).tolist() == np.isnan(plan.threshold).tolist() == [True, False, True]


@pytest.mark.parametrize("method", ts.REGRESSION_METHODS)
def test_the_planned_threshold_is_where_the_check_starts_to_fail(method):
    plan = ts.plan_sample_size_first(Baseline.proportion(0.8, n=900), 200, method=method)
    now = Summary.of_proportion(plan.threshold + np.array([1e-6, -1e-6]), 200)
    check = ts.regression_check(Summary.of_proportion(0.8, 900), now, method=method)
    assert check.failed.tolist() == [False, True]


@pytest.mark.parametrize("method", ["two_sample", "fixed_baseline", "wilson"])
@pytest.mark.parametrize("direction", ["drop", "rise"])
@pytest.mark.parametrize("baseline", [0.3, Baseline.mean(7, 2, n=400), Baseline.nps(0.4, 0.2)])
def test_threshold_first_undoes_sample_size_first(method, direction, baseline):
    plan = ts.plan_sample_size_first(baseline, 300, 0.02, method, direction)
    undone = ts.plan_threshold_first(baseline, 300, plan.threshold, method, direction)
    assert undone.alpha == approx(0.02)
    assert undone.change == approx(plan.change, rel=0.02)


def test_a_predictive_threshold_implies_the_beta_binomial_tail():
    plan = ts.plan_threshold_first(Baseline.proportion(0.951, 1000), 100, [0.91, 0], "predictive")
    assert plan.alpha == approx([stats.betabinom.cdf(90, 100, 951.5, 49.5), 0])


def test_a_share_without_spread_gives_no_margin():
    assert np.isnan(ts.sample_size_for_margin(1.0, 0.02))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.power_to_detect(0.03, 100, 0.05), "change must be a drop the scale.*got 0.05"),
        (lambda: ts.power_to_detect(Baseline.nps(0.9, 0), 99, 15, direction="rise"), "a rise"),
        (lambda: ts.sample_size_for_power(0.5, 0.05, 0.04), "power must be above alpha, got 0.04"),
        (lambda: ts.sample_size_for_margin(50, 0.02), "baseline must be between 0 and 1, got 50"),
        (lambda: ts.sample_size_for_margin(0.5, 0), "margin must be above 0, got 0"),
        (lambda: ts.plan_threshold_first(0.5, 100, 45), "threshold must.*got 45"),
        (lambda: Baseline.mean(7, 2, deff=0), "deff must be above 0, got 0"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
