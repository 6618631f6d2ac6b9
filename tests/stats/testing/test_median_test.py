import numpy as np
import pytest
from pytest import approx
from scipy import stats

import turas_stats as ts

RNG = np.random.default_rng(3)
PERSON = np.arange(240)
SPEND = RNG.lognormal(size=240) * np.where(PERSON < 90, 1.5, 1)
WEIGHTS = RNG.lognormal(0, 0.4, 240)


def test_without_ties_it_is_moods_median_test():
    members = [PERSON < 90, (PERSON >= 90) & (PERSON < 200)]
    a, b = (SPEND[inside] for inside in members)
    expected = stats.median_test(a, b, correction=False).pvalue
    for result in (
        ts.compare_medians(SPEND, None, members, 0, 1),
        ts.compare_median_waves(a, None, b, None),
    ):
        assert np.ravel(result.p_value) == approx([expected])
        assert np.ravel(result.difference) == approx([np.median(a) - np.median(b)])
        assert result.agrees


@pytest.mark.parametrize("design", [None, ts.SampleDesign(0 * PERSON, PERSON // 6, np.zeros(1))])
def test_related_columns_are_tested_as_an_nps_of_the_signs(design):
    members = [PERSON < 120, (PERSON >= 60) & (PERSON < 200)]
    common = np.quantile(SPEND[:200], 0.5, weights=WEIGHTS[:200], method="inverted_cdf")
    expected = ts.related_columns(np.sign(SPEND - common), WEIGHTS, members, "nps", design)
    result = ts.compare_medians([SPEND, -SPEND], WEIGHTS, members, 0, 1, design)
    assert result.p_value.ravel() == approx([expected.compare(0, 1).p_value.item()] * 2)


def test_equal_medians_are_no_finding_whatever_the_p_value():
    a, b = np.repeat([1, 3, 5], [5, 55, 40]), np.repeat([1, 3, 5], [40, 55, 5])
    result = ts.compare_median_waves(a, None, b, None)
    assert (result.p_value < 0.001, result.difference, result.agrees) == (True, 0, False)


def test_a_waves_weights_may_be_on_any_scale_or_totalled_by_answer():
    a, b, w_a, w_b = SPEND[:90].round(), SPEND[90:].round(), WEIGHTS[:90], WEIGHTS[90:]
    expected = ts.compare_median_waves(a, w_a, b, w_b).p_value
    assert ts.compare_median_waves(a, 1000 * w_a, b, w_b).p_value == approx(expected)
    distinct, which = np.unique(a, return_inverse=True)
    n = w_a.sum() ** 2 / (w_a @ w_a)
    totalled = ts.compare_median_waves(distinct, np.bincount(which, w_a), b, w_b, n_a=n)
    assert totalled.p_value == approx(expected)


@pytest.mark.parametrize("other", [[], [np.nan], [4, 4]])
def test_an_empty_side_or_no_spread_is_not_tested(other):
    assert np.isnan(ts.compare_median_waves([4, 4, 4], None, other, None).p_value)
    first = np.arange(3 + len(other)) < 3
    result = ts.compare_medians([4, 4, 4, *other], None, [first, ~first], [0, 1], [1, 1])
    assert (result.test.tolist(), result.agrees.any()) == ([["", ""]], False)
