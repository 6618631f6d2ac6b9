import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import turas_stats as ts
from turas_stats import Summary, regression_check

share = Summary.of_proportion
Z = stats.norm.ppf(0.95)
counts = st.integers(1, 300).flatmap(lambda n: st.tuples(st.integers(0, n), st.just(n)))


def test_the_airport_trackers_thresholds(shared):
    folder = shared / "studies/airport_tracker/expected"
    checks = pd.read_csv(folder / "results_2018/Regression_Checks.csv")
    keys = ["Question_ID", "Description", "Banner_Group", "Banner_Column"]

    def wave(year, sheet, value):
        rows = checks.merge(pd.read_csv(folder / f"results_{year}/{sheet}_Detail.csv"), on=keys)
        if sheet == "NPS":
            return rows, Summary.of_nps(rows.Promoter_Pct, rows.Detractor_Pct, rows.Effective_n)
        return rows, share(rows[value], rows.Effective_n)

    for sheet in ("NPS", "Proportions"):
        (rows, before), (_, now) = wave(2017, sheet, "Baseline_Value"), wave(2018, sheet, "Value")
        check = regression_check(before, now)
        assert len(rows) == 13
        assert check.threshold == approx(rows.Threshold.to_numpy())
        assert check.failed.tolist() == (rows.Verdict == "FAIL").tolist()


def test_two_sample_p_is_half_the_pooled_tests():
    # R 4.2.2: prop.test(c(216, 231), c(450, 550), correct = FALSE)
    check = regression_check(share(0.48, 450), share(0.42, 550))
    assert (check.p_value, check.failed) == (approx(0.057623388412 / 2), True)


def test_wilson_threshold_is_scipys_one_sided_bound():
    bound = stats.binomtest(95, 100, alternative="greater").proportion_ci(method="wilson").low
    assert regression_check(
        share(0.95, 1000), share(0.9, 100), method="wilson"
    ).threshold == approx(bound)
    assert ts.one_sided_bound(0.95, 100) == approx(bound)
    assert ts.one_sided_bound(0.05, 100, side="upper") == approx(1 - bound)
    assert ts.one_sided_bound(0.5, 100, method="normal") == approx(stats.norm.ppf(0.05, 0.5, 0.05))


def test_a_perfect_baseline_is_replaced_by_its_wilson_bound():
    p0 = stats.binomtest(1000, 1000, alternative="greater").proportion_ci(method="wilson").low
    check = regression_check(share(1, 1000), share([0.99, 0.98], 100), method="fixed_baseline")
    assert check.threshold == approx(p0 - Z * np.sqrt(p0 * (1 - p0) / 100))
    assert check.failed.tolist() == [False, True]
    assert ts.effective_baseline([1, 0], 1000) == approx([p0, 1 - p0])


def test_predictive_threshold_is_scipys_beta_binomial_quantile():
    predictive, passes = stats.betabinom(100, 951.5, 49.5), np.arange(80, 101)
    check = regression_check(share(0.951, 1000), share(passes / 100, 100), method="predictive")
    assert check.threshold == approx(predictive.ppf(0.05) / 100)
    assert check.p_value == approx(predictive.cdf(passes))


@pytest.mark.parametrize("method", ts.REGRESSION_METHODS)
def test_the_verdict_agrees_with_the_p_value_on_weighted_shares(method):
    check = regression_check(
        share(0.6, 412.7), share(np.linspace(0.3, 0.7, 397), 88.3), method=method
    )
    assert 0 < check.failed.sum() < 397
    assert np.array_equal(check.failed, check.p_value < 0.05)


@given(counts, counts, st.sampled_from(ts.REGRESSION_METHODS))
@example((7, 120), (68, 105), "predictive")  # far out in the tail that is not watched
def test_a_rise_mirrors_a_drop_and_only_a_drop_can_fail(first, second, method):
    (x0, n0), (x, n) = first, second
    drop = regression_check(share(x0 / n0, n0), share(x / n, n), "drop", method=method)
    rise = regression_check(share(1 - x0 / n0, n0), share(1 - x / n, n), "rise", method=method)
    assert (drop.threshold, drop.z) == approx((1 - rise.threshold, -rise.z), nan_ok=True, abs=1e-4)
    assert drop.failed == rise.failed
    assert not np.isnan(drop.threshold)
    assert not drop.failed or x / n < x0 / n0


def test_means_use_welchs_se_and_t_when_given_df():
    before, now = Summary.of_mean(7, 1.5, 225), Summary.of_mean(7.3, 2, 100)
    se = np.hypot(0.1, 0.2)
    check = regression_check(before, now, "rise", method="predictive", df=12)
    assert check.threshold == approx(7 + stats.t.ppf(0.95, 12) * se)
    assert check.p_value == approx(stats.t.sf(0.3 / se, 12))
    assert check.detectable_change == approx(stats.t.ppf([0.95, 0.8], 12).sum() * se)
    assert regression_check(before, now, method="wilson").threshold == approx(7 - Z * 0.15)


def test_few_degrees_of_freedom_lower_the_predictive_threshold():
    check = regression_check(share(0.6, 500), share(0.5, 500), method="predictive", df=[5, np.inf])
    assert check.threshold[0] < check.threshold[1] - 0.005


def test_without_variance_only_an_unchanged_wave_gets_a_verdict():
    check = regression_check(Summary.of_mean(5, 0, 3), Summary.of_mean([5, 4, np.nan], 0, 3))
    assert check.threshold == approx([5, np.nan, np.nan], nan_ok=True)
    assert not check.failed.any()


@pytest.mark.parametrize("method", ts.REGRESSION_METHODS)
def test_empty_cells_get_no_verdict(method):
    check = regression_check(share([np.nan, 0.5], 90), share([0.5, np.nan], 90), method=method)
    assert np.isnan([check.threshold, check.p_value, check.detectable_change]).all()
    assert not check.failed.any()


@pytest.mark.parametrize("method", ts.REGRESSION_METHODS)
def test_the_detectable_change_is_caught_four_times_in_five(method):
    change = regression_check(share(0.4, 800), share(0.4, 500), method=method).detectable_change
    rng = np.random.default_rng(5)
    known = method in ("fixed_baseline", "wilson")
    before = 0.4 if known else rng.binomial(800, 0.4, 4000) / 800
    now = rng.binomial(500, 0.4 - change, 4000) / 500
    failed = regression_check(share(before, 800), share(now, 500), method=method).failed
    assert failed.mean() == approx(0.8, abs=0.025)


def test_a_change_beyond_the_scale_is_not_detectable():
    for summary in (share(0.02, 20), Summary.of_nps(0.05, 0.9, 10)):
        assert np.isnan(regression_check(summary, summary).detectable_change)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"direction": "down"}, "direction must.*'down'"),
        ({"alpha": 0.95}, "alpha must be at most 0.5, got 0.95"),
        ({"method": "bayes"}, "method must.*'bayes'"),
    ],
)
def test_impossible_arguments_are_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        regression_check(share(0.5, 90), share(0.5, 90), **arguments)
