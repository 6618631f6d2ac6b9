import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import turas_stats as ts

P = [0.01, 0.04, 0.03, 0.005, 0.2, 0.04, np.nan]


@pytest.mark.parametrize(
    ("method", "expected"),
    [  # p.adjust in R 4.2.2
        ("Bonferroni", [0.06, 0.24, 0.18, 0.03, 1, 0.24, np.nan]),
        ("holm", [0.05, 0.12, 0.12, 0.03, 0.2, 0.12, np.nan]),
        ("BH", [0.03, 0.048, 0.048, 0.03, 0.2, 0.048, np.nan]),
        ("none", P),
    ],
)
def test_adjustments(method, expected):
    table = ts.adjust_pvalues(P, method, alpha=0.045)
    assert table.adjusted_p.tolist() == approx(expected, nan_ok=True)
    assert table.significant_adjusted.tolist() == [p < 0.045 for p in expected]
    assert table.significant_original.sum() == 5


@given(st.lists(st.tuples(st.floats(0, 1), st.integers(-2, 2)), max_size=30))
def test_families_are_adjusted_apart(tests):
    p, family = np.reshape(tests, (-1, 2)).T
    for label in set(family):
        own = family == label
        assert ts.adjust(p, "fdr", family)[own] == approx(stats.false_discovery_control(p[own]))
        assert np.array_equal(ts.adjust(p, "holm", family)[own], ts.adjust(p[own], "holm"))


def test_tiny_p_values_keep_their_digits_in_a_late_family():
    adjusted = ts.adjust([0.5] * 999 + [1e-200, 3e-200], "holm", [*range(1000), 999])
    assert adjusted[-2:].tolist() == [2e-200, 3e-200]


def test_nothing_tested_is_nothing_adjusted():
    assert np.isnan(ts.adjust([[np.nan], [np.nan]], "fdr")).all()


def test_family_wise_error_rate():
    assert ts.family_wise_error_rate([0, 10], 0.01) == approx(stats.binom.sf(0, [0, 10], 0.01))


def test_impossible_arguments_are_named():
    with pytest.raises(ValueError, match=r"p must be between 0 and 1, got 1\.2"):
        ts.adjust([1.2])
    with pytest.raises(ValueError, match="families must have the length of p"):
        ts.adjust([0.1, 0.2], "holm", [1])
