import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import turas_stats as ts


@given(st.lists(st.tuples(st.integers(-9, 9), st.integers(1, 4)), min_size=1, max_size=30))
def test_whole_weights_give_numpys_median_of_the_repeated_answers(answers):
    values, counts = np.transpose(answers)
    expected = np.median(np.repeat(values, counts))
    assert ts.weighted_medians(values, 0.1 * counts).value.item() == expected


def test_the_limits_are_numpys_weighted_quantiles_in_every_row_and_column():
    rng = np.random.default_rng(1)
    values = np.where(rng.random((3, 300)) < 0.2, np.nan, rng.lognormal(size=(3, 300)))
    weights, members = rng.lognormal(size=300), rng.random((4, 300)) < 0.5
    found = ts.weighted_medians(values, weights, members, conf_level=0.9)
    for row, column in np.ndindex(3, 4):
        base = members[column] & ~np.isnan(values[row])
        y, w = values[row, base], weights[base]
        n = w.sum() ** 2 / (w @ w)
        shares = 0.5 + stats.t.ppf([0.05, 0.5, 0.95], n - 1) * 0.5 / np.sqrt(n)
        expected = np.quantile(y, shares, weights=w, method="inverted_cdf")
        assert [part[row, column] for part in (found.lower, found.value, found.upper)] == [
            *expected
        ]


@pytest.mark.parametrize(("values", "median"), [([], np.nan), ([np.nan], np.nan), (range(5), 2)])
def test_too_few_answers_give_no_limits(values, median):
    found = ts.weighted_medians(values)
    assert found.value.item() == approx(median, nan_ok=True)
    assert np.isnan([found.lower, found.upper]).all()


def test_an_empty_column_is_blank_and_tied_answers_may_give_no_width():
    found = ts.weighted_medians([1] * 10 + [3] * 80 + [5] * 10, None, [[1] * 100, [0] * 100])
    assert np.ravel([found.lower, found.upper]) == approx([3, np.nan, 3, np.nan], nan_ok=True)


def test_in_clusters_the_limits_rest_on_the_share_at_or_below_the_median():
    rng, cluster = np.random.default_rng(2), np.arange(200) // 10
    values = rng.normal(size=20)[cluster] + rng.normal(size=200)
    design = ts.SampleDesign(0 * cluster, cluster, np.zeros(1))
    found = ts.weighted_medians(values, design=design)
    se = stats.sem((values <= np.median(values)).reshape(20, 10).mean(axis=1))
    expected = np.quantile(values, stats.t.interval(0.95, 19, 0.5, se), method="inverted_cdf")
    assert (found.lower.item(), found.upper.item()) == tuple(expected)
    assert found.effective_n.item() == approx(0.25 / se**2)
