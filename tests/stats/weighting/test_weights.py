import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import turas_stats as ts


@given(st.lists(st.floats(0.01, 100), min_size=1, max_size=50), st.sampled_from([1e-200, 1, 1e200]))
def test_effective_n_is_kishs_at_any_scale(weights, scale):
    w = np.array(weights)
    result = ts.weight_diagnostics([*(w * scale), 0, np.nan])
    assert (result.actual_n, result.effective_n) == approx((w.size, w.sum() ** 2 / (w @ w)))
    assert result.deff == approx(1 + result.weight_cv**2)


@pytest.mark.parametrize(
    ("heavy", "share", "grade"),
    [(1, 3 / 60, "LOW"), (4, 12 / 69, "MODERATE"), (7, 21 / 78, "HIGH")],
)
def test_concentration_of_the_three_heaviest_in_sixty(heavy, share, grade):
    result = ts.weight_diagnostics([heavy] * 3 + [1] * 57)
    assert (result.top5_share, result.concentration) == (approx(share), grade)


def test_no_weights_give_blanks():
    result = ts.weight_diagnostics([])
    assert (result.actual_n, result.concentration) == (0, "")
    assert np.isnan(result.effective_n)


def test_a_row_for_each_group_with_its_warnings():
    survey = pd.DataFrame(
        {"w": [1, 1, 1, 1, 1, 21, 0, 5], "g": ["b", "b", "a", "a", "a", "a", "c", None]},
        index=[7] * 8,
    )
    table = ts.calculate_effective_n(survey, "w", "g").set_index("group_value")
    assert table.effective_n.tolist() == approx([24**2 / 444, 2, np.nan], nan_ok=True)
    assert "halves" in table.warning["a"] and "Extreme" in table.warning["a"]
    assert table.warning["b"] == ""
    assert ts.calculate_effective_n(survey).effective_n.tolist() == [8]
    with pytest.raises(ValueError, match="weight_var must name a column of data, got 'wt'"):
        ts.calculate_effective_n(survey, "wt")


def test_effective_n_under_intraclass_correlation_is_that_of_the_covariance_matrix():
    covariance = np.kron(np.eye(5), 0.8 * np.eye(4) + 0.2)
    assert ts.effective_n_icc(20, 0.2, cluster_size=4) == approx(1 / covariance.mean())
    assert ts.effective_n_icc(100, [0, 1]) == approx([100, 1])
    with pytest.raises(ValueError, match=r"icc must.*got -0\.5"):
        ts.effective_n_icc(100, -0.5)
