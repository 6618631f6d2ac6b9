import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import with_settings
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.findings import key_findings
from turas_pipeline.presentation.methods.methodology import methodology, test_footer
from turas_pipeline.presentation.numbers import P_VALUE, Look, show_gap, show_value


def said(report):
    return " ".join(text for section in methodology(report) for text in section.paragraphs)


def found(report):
    return " ".join(finding.text for finding in key_findings(report))


@pytest.mark.parametrize(
    ("look", "value", "text", "code"),
    [
        (Look(0, percent=True), 1 / 8, "13%", "0%"),
        (Look(0), -12.5, "-13", "0"),
        (Look(1, percent=True), 0.0285, "2.9%", "0.0%"),
        (Look(2, sign="+"), 0.5, "+0.50", "+0.00;-0.00;0.00"),
        (Look(2, sign="+"), -0.5, "-0.50", "+0.00;-0.00;0.00"),
        (Look(1, suffix="*"), 12, "12.0*", '0.0"*"'),
        (Look(1, sign="±"), math.nan, "", '"±"0.0'),
        (Look(1), math.inf, "", "0.0"),
        (P_VALUE, 1e-9, "<0.0001", '[<0.0001]"<0.0001";0.0000'),
        (P_VALUE, 0.0312, "0.0312", '[<0.0001]"<0.0001";0.0000'),
    ],
)
def test_a_look_as_text_and_as_a_format(look, value, text, code):
    assert (look.text(value), look.code) == (text, code)


def test_each_statistic_has_its_units():
    assert [show_value(0.25, s, ",") for s in ("proportion", "mean", "nps")] == [
        "25,0%",
        "0,25",
        "0,3",
    ]
    assert show_gap(-0.031, "proportion", sign="+") == "-3.1 points"


def test_findings_come_in_order_of_weight(tracked):
    hole = Notice("Critical", "Question_Failed", "Q9 is missing from this report.", "", "Q9")
    findings = key_findings(replace(tracked, notices=(hole, *tracked.notices)))
    assert [f.tone for f in findings][:5] == ["alarm", "alarm", "change", "difference", "caution"]
    fail, missing, change, difference = (finding.text for finding in findings[:4])
    assert fail.startswith("FAIL: “NPS” (recommend) fell")
    assert missing == hole.message
    assert "The share of “1” on liked rose from" in change
    assert difference.startswith("“Aware” (aware) differs by Region")
    assert difference.index("North") < difference.index("South")
    assert "off its target for North and South" in found(tracked)


def test_a_fail_in_a_column_raises_no_alarm(tracked):
    checks = tracked.checks.assign(verdict=["PASS", "FAIL", "FAIL", "FAIL", ""])
    assert "FAIL" not in found(replace(tracked, checks=checks))


def test_long_lists_are_counted(tracked):
    holes = tuple(Notice("Critical", "Question_Failed", f"Q{k} failed.", "") for k in range(9))
    changes = tracked.changes.assign(direction="Up")
    text = found(
        replace(tracked, notices=holes, checks=pd.concat([tracked.checks] * 7), changes=changes)
    )
    assert text.count("FAIL:") == 5
    assert "7 regression checks fail" in text
    assert "9 critical warnings" in text
    assert "5 of 5 figures on Total changed" in text


def test_a_quiet_wave_says_so(tracker_config):
    report = analyse_wave(tracker_config, "W2")
    text = found(replace(report, comparisons=report.comparisons.assign(adjusted_p=1.0)))
    assert "No figure on Total shows a clear change since W1." in text
    assert "No banner column differs" in text


def test_unadjusted_tests_get_a_caution(tracked):
    report = with_settings(tracked, multiple_comparison_adjust=False)
    assert "chance alone would give about 2." in found(report)  # 5% of 30
    assert "No adjustment" in test_footer(report)


@pytest.mark.parametrize("name", ["plan", "Education"])
def test_the_banners_own_question_or_a_demographic_is_no_finding(tmp_path, name):
    data = {"plan": [1] * 60 + [2] * 60, name: [1] * 60 + [2] * 60}
    rows, banner = [question(name, Categories="1")], [{"Variable": "plan"}]
    report = analyse_wave(write_study(tmp_path, data, rows, Banner=banner))
    assert (report.comparisons["p"] < 0.001).any()
    assert "differs by" not in found(report)


def test_only_the_methods_used_are_described(bare, tracked):
    titles = [section.title for section in methodology(bare)]
    assert titles[2:5] == ["Proportions", "How numbers are shown", "Software and seed"]
    for word in ("Kish", "replicates", "posterior", "Holm", "Dirichlet", "baseline", "Welch"):
        assert word in said(tracked)
        assert word not in said(bare)
    for word in ("Bonferroni", "Benjamini", "BCa", "Taylor", "Clopper"):
        assert word not in said(tracked)
    assert "Random seed: 1 (set in the config)" in said(bare)
    assert f"pandas {pd.__version__}" in said(bare)
    assert test_footer(bare) == "No columns were tested."


