from itertools import permutations

import numpy as np
import pytest
from pytest import approx

import turas_stats as ts


def test_autocorrelation_matches_r():
    # R 4.2.2: acf(c(7, 8, 6, 9, 7, 8, 10, 5, 7, 9))
    assert ts.lag1_autocorrelation([7, 8, 6, 9, 7, 8, 10, 5, 7, 9]).estimate == approx(
        -0.42941176471
    )


def test_autocorrelation_is_standardised_over_all_orders():
    orders = {tuple(np.isin(range(10), ones)) for ones in permutations(range(10), 4)}
    z = [ts.lag1_autocorrelation(order).statistic for order in orders]
    assert (np.mean(z), np.std(z)) == approx((0, 1))


def test_a_real_trend_and_real_runs_are_found():
    rng = np.random.default_rng(2)
    order = rng.permutation(1000)
    falling = ts.drift_tests(rng.random(1000) < 0.6 - order / 4000, None, order)
    assert falling.trend_z < -3
    runs = ts.drift_tests(rng.normal(size=200)[order // 5] + rng.normal(size=1000), None, order)
    assert runs.autocorrelation == approx(0.4, abs=0.1)
    assert runs.autocorrelation_p < 1e-6


def test_false_alarms_with_tied_days_a_sorted_file_and_late_heavy_weights():
    rng = np.random.default_rng(8)
    p_values = []
    for _ in range(1000):
        day = rng.integers(0, 6, 300)
        answers = np.sort(rng.random(300) < 0.3)
        drift = ts.drift_tests(answers, rng.lognormal(day / 5, 0.5), day)
        p_values.append((drift.trend_p, drift.autocorrelation_p))
    assert np.mean(np.less(p_values, 0.05), axis=0) == approx([0.05, 0.05], abs=0.02)


def test_the_order_of_the_files_rows_does_not_matter():
    rng = np.random.default_rng(4)
    columns = np.array([rng.integers(0, 11, 200), rng.random(200), rng.integers(0, 9, 200)])
    columns[0, 5] = columns[2, 9] = np.nan
    one, other = ts.drift_tests(*columns), ts.drift_tests(*rng.permutation(columns, axis=1))
    assert vars(one) == approx(vars(other))


@pytest.mark.parametrize(
    ("values", "order"),
    [([1] * 20, range(20)), ([0, 1] * 10, [3] * 20), ([0, 1], [1, 2]), ([], [])],
)
def test_nothing_to_test(values, order):
    assert np.isnan(list(vars(ts.drift_tests(values, None, order)).values())).all()


def test_a_rare_answers_autocorrelation_is_not_tested():
    assert np.isnan(ts.lag1_autocorrelation([1, 1] + [0] * 200).p_value)
    assert np.isnan(ts.lag1_autocorrelation([4, 4]).estimate)
