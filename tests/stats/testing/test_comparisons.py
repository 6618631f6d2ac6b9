"""Calls quoted beside an assertion were run in R 4.2.2, with survey 4.1.1."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import turas_stats as ts
from turas_stats import Summary

A, B, C = [7, 8, 6, 9, 7, 8, 10, 5, 7, 9], [5, 6, 7, 4, 8, 6, 3], [9, 2, 7, 10, 4, 8]
SHARES = Summary.of_proportion([15 / 60, np.nan, 30 / 90, 52 / 110], [60, np.nan, 90, 110])


def means(*samples):
    return Summary.of_mean(
        *np.transpose([(np.mean(s), np.std(s, ddof=1), len(s)) for s in samples])
    )


def test_pooled_z():
    # prop.test(c(216, 231), c(450, 550), correct = FALSE)
    assert ts.sig_test_proportion(216, 450, 231, 550, method="pooled").p_value == approx(
        0.057623388
    )


def test_unpooled_z_agrees_with_the_wald_interval_of_cicalc():
    result = ts.sig_test_proportion(56, 70, 48, 80, method="unpooled")
    assert result.statistic == approx(0.2 / ((0.3424951009 - 0.2) / 1.959963985))
    assert (result.lower, result.upper) == approx((0.0524314724, 0.333872654))  # its Newcombe
    assert result.significant and result.higher


def test_miettinen_nurminen_matches_cicalc():
    result = ts.sig_test_proportion(56, 70, 48, 80, method="miettinen_nurminen")
    assert result.statistic == approx(2.641323272)


def test_auto_pools_only_for_rare_answers_or_no_unpooled_variance():
    a = Summary.of_proportion([0.3, 0.29, 1, 1, np.nan], 100)
    b = Summary.of_proportion([0.3, 0.29, 0, 1, 0.5], 100)
    assert ts.compare(a, b).test.tolist() == ["Unpooled z", "Pooled z", "Pooled z", "", ""]


@pytest.mark.parametrize("method", ts.TEST_METHODS["proportion"])
@pytest.mark.parametrize("share", [0, 1, np.nan])
def test_no_variance_is_no_test(method, share):
    result = ts.compare(Summary.of_proportion(share, 30), Summary.of_proportion(share, 7), method)
    assert np.isnan(result.p_value) and result.test == ""


def test_fisher():
    # fisher.test on each table
    result = ts.fisher_exact([9, 3, 0, 216], [10, 47, 10, 450], [3, 77, 5, 231], [10, 953, 20, 550])
    assert result.p_value == approx([0.019766611098, 1, 0.140036209, 0.063757908608])
    assert np.sign(result.statistic).tolist() == [1, -1, -1, 1]


@given(st.lists(st.integers(1, 60), min_size=4, max_size=4))
def test_fisher_matches_scipy(table):
    a, b, c, d = table
    expected = stats.fisher_exact([[a, b], [c, d]]).pvalue
    assert ts.sig_test_proportion(a, a + b, c, c + d, method="fisher").p_value == approx(expected)


def test_welch():
    result = ts.sig_test_mean(A, B)  # t.test(a, b)
    assert (result.statistic, result.df) == approx((2.5191669786, 11.892157764))
    assert result.p_value == approx(0.027105603446)
    assert (result.lower, result.upper) == approx((0.27230559171, 3.7848372654))


def test_student_and_cohens_d():
    result = ts.sig_test_mean(A, B, method="student")  # t.test(a, b, var.equal = TRUE)
    assert (result.df, result.p_value) == approx((15, 0.020816844117))
    assert result.effect_size == approx(2.5823588976 * np.sqrt(1 / 10 + 1 / 7))


def test_welch_gives_way_to_student_beside_a_constant_column():
    result = ts.sig_test_mean(A, [6, 6, 6])  # t.test(a, c(6, 6, 6), var.equal = TRUE)
    assert (result.test, result.p_value) == ("Student t", approx(0.10186363797))


@pytest.mark.parametrize("method", ["welch", "student", "permutation"])
@pytest.mark.parametrize("pair", [([0.1] * 3, [0.7] * 4), (A, [5]), (A, [])])
def test_means_without_variance_are_not_tested(method, pair):
    assert not ts.sig_test_mean(*pair, method=method).tested


def test_a_base_below_the_minimum_is_not_tested():
    assert ts.sig_test_mean_summary(9, 1, 30, 5, 1, 30, min_n=30).significant
    result = ts.sig_test_mean_summary(9, 1, 29.9, 5, 1, 30, min_n=30)
    assert (result.tested, result.significant, result.test) == (False, False, "")


def test_nps_is_tested_on_the_variance_of_both_samples_merged():
    first, second = [1] * 50 + [0] * 35 + [-1] * 15, [1] * 60 + [0] * 80 + [-1] * 60
    z = (np.mean(first) - np.mean(second)) / (np.std(first + second) * np.sqrt(1 / 100 + 1 / 200))
    result = ts.sig_test_nps(0.5, 0.15, 100, 0.3, 0.3, 200)
    assert (result.difference, result.statistic) == approx((35, z))
    assert result.upper - 35 == approx(
        195.9964 * np.sqrt(np.var(first) / 100 + np.var(second) / 200)
    )


@pytest.mark.parametrize("method", ["welch", "student", "wincross"])
@pytest.mark.parametrize("first", [(3, 0, 4), (3, 0.5, 4), (2.2, 2, 60)])
def test_a_means_interval_ends_at_zero_at_the_level_of_its_p_value(first, method):
    p = ts.sig_test_mean_summary(*first, 2, 1.42, 100, method=method).p_value
    result = ts.sig_test_mean_summary(*first, 2, 1.42, 100, alpha=p, method=method)
    assert result.lower == approx(0, abs=1e-7)


def test_wincross_keeps_welchs_test_beside_a_constant_column():
    expected = stats.ttest_ind_from_stats(3, 0, 4, 2, 1.42, 100, equal_var=False)
    result = ts.sig_test_mean_summary(3, 0, 4, 2, 1.42, 100, method="wincross")
    assert (result.test, result.p_value) == ("Welch t", approx(expected.pvalue))
    assert result.lower > 0
    assert not ts.sig_test_mean_summary(3, 1, 1.9, 2, 1.42, 100, method="wincross").tested


def test_a_constant_column_gets_students_test_and_students_interval():
    expected = stats.ttest_ind_from_stats(3, 0, 4, 2, 1.42, 100)
    margin = stats.t.isf(0.025, 102) / expected.statistic
    result = ts.sig_test_mean_summary(3, 0, 4, 2, 1.42, 100)
    assert (result.test, result.p_value) == ("Student t", approx(expected.pvalue))
    assert (result.lower, result.upper) == approx((1 - margin, 1 + margin))


@pytest.mark.parametrize(
    ("test", "arguments"),
    [
        (ts.sig_test_proportion, (216, 450, 231, 550)),
        (ts.sig_test_mean_summary, (7.4, 1.5, 120, 6.95, 1.9, 80)),
        (ts.sig_test_mean, (A, [6, 7, 7, 4, 8, 6, 5])),
        (ts.sig_test_nps, (0.5, 0.15, 200, 0.42, 0.2, 200)),
        (ts.sig_test_related, ([5, 4, 4, 5, 3], [4, 4, 3, 3, 3])),
    ],
)
def test_threshold_is_another_name_for_alpha(test, arguments):
    assert test(*arguments, threshold=0.1).significant
    assert not test(*arguments).significant
    assert test(*arguments, threshold=0.1).lower == test(*arguments, alpha=0.1).lower
    with pytest.raises(ValueError, match="another name for alpha"):
        test(*arguments, alpha=0.01, threshold=0.1)


def test_overlap_is_in_points_for_an_nps_and_untested_for_one_column_twice():
    scores, i = np.tile([1, 0, -1, 1, 1], 20), np.arange(100)
    mean, nps = (ts.sig_test_overlap(scores, i < 61, i > 32, None, s) for s in ("mean", "nps"))
    assert (nps.upper, nps.p_value) == approx((100 * mean.upper, mean.p_value))
    assert not ts.sig_test_overlap(scores, i < 61, i < 61).tested


def test_permutation_approaches_full_enumeration():
    both = np.array(B + C, dtype=float)
    picks = np.array([np.isin(range(13), pick) for pick in combinations(range(13), 7)])
    dealt = np.broadcast_to(both, picks.shape)
    t = stats.ttest_ind(
        dealt[picks].reshape(-1, 7), dealt[~picks].reshape(-1, 6), axis=1, equal_var=False
    ).statistic
    result = ts.permutation_test(B, C, iterations=40_000)
    assert result.statistic == approx(t[0])
    assert result.p_value == approx(np.mean(np.abs(t) >= abs(t[0]) - 1e-9), abs=0.01)


def test_permutation_of_large_samples_is_near_welch_and_ignores_the_weights_scale():
    rng = np.random.default_rng(3)
    a, b = rng.integers(1, 6, 400), rng.integers(1, 6, 300)
    w_a, w_b = rng.choice([1, 2], 400), rng.choice([1, 3], 300)
    result = ts.permutation_test(a, b, w_a, w_b, seed=-4)
    assert result.p_value == approx(ts.sig_test_mean(a, b, w_a, w_b).p_value, abs=0.03)
    assert ts.permutation_test(a, b, 1024 * w_a, w_b, seed=-4).p_value == result.p_value


def test_effect_sizes():
    a, b = Summary.of_proportion([0.75, 1], 40), Summary.of_proportion([0.25, 0], 40)
    assert ts.effect_size(a, b) == approx([np.pi / 3, np.pi])
    assert ts.odds_ratio(a, b) == approx([9, np.nan], nan_ok=True)
    assert np.isnan(ts.odds_ratio(means(A), means(B))).all()


def test_chi_square_ignores_an_empty_column():
    result = ts.overall_test(SHARES)  # prop.test(c(15, 30, 52), c(60, 90, 110))
    assert (result.statistic, result.df, result.p_value) == approx(
        (9.1639307502, 2, 0.010234761372)
    )


def test_welch_anova_and_its_fallback():
    welch = ts.overall_test(means(A, B, C))  # oneway.test
    assert (welch.df_within, welch.p_value) == approx((10.152808051, 0.095207437809))
    plain = ts.overall_test(means(A, B, [6] * 6))  # oneway.test(var.equal = TRUE)
    assert (plain.test, plain.p_value) == ("ANOVA", approx(0.015948541462))


def test_an_overall_test_needs_two_columns_and_some_variance():
    rows = [[0.5, np.nan], [np.nan, np.nan], [1, 1]]
    for summary in (Summary.of_proportion(rows, 50), Summary.of_mean(rows, [[1], [1], [0]], 50)):
        assert ts.overall_test(summary).test.tolist() == ["", "", ""]


def test_cochran_armitage():
    # prop.trend.test(c(15, 30, 52), c(60, 90, 110), score = c(1, 2, 6))
    result = ts.trend_test(SHARES, [1, 99, 2, 6])
    assert (result.statistic, result.p_value) == approx((np.sqrt(8.8734120706), 0.0028935381637))
    assert np.isnan(ts.trend_test(SHARES[:3]).p_value)


def test_the_trend_of_means_is_the_linear_by_linear_association():
    # cor(c(a, b, c), wave) * sqrt(n - 1)
    assert ts.trend_test(means(A, B, C)).statistic == approx(-0.22840434437 * np.sqrt(22))


def test_pooled_means_are_those_of_the_merged_sample():
    parts = Summary.of_mean(
        [np.mean(A), 4, np.nan], [np.std(A, ddof=1), np.nan, np.nan], [10, 1, 0]
    )
    merged = ts.pool(parts)
    assert (merged.value, merged.sd, merged.n) == approx(
        (np.mean([*A, 4]), np.std([*A, 4], ddof=1), 11)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.compare(SHARES, means(A)), "one kind, got proportion and mean"),
        (lambda: ts.compare(SHARES, SHARES, "welch"), "method must.*got 'welch'"),
        (lambda: ts.fisher_exact(2.5, 10, 3, 10), "x1 must be a whole number.*got 2.5"),
        (lambda: ts.sig_test_proportion(11, 10, 3, 10), "count1 must.*n1 = 10, got 11"),
        (lambda: ts.sig_test_overlap([1, 2], [1, 1], [1, 0], None, "proportion"), "values.*got 2"),
        (lambda: ts.sig_test_overlap([1, 2], [1, 2], [1, 0]), "in_a must.*got 2"),
        (lambda: ts.permutation_test(A, B, [1]), "weights_a must have the length of values_a"),
        (lambda: ts.sig_test_mean_summary(1, 1, 9, 1, -1, 9), "sd2 must.*got -1"),
        (lambda: ts.sig_test_mean(A, B, weights2=[1]), "weights2 must have the length of vals2"),
        (lambda: ts.sig_test_mean(A, B, method="t"), "method must.*'permutation', got 't'"),
        (lambda: ts.sig_test_nps(50, 10, 99, 0.4, 0.1, 99), "promoters1 must.*got 50"),
        (lambda: ts.sig_test_proportion(1, 10, 3, 10, min_n=-1), "min_n must.*got -1"),
        (lambda: ts.adjust_pvalues([1.5]), "p_values must.*got 1.5"),
        (lambda: ts.trend_test(SHARES, [1, 2]), "scores must be 4 numbers"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
