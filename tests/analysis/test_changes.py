"""Outside values are SciPy's."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.analysis.samples import cell, counts, respondents, said, tracker
from tests.builders import question

DROP = [question("q", Categories=1, Regression_Check="drop")]
FALLING = [counts(a={1: yes, 2: 400 - yes}) for yes in (240, 220, 180)]


def test_a_change_in_a_mean_is_welchs(tmp_path):
    before, now = respondents(seed=1), respondents(seed=2, shift=0.3)
    report = tracker(tmp_path, [before, now], [question("score", "mean", Regression_Check="rise")])
    total, welch = report.changes.iloc[0], stats.ttest_ind(now.score, before.score, equal_var=False)
    assert (total.p, total.change_lower, total.change_upper) == pytest.approx(
        (welch.pvalue, *welch.confidence_interval())
    )
    assert (total.direction, total.trend, total.baseline_wave) == ("Up", "", "1")
    assert report.checks.verdict[0] == "FAIL"
    assert "clear rise" in report.checks.statement[0]


def test_a_drop_fails_its_check_and_only_total_raises_the_alarm(tmp_path):
    report = tracker(tmp_path, FALLING, DROP, {"Decimal_Separator": ","})
    check = report.checks.iloc[0]
    both_ways = stats.chi2_contingency([[220, 180], [180, 220]], correction=False).pvalue
    assert check.one_sided_p == pytest.approx(both_ways / 2)
    assert check.threshold == pytest.approx(0.55 - stats.norm.ppf(0.95) * np.sqrt(0.25 / 200))
    assert report.checks.verdict.tolist() == ["FAIL", "FAIL"]
    assert "45,0%, against 55,0% in" in check.statement
    assert "about 2 of every thousand" in check.statement
    assert [notice.banner_column for notice in said(report, "Regression")] == ["Total"]
    assert report.changes.trend[0] == "Falling"
    assert report.history.value[report.history.banner_column == "Total"].tolist() == pytest.approx(
        [0.6, 0.55, 0.45]
    )


def test_a_pass_says_what_it_could_have_missed(tmp_path):
    check = tracker(tmp_path, FALLING, DROP, wave="2").checks.iloc[0]
    assert check.verdict == "PASS"
    assert f"less than {100 * check.detectable_change:.1f} points" in check.statement


@pytest.mark.parametrize(
    ("settings", "wave", "baseline", "value"),
    [
        ({"Baseline_Wave": 1}, "3", "1", 0.6),
        ({"Baseline_Waves": 2}, "3", "1, 2", 0.575),
        ({"Baseline_Waves": 5}, "2", "1", 0.6),
    ],
)
def test_fixed_and_rolling_baselines(tmp_path, settings, wave, baseline, value):
    total = tracker(tmp_path, FALLING, DROP, settings, wave).changes.iloc[0]
    assert (total.baseline_wave, total.baseline_value) == (baseline, pytest.approx(value))


@pytest.mark.parametrize(
    ("settings", "wave"), [({}, "1"), ({"Baseline_Wave": 2}, "2"), ({"Baseline_Wave": 3}, "2")]
)
def test_a_wave_without_a_baseline_has_no_changes(tmp_path, settings, wave):
    report = tracker(tmp_path, FALLING, DROP, settings, wave)
    assert report.changes.empty
    assert report.checks.empty


def test_what_one_wave_lacks_is_reported_as_such(tmp_path):
    before = counts(a={1: 30, 2: 30}, gone={1: 30, 2: 30}, small={1: 5, 2: 5}).assign(old=1)
    now = counts(a={1: 30, 2: 30}, new={1: 30, 2: 30}, small={1: 5, 2: 5})
    report = tracker(
        tmp_path, [before, now], [*DROP, question("old", Categories=1)], {"Min_Base": 30}
    )
    directions = report.changes.set_index(["question_id", "banner_column"]).direction
    assert directions["q"].to_dict() == {
        "Total": "No clear change",
        "a": "No clear change",
        "new": "Not in baseline",
        "small": "Below the minimum base",
        "gone": "Not in this wave",
    }
    assert set(directions["old"]) == {"Not in this wave"}
    assert (
        report.checks.set_index("banner_column").statement["new"] == "Not checked: not in baseline."
    )


def test_priors_come_from_each_columns_own_baseline(tmp_path):
    waves = [respondents(seed=seed) for seed in range(3)]
    leaning = {"Run_Credible": "Y", "Prior_Source": "previous_wave"}
    rows = [
        question("yes", Categories=1, **leaning),
        question("score", "mean", **leaning),
        question("rec", "nps", **leaning),
    ]
    report = tracker(tmp_path, waves, rows, {"Prior_Weight": 0.5, "Baseline_Waves": 2})
    before, now = (data[data.g == "c"] for data in (pd.concat(waves[:2]), waves[2]))
    alpha, beta = (0.5 * (before.yes == k).sum() + (now.yes == k).sum() for k in (1, 0))
    assert cell(report, "c").cred_lower == pytest.approx(stats.beta.ppf(0.025, alpha, beta))
    precisions = [0.5 / stats.sem(before.score) ** 2, 1 / stats.sem(now.score) ** 2]
    posterior = np.average([before.score.mean(), now.score.mean()], weights=precisions)
    assert cell(report, "c", 1).cred_mean == pytest.approx(posterior, abs=1e-3)
    points = 100 * ((before.rec > 8) * 1 - (before.rec < 7))
    assert cell(report, "c", 2).prior_sd == pytest.approx(stats.sem(points, ddof=0) / np.sqrt(0.5))

    first = tracker(tmp_path, waves, rows, wave="1")
    assert set(first.cells.prior_type) == {"Uninformed"}
    assert len(said(first, "No_Prior")) == 3


def test_clustered_waves_are_compared_on_their_clusters(tmp_path):
    waves = [respondents(120, seed).assign(site=np.arange(120) // 10) for seed in range(3)]
    rows = [question("score", "mean", Regression_Check="drop"), question("yes", Categories=1)]
    report = tracker(tmp_path, waves, rows, {"Cluster_Variable": "site"})
    before, now = (data.groupby("site").score.mean() for data in waves[1:])
    welch, total = stats.ttest_ind(now, before, equal_var=False), report.changes.iloc[0]
    assert (total.p, total.change_lower, total.change_upper) == pytest.approx(
        (welch.pvalue, *welch.confidence_interval())
    )
    assert report.changes.trend_p.notna().all()


def test_a_column_whose_case_changed_is_the_same_column(tmp_path):
    waves = [counts(female={1: 60, 2: 40}), counts(Female={1: 45, 2: 55})]
    rows = [question("q", Categories=1, Run_Credible="Y", Prior_Source="previous_wave")]
    report = tracker(tmp_path, waves, rows)
    assert report.changes.banner_column.tolist() == ["Total", "Female"]
    assert report.changes.change.tolist() == pytest.approx([-0.15, -0.15])
    assert cell(report, "Female").prior_mean == pytest.approx(0.6)
    assert set(report.history.banner_column) == {"Total", "Female"}


def test_a_watched_answer_that_vanished_fails_as_if_it_had_been_named(tmp_path):
    waves = [counts(a={"Tea": 100, "Cocoa": 40}), counts(a={"Tea": 100, "Milk": 40})]
    rows = [question("q", Categories=each, Regression_Check="drop") for each in ("*", "Cocoa")]
    checks = tracker(tmp_path, waves, rows).checks
    failed = checks[(checks.verdict == "FAIL") & (checks.banner_column == "Total")]
    assert failed.value.tolist() == [0, 0]
    assert failed.one_sided_p.nunique() == 1


def test_a_watched_answer_that_is_new_has_risen_from_nothing(tmp_path):
    waves = [counts(a={"Tea": 100, "Milk": 40}), counts(a={"Tea": 100, "Cocoa": 40})]
    checks = tracker(
        tmp_path, waves, [question("q", Categories="*", Regression_Check="rise")]
    ).checks
    cocoa = checks[checks.description == "Cocoa"].iloc[0]
    assert (cocoa.baseline_value, cocoa.verdict) == (0, "FAIL")


def test_a_pooled_baseline_counts_the_wave_in_which_nobody_gave_the_answer(tmp_path):
    with_cocoa = counts(a={"Tea": 60, "Cocoa": 40})
    waves = [counts(a={"Tea": 100}), with_cocoa, with_cocoa]
    rows = [question("q", Categories="*", Regression_Check="drop")]
    checks = tracker(tmp_path, waves, rows, {"Baseline_Waves": 2}).checks
    assert checks.baseline_value[checks.description == "Cocoa"].tolist() == pytest.approx([0.2] * 2)


@pytest.mark.parametrize(
    ("row", "answers"),
    [
        (question("q", Categories=1, Regression_Check="drop"), {1: 1, 2: 9}),
        (question("q", Categories=2, Regression_Check="rise"), {1: 1, 2: 9}),
        (question("q", "mean", Regression_Check="drop"), {1: 3, 5: 1}),
        (question("q", "nps", Regression_Check="rise"), {0: 1, 10: 9}),
    ],
)
def test_a_threshold_off_the_scale_is_no_pass(tmp_path, row, answers):
    report = tracker(tmp_path, [counts(a=answers)] * 2, [row])
    assert set(report.checks.verdict) == {""}
    assert "no result could fail" in said(report, "Not_Checked")[0].message


def test_changes_say_that_they_are_not_adjusted(tmp_path):
    waves = [respondents(100, seed) for seed in range(2)]
    rows = [question("yes", Categories=1, Adjust_For="h")]
    assert len(said(tracker(tmp_path, waves, rows), "Not_Adjusted")) == 1
    assert not said(tracker(tmp_path, waves, rows, wave="1"), "Not_Adjusted")


def test_a_change_in_nps_stays_within_its_scale(tmp_path):
    waves = [counts(a={10: 9, 0: 1}, b={10: 1, 0: 9})] * 2
    total = tracker(tmp_path, waves, [question("q", "nps")], {"Cluster_Variable": "g"}).changes
    assert (total.change_lower[0], total.change_upper[0]) == (-200, 200)
