import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import turas_stats as ts

levels = st.sampled_from([0.8, 0.9, 0.95, 0.99])
shares = st.one_of(st.sampled_from([0.0, 1.0]), st.floats(0, 1))
sizes = st.one_of(st.integers(1, 40), st.floats(1, 5e6))


def small_tables():
    cells = np.array([(x, n) for n in (1, 2, 3, 10) for x in range(n + 1)], dtype=float)
    return cells[:, None, 0], cells[:, None, 1], cells[:, 0], cells[:, 1]


@given(shares, sizes, levels)
def test_limits_are_in_range_and_hold_the_estimate(p, n, level):
    for method in ts.PROPORTION_METHODS:
        interval = ts.proportion_interval(p * n, n, level, method)
        assert 0 <= interval.lower <= p + 1e-9, method
        assert p - 1e-9 <= interval.upper <= 1, method


@given(shares, sizes, levels)
def test_mid_p_lies_inside_clopper_pearson(p, n, level):
    mid, exact = (ts.proportion_interval(p * n, n, level, m) for m in ("mid_p", "clopper_pearson"))
    assert exact.lower - 1e-9 <= mid.lower < mid.upper <= exact.upper + 1e-9


@pytest.mark.parametrize("method", ts.PROPORTION_METHODS)
def test_limits_rise_without_jumps_through_fractional_counts(method):
    interval = ts.proportion_interval(np.linspace(0, 20.5, 2051), 20.5, 0.95, method)
    for limit in (interval.lower, interval.upper):
        assert np.all((np.diff(limit) >= -1e-12) & (np.diff(limit) < 0.011))


@given(shares, sizes, shares, sizes, levels)
def test_swapping_the_groups_mirrors_a_difference(p1, n1, p2, n2, level):
    for method in ts.DIFFERENCE_METHODS:
        one = ts.proportion_difference_interval(p1 * n1, n1, p2 * n2, n2, level, method)
        other = ts.proportion_difference_interval(p2 * n2, n2, p1 * n1, n1, level, method)
        assert -1 <= one.lower <= one.upper <= 1, method
        # The score methods solve a cubic, which loses digits for one respondent against millions.
        slack = 5e-5 if method in ("mee", "miettinen_nurminen") else 1e-7
        assert (one.lower, one.upper) == approx((-other.upper, -other.lower), abs=slack), method


@pytest.mark.parametrize("method", ts.DIFFERENCE_METHODS)
def test_zero_and_full_counts_give_limits_in_range(method):
    interval = ts.proportion_difference_interval(*small_tables(), 0.95, method)
    assert np.all(
        (interval.lower >= -1) & (interval.lower <= interval.upper) & (interval.upper <= 1)
    )


@pytest.mark.parametrize("method", ts.STRATIFIED_METHODS)
def test_zero_and_full_strata_give_limits_in_range(method):
    twice = [np.stack([part, part], axis=-1) for part in np.broadcast_arrays(*small_tables())]
    result = ts.stratified_difference(*twice, method=method)
    assert np.all((result.lower >= -1) & (result.lower <= result.upper) & (result.upper <= 1))


def test_fractional_score_limits_against_a_direct_maximisation():
    x1, n1, x2, n2 = 3.7, 41.3, 0.0, 18.9
    interval = ts.proportion_difference_interval(x1, n1, x2, n2, 0.95, "mee")
    for delta, sign in ((interval.lower, 1), (interval.upper, -1)):
        q = optimize.minimize_scalar(
            lambda q, d=delta: (
                -x1 * np.log(q + d) - (n1 - x1) * np.log1p(-q - d) - n2 * np.log1p(-q)
            ),
            bounds=(max(0, -delta), min(1, 1 - delta)),
            options={"xatol": 1e-12},
        ).x
        se = np.sqrt((q + delta) * (1 - q - delta) / n1 + q * (1 - q) / n2)
        assert (x1 / n1 - delta) / se == approx(sign * stats.norm.ppf(0.975), rel=1e-6)


@pytest.mark.parametrize("method", ts.PROPORTION_METHODS)
def test_empty_cells_are_nan_and_leave_their_neighbours_alone(method):
    interval = ts.proportion_interval([[3, np.nan], [0, 0]], [[10, 10], [0, np.nan]], 0.9, method)
    for part in vars(interval).values():
        assert np.isnan(part).tolist() == [[False, True], [True, True]]
    assert interval.upper[0, 0] == ts.proportion_interval(3, 10, 0.9, method).upper
    assert ts.proportion_interval([], [], 0.9, method).lower.shape == (0,)


@pytest.mark.parametrize("method", ts.DIFFERENCE_METHODS)
def test_a_difference_with_an_empty_side_is_nan(method):
    interval = ts.proportion_difference_interval(
        [3, 1, 0], [10, 1, 0], [2, 0, 2], [9, 0, 9], 0.9, method
    )
    assert np.isnan(interval.lower).tolist() == [False, True, True]


def test_half_width_is_taken_before_clipping():
    interval = ts.proportion_interval(1, 10, 0.95, "wald")
    assert (interval.lower, interval.half_width) == approx((0, 1.959964 * 0.3 / np.sqrt(10)))


def test_t_interval_and_its_degrees_of_freedom():
    interval = ts.t_interval(1, 2, [np.inf, 4.5, 0, -1, np.nan], 0.9)
    assert interval.upper[:2] == approx(
        1 + 2 * np.array([stats.norm.ppf(0.95), stats.t.ppf(0.95, 4.5)])
    )
    assert np.isnan(interval.upper[2:]).all()


def test_strata_that_are_all_zero_give_the_plain_wilson_interval():
    result = ts.stratified_wilson([0, 0, 0], [20, 20, 20])
    assert (result.lower, result.upper) == approx((0, ts.proportion_interval(0, 60).upper))


def test_empty_strata_are_left_out_cell_by_cell():
    x, n = [[9, 7, 0], [9, np.nan, 7], [0, 0, 0]], [[10, 10, 0], [10, np.nan, 10], [0, 0, 0]]
    # cicalc 0.2.0 on the two strata that are filled
    assert ts.stratified_wilson(x, n).lower == approx([0.6178327519] * 2 + [np.nan], nan_ok=True)
    expected = {
        "score": 0.2482899141,
        "summary score": 0.218240964,
        "mantel_haenszel": 0.2953932098,
    }
    for method, lower in expected.items():
        result = ts.stratified_difference(x, n, [3, 2, 2], 10, method=method)
        assert result.lower == approx([lower, lower, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.proportion_interval([1, 11], 10), "x must be between 0 and n = 10, got 11"),
        (lambda: ts.proportion_interval(1, -2), "n must be at least 0, got -2"),
        (lambda: ts.proportion_interval(1, np.inf), "n must be finite, got inf"),
        (lambda: ts.proportion_interval(1, 2, 95), "conf_level must.*got 95"),
        (lambda: ts.proportion_interval(1, 2, method="exact"), "method must.*got 'exact'"),
        (lambda: ts.proportion_difference_interval(1, 2, -1, 2), "x2 must.*got -1"),
        (lambda: ts.t_interval(1, -1, 5), "se must be at least 0, got -1"),
        (lambda: ts.Summary.of_proportion(45, 100), "p must be between 0 and 1, got 45"),
        (lambda: ts.Summary.of_nps(0.7, 0.5, 100), r"promoters \+ detractors must.*got 1.2"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