@pytest.mark.parametrize(
    ("method", "words"),
    [
        ("wald_cc", "continuity correction"),
        ("wilson", "Wilson interval:"),
        ("agresti_coull", "Agresti-Coull interval:"),
        ("clopper_pearson", "Clopper-Pearson interval:"),
        ("jeffreys", "Jeffreys interval:"),
        ("mid_p", "Mid-p interval:"),
    ],
)
def test_each_interval_has_its_words(tmp_path, bare, method, words):
    config = write_study(
        tmp_path, {"q": [1, 2, 2]}, [question("q", Categories="1", CI_Method=method)]
    )
    assert words in said(analyse_wave(config))
    assert words not in said(bare)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"adjustment_method": "fdr"}, "Benjamini, Y. and Hochberg"),
        ({"adjustment_family": "study"}, "over all tests of the study"),
        ({"bootstrap_method": "bca"}, "(BCa)"),
        ({"uninformed_prior": "jeffreys"}, "a = b = ½"),
        ({"regression_method": "wilson"}, "takes the baseline as exact"),
        ({"difference_method": "jeffreys_perks"}, "Jeffreys-Perks interval"),
        ({"confidence_level": 0.975, "decimal_separator": ","}, "97,5% level"),
    ],
)
def test_the_words_follow_the_settings(tracked, settings, words):
    assert words in said(with_settings(tracked, **settings))
    assert words not in said(tracked)


@pytest.mark.parametrize("method", ["quota", "online_panel", "self_selected"])
def test_a_sample_that_is_not_random_is_worded_honestly(bare, method):
    report = with_settings(bare, sampling_method=method)
    assert "not drawn at random" in found(report)
    assert "not drawn at random" in said(report)
    assert "the population's figure" not in said(report)


def test_a_random_sample_needs_no_caveat(bare):
    assert "assume a random sample" in said(bare)
    assert "random sample" not in said(with_settings(bare, sampling_method="random"))
    assert "Everyone was invited" in said(with_settings(bare, sampling_method="census"))


def test_overlaps_strata_and_priors_are_described_when_used(tmp_path, tracked):
    rng = np.random.default_rng(2)
    data = {name: rng.integers(0, 11, 400) for name in ("q", "score", "age")}
    data |= {"wave": np.repeat(["A", "B"], 200), "site": np.tile([1, 2], 200)}
    rows = [
        question("q", Categories="0-4", Adjust_For="site"),
        question("score", "nps", Run_Credible="Y", Prior_Source="previous_wave"),
    ]
    banner = [{"Variable": "age", "Codes": codes, "Label": codes} for codes in ("0-6", "4-10")]
    config = write_study(tmp_path, data, rows, {"Wave_Variable": "wave"}, Banner=banner)
    text = said(analyse_wave(config))
    for words in ("adjusted for site", "share respondents", "previous wave", "Informed credible"):
        assert words in text
        assert words not in said(tracked)


@pytest.mark.parametrize(
    ("value", "text"), [(0.0004, "0.0%"), (-0.0004, "0.0%"), (0.0005, "+0.1%"), (-0.0005, "-0.1%")]
)
def test_a_change_that_rounds_to_nothing_has_no_sign(value, text):
    assert Look(1, percent=True, sign="+").text(value) == text


def test_an_nps_is_a_finding_unless_its_change_is(tmp_path, tracked):
    config = write_study(tmp_path, {"q": [10] * 60 + [8] * 20 + [0] * 20}, [question("q", "nps")])
    # 1.96 × √((0.8 − 0.4²) / 100) = 0.157
    assert (
        found(analyse_wave(config)) == "The NPS on q is 40.0, with a 95% interval of 24.3 to 55.7."
    )
    assert "result" not in [finding.tone for finding in key_findings(tracked)]


def test_a_pair_in_a_group_that_does_not_differ_overall_is_no_finding(tracked):
    assert "differs by" in found(tracked)
    assert "differs by" not in found(replace(tracked, cells=tracked.cells.assign(group_p=0.3)))


def test_a_score_is_named_before_a_larger_gap_in_one_answer_of_a_list(tmp_path):
    data = {
        "age": [1] * 120 + [2] * 120,
        "school": [1, 1, 1, 2] * 30 + [2, 3] * 60,
        "rating": [1, 3, 5] * 40 + [2, 4, 5] * 40,
    }
    rows = [question("school", Categories="*"), question("rating", "mean")]
    text = found(analyse_wave(write_study(tmp_path, data, rows, Banner=[{"Variable": "age"}])))
    assert text.index("rating") < text.index("school")
