"""Every pair of degenerate cells that a crosstab can hold; a RuntimeWarning fails the test."""

from itertools import product

import numpy as np
import pytest

import turas_stats as ts
from turas_stats import Summary

SIZES = (np.nan, 0, 0.3, 1, 1.0001, 2, 37.5, 5e6)
SHARES = np.array(list(product((np.nan, 0, 1e-7, 0.5, 1), SIZES))).T
MEANS = np.array(list(product((np.nan, -3, 1e12), (np.nan, 0, 1e-9, 1e12), SIZES))).T
SPLITS = ((np.nan, np.nan), (0, 0), (1, 0), (0, 1), (0.5, 0.5), (0.3, 0.1))
SCORES = np.array([(*split, n) for split, n in product(SPLITS, SIZES)]).T
CELLS = [Summary.of_proportion(*SHARES), Summary.of_mean(*MEANS), Summary.of_nps(*SCORES)]
each_statistic = pytest.mark.parametrize("cells", CELLS, ids=lambda cells: cells.statistic)


def assert_sound(p_value, empty):
    assert np.isnan(p_value[empty]).all()
    assert 0 <= np.nanmin(p_value) < np.nanmax(p_value) <= 1


@each_statistic
def test_two_columns(cells):
    a, b = cells[:, None], cells[None, :]
    empty = np.isnan(a.value + b.value)
    for method in set(ts.TEST_METHODS[cells.statistic]) - {"fisher"}:
        result = ts.compare(a, b, method)
        assert_sound(result.p_value, empty)
        assert np.array_equal(result.test == "", np.isnan(result.p_value))
    for figure in (ts.effect_size(a, b), ts.odds_ratio(a, b), ts.difference_limits(a, b).lower):
        assert np.isnan(figure[empty]).all()
        assert not np.isinf(figure).any()


@each_statistic
@pytest.mark.parametrize("method", ts.REGRESSION_METHODS)
@pytest.mark.parametrize("df", [None, 3])
def test_two_waves(cells, method, df):
    cells = cells[~(cells.n > 1000)] if method == "predictive" else cells
    before, now = cells[:, None], cells[None, :]
    check = ts.regression_check(before, now, "rise", method=method, df=df)
    assert_sound(check.p_value, np.isnan(before.value + now.value))
    assert (now.value > before.value)[check.failed].all()
    assert not (check.detectable_change <= 0).any()
    assert not any(np.isinf(figure).any() for figure in vars(check).values())


@each_statistic
def test_three_columns(cells):
    three = cells[np.random.default_rng(0).integers(len(cells.n), size=(5000, 3))]
    filled = np.sum(~np.isnan(three.value), axis=-1)
    assert_sound(ts.overall_test(three).p_value, filled < 2)
    assert_sound(ts.trend_test(three).p_value, filled < 3)


@each_statistic
def test_no_cells_and_no_waves(cells):
    none = cells[:0]
    assert ts.compare(none, none).p_value.shape == (0,)
    assert ts.regression_check(none, none, method="predictive").failed.shape == (0,)
    assert np.isnan(ts.pool(none).value) and np.isnan(ts.trend_test(none).p_value)
