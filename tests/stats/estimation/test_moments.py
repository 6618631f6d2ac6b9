import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from turas_stats.estimation.moments import cell_moments


def sample(seed, n=60):
    rng = np.random.default_rng(seed)
    scores = rng.normal(5, 2, (3, n))
    scores[rng.random(scores.shape) < 0.2] = np.nan
    return scores, rng.lognormal(0, 0.6, n), rng.random((4, n)) < 0.6


@given(st.integers(0, 1000), st.sampled_from([60, 200_000]))
def test_moments_are_numpys_weighted_ones(seed, n):
    scores, weights, members = sample(seed, n if seed < 3 else 60)
    cell = cell_moments(scores, weights, members)[1, 2]
    base = members[2] & ~np.isnan(scores[1])
    y, w = scores[1, base], weights[base]
    assert cell.count == base.sum()
    assert cell.weight_sum == pytest.approx(w.sum())
    assert cell.mean == pytest.approx(np.average(y, weights=w))
    # NumPy's variance with aweights has the same correction, n / (n - 1) on Kish's n.
    assert cell.summary("mean").sd ** 2 == pytest.approx(float(np.cov(y, aweights=w)))


@given(st.integers(0, 1000), st.floats(1e-200, 1e200))
def test_the_weights_scale_changes_nothing(seed, factor):
    scores, weights, members = sample(seed)
    plain, scaled = (cell_moments(scores, w, members) for w in (weights, weights * factor))
    assert scaled.effective_n == pytest.approx(plain.effective_n)
    assert scaled.variance == pytest.approx(plain.variance)


def test_one_answer_has_exactly_no_spread_and_an_empty_cell_is_blank():
    scores = np.array([[0.1, 0.1, 0.1, 7.3, np.nan]])
    members = np.array([[1, 1, 1, 0, 0], [0, 0, 0, 0, 1]], dtype=bool)
    cells = cell_moments(scores, np.array([0.3, 1.7, 2.9, 1, 1]), members)
    assert (cells.mean[0, 0], cells.variance[0, 0]) == (0.1, 0)
    assert cells.count[0, 1] == 0
    assert np.isnan(cells.mean[0, 1])


def test_a_small_spread_far_from_the_other_columns_keeps_its_digits():
    scores = np.array([[1e9 + 1, 1e9 + 2, 1e9 + 3, 0, 0, 0]])
    cells = cell_moments(scores, np.ones(6), np.array([[1, 1, 1, 0, 0, 0]], dtype=bool))
    assert cells.summary("mean").sd[0, 0] == pytest.approx(1, rel=1e-12)


def test_equal_weights_give_the_count_itself():
    weights = np.r_[np.full(30, 1.115648521), 3.3]
    assert cell_moments(np.ones((1, 31)), weights, weights[None] < 2).effective_n.item() == 30


def test_an_nps_recovers_its_classes():
    cells = cell_moments(np.array([[1.0, 1, 0, -1]]), np.array([1.0, 2, 3, 4]), np.ones((1, 4)) > 0)
    nps = cells.summary("nps")[0, 0]
    assert (nps.promoters, nps.detractors, nps.value) == pytest.approx((0.3, 0.4, -10))
