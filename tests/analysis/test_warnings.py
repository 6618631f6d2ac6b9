import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.analysis.samples import (
    WEIGHTED,
    analysed,
    cell,
    counts,
    pair,
    respondents,
    said,
    tracker,
)
from tests.builders import question
from turas_pipeline.presentation.methods import method_tests


def severities(report, kind):
    return {notice.banner_column: notice.severity for notice in said(report, kind)}


def test_small_bases_and_extreme_shares_at_their_edges(tmp_path):
    data = counts(a={1: 10, 2: 19}, b={1: 2, 2: 28}, c={1: 5, 2: 45}, d={1: 46, 2: 4})
    report = analysed(tmp_path, data, [question("q", Categories=1)])
    assert severities(report, "Small_Base") == {"a": "High", "b": "Medium"}
    assert severities(report, "Extreme_Proportion") == {"b": "Medium", "d": "Medium"}
    assert "Wilson" in said(report, "Method_Advice")[0].recommendation
    assert report.cells.small_base.tolist() == [False, True, True, False, False]
    assert report.notices[0].severity == "High"


def test_a_small_base_is_judged_on_the_effective_n(tmp_path):
    data = counts(a={1: 30, 2: 30}).assign(w=[20] * 3 + [1] * 57)
    report = analysed(tmp_path, data, [question("q", Categories=1)], paths=WEIGHTED, banner=())
    assert said(report, "Small_Base")[0].value == pytest.approx(117**2 / 1257)
    assert report.weights.warning[0] == "High DEFF; Extreme weight range; Concentrated weights"
    assert report.weights.top5_share[0] == pytest.approx(60 / 117)
    assert any("Run_Bootstrap" in n.recommendation for n in said(report, "Method_Advice"))


def test_missing_answers_are_counted_apart(tmp_path):
    report = analysed(
        tmp_path,
        counts(a={1: 80, 2: 5, 99: 5, None: 10}),
        [question("q", "mean", Exclude_Codes=99)],
    )
    (notice,) = said(report, "Missing_Data")
    assert (notice.severity, notice.value) == ("Medium", 0.15)
    assert report.rows.loc[0, ["used", "blank", "excluded"]].tolist() == [85, 10, 5]


def test_variability_and_skew(tmp_path):
    data = pd.DataFrame({"spend": [1] * 95 + [200] * 5, "change": [-1] * 95 + [200] * 5})
    report = analysed(tmp_path, data, [question(name, "mean") for name in data], banner=())
    assert [n.question_id for n in said(report, "High_Variability")] == ["spend"]
    assert "skewed" in said(report, "Method_Advice")[0].message


def test_few_detractors(tmp_path):
    report = analysed(tmp_path, counts(a={10: 60, 8: 38, 0: 2}), [question("q", "nps")], banner=())
    assert said(report, "Extreme_NPS")[0].value == pytest.approx(0.02)


def test_standard_errors_that_disagree(tmp_path):
    # Everyone who says yes has a small weight, so Kish's formula overstates the error.
    data = counts(a={1: 200, 2: 200}).assign(w=[0.2] * 200 + [2] * 200)
    report = analysed(
        tmp_path, data, [question("q", Categories=1, Run_Bootstrap="Y")], paths=WEIGHTED
    )
    assert "Standard errors disagree" in cell(report).warning


def test_drift_during_fieldwork(tmp_path):
    data = respondents(800).assign(day=np.arange(800))
    data["rising"] = data.score + data.day / 800
    data["runs"] = np.repeat(np.tile([1, 2], 40), 10)
    rows = [question(name, "mean") for name in ("score", "rising", "runs")]
    report = analysed(tmp_path, data, rows, {"Order_Variable": "day"})
    assert [(n.question_id, "rose" in n.message) for n in said(report, "Fieldwork_Trend")] == [
        ("rising", True)
    ]
    assert "runs" in {n.question_id for n in said(report, "Autocorrelation")} - {"score"}


