"""Outside values are NumPy's quantiles, and SciPy's median test without continuity correction."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.analysis.samples import analysed, cell, counts, pair, said, tracker
from tests.builders import question

MEDIAN = [question("q", "median")]


def spending(seed, shift=0.0):
    rng, group = np.random.default_rng(seed), np.repeat(["a", "b"], 100)
    return pd.DataFrame({"g": group, "q": rng.lognormal(shift + 0.5 * (group == "b")).round(6)})


def test_the_median_has_woodruffs_limits_and_the_median_test(tmp_path):
    data = spending(0)
    report = analysed(tmp_path, data, MEDIAN)
    total, reach = cell(report), stats.t.ppf(0.975, 199) * 0.5 / np.sqrt(200)
    assert total.value == pytest.approx(data.q.median())
    limits = np.quantile(data.q, [0.5 - reach, 0.5 + reach], method="inverted_cdf")
    assert (total.lower, total.upper) == pytest.approx(limits)
    found, (a, b) = pair(report, "a", "b"), (data.q[data.g == g] for g in "ab")
    assert found.p == pytest.approx(stats.median_test(a, b, correction=False).pvalue)
    assert found.difference == pytest.approx(b.median() - a.median())
    assert np.isnan(found.diff_lower)
    assert pair(report, "Total", "b").difference == pytest.approx(b.median() - data.q.median())
    assert cell(report, "b").higher_than == "A"
    assert cell(report, "b").group_p == pytest.approx(found.p)


def test_equal_medians_get_no_letter_and_may_have_equal_limits(tmp_path):
    report = analysed(tmp_path, counts(a={1: 70, 3: 130}, b={3: 130, 5: 70}), MEDIAN)
    assert pair(report, "a", "b").p < 0.001
    assert not report.comparisons.significant.any()
    assert set(report.cells.higher_than) == set(report.cells.vs_total) == {""}
    assert (cell(report).lower, cell(report).upper) == (3, 3)


def test_a_change_in_the_median_against_pooled_waves(tmp_path):
    waves = [spending(1), spending(2), spending(3, shift=0.5)]
    total = tracker(tmp_path, waves, MEDIAN, {"Baseline_Waves": 2}).changes.iloc[0]
    before, now = pd.concat(waves[:2]).q, waves[2].q
    assert (total.baseline_value, total.value) == pytest.approx((before.median(), now.median()))
    assert total.p == pytest.approx(stats.median_test(now, before, correction=False).pvalue)
    assert total.direction == "Up"


def test_what_a_median_cannot_have_is_said(tmp_path):
    rows = [question("q", "median", Run_Bootstrap="Y", Run_Credible="Y", Regression_Check="drop")]
    report = tracker(tmp_path, [spending(1), spending(2)], rows)
    assert report.cells[["boot_lower", "cred_lower"]].isna().all(axis=None)
    assert report.checks.empty
    assert len(said(report, "Config_Check")) == 3


def test_a_change_in_few_clusters_is_judged_by_t_and_one_cluster_is_not_judged(tmp_path):
    sites = np.r_[np.arange(100) // 25, [9] * 100]
    waves = [spending(seed, shift).assign(site=sites) for seed, shift in ((1, 0), (2, 0.5))]
    report = tracker(tmp_path, waves, MEDIAN, {"Cluster_Variable": "site"})
    _, a, b = report.changes.itertuples()
    # With 3 degrees of freedom, even a t of 12 has a p-value above this.
    assert 0.001 < a.p < 1
    assert b.direction == "Too few respondents or clusters"
    assert cell(report, "b").warning == "Under two clusters"