def test_quota_lights_at_their_edges(tmp_path):
    margins = [
        {"Variable": "g", "Category_Label": label, "Target_Prop": target}
        for label, target in (("a", 0.5), ("b", 0.33), ("c", 0.19))
    ]
    data = counts(a={1: 52}, b={1: 28}, c={1: 20})
    report = analysed(tmp_path, data, [question("q", Categories=1)], Population_Margins=margins)
    assert report.quotas.flag.tolist() == ["AMBER", "RED", "GREEN"]
    assert [n.severity for n in said(report, "Quota_Deviation") if n.value] == ["Medium", "Low"]


@pytest.mark.parametrize(("yes", "warned"), [(7, True), (10, False), (53, True)])
def test_the_rule_of_ten_successes_and_failures(tmp_path, yes, warned):
    data = counts(a={1: yes, 2: 60 - yes})
    report = analysed(tmp_path, data, [question("q", Categories=1)], banner=())
    assert (cell(report).warning == "Consider Wilson") == warned


def test_answers_that_follow_the_weights(tmp_path):
    data = respondents(2000).assign(w=lambda frame: np.where(frame.score > 6.5, 4, 1))
    rows = [question("score", "mean"), question("h", Categories="x")]
    report = analysed(tmp_path, data, rows, paths=WEIGHTED)
    assert [n.question_id for n in report.notices if "Variance_Method" in n.recommendation] == [
        "score"
    ]


def test_a_column_in_few_clusters_has_the_interval_of_its_clusters_means(tmp_path):
    data = respondents(600).assign(site=np.arange(600) // 10)
    data["g"] = np.select([data.site < 3, data.site < 4], ["three", "one"], "most")
    rows, settings = [question("score", "mean")], {"Cluster_Variable": "site"}
    report = analysed(tmp_path, data, rows, settings)
    outside = stats.ttest_1samp(data[:30].groupby("site").score.mean(), 0).confidence_interval()
    assert cell(report, "three")[["lower", "upper"]].tolist() == pytest.approx(outside)
    assert np.isnan([cell(report, "one").lower, pair(report, "most", "one").p]).all()
    assert [n.banner_column for n in said(report, "Few_Clusters")] == ["one"]
    as_in_r = analysed(tmp_path, data, rows, settings | {"Cluster_Correction": "N"})
    assert "Few clusters" in cell(as_in_r, "three").warning
    assert cell(as_in_r, "three").se == cell(report, "three").se


@pytest.mark.parametrize(("method", "warned"), [("two_sample", False), ("fixed_baseline", True)])
def test_a_check_that_takes_its_baseline_as_exact(tmp_path, method, warned):
    rows = [question("yes", Categories=1, Regression_Check="drop")]
    report = tracker(tmp_path, [respondents(), respondents()], rows, {"Regression_Method": method})
    assert any("baseline as exact" in notice.message for notice in report.notices) == warned


@pytest.mark.parametrize(
    ("yes", "test", "doubted"), [(2, "auto", True), (12, "auto", False), (3, "fisher", False)]
)
def test_a_finding_that_rests_on_a_handful(tmp_path, yes, test, doubted):
    data = counts(a={1: yes, 2: 130}, b={2: 600})
    report = analysed(tmp_path, data, [question("q", Categories=1)], {"Proportion_Test": test})
    assert pair(report, "a", "b").p < 0.01
    assert ("rests on few answers" in cell(report, "a").warning) == doubted


def test_the_methodology_says_what_an_adjustment_leaves_out(tmp_path):
    rows = [question("yes", Categories=1, Adjust_For="h"), question("score", "mean")]
    waves = [respondents(100), respondents(100, seed=1)]
    report = tracker(tmp_path, waves, rows, {"Mean_Test": "permutation"})
    assert "not adjusted in this way" in " ".join(method_tests.column_tests(report))
    assert "Welch" in " ".join(method_tests.changes(report))
