from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import with_settings
from tests.presentation import surveys
from turas_pipeline.errors import Notice
from turas_pipeline.presentation.findings import key_findings
from turas_pipeline.presentation.methods.methodology import test_footer
from turas_pipeline.presentation.model import present

HALVES = [1] * 120 + [2] * 120
LEANING = [1, 1, 1, 2] * 30 + [1, 2, 2, 2] * 30  # 75% of the first half, 25% of the second


def found(report, tone=None):
    return " ".join(each.text for each in key_findings(report) if tone in (None, each.tone))


def test_findings_come_in_order_of_weight(tracked):
    hole = Notice("Critical", "Question_Failed", "Q9 is missing from this report.", "", "Q9")
    findings = key_findings(replace(tracked, notices=(hole, *tracked.notices)))
    assert [f.tone for f in findings][:5] == ["alarm", "alarm", "result", "change", "caution"]
    fail, missing, result, change = (finding.text for finding in findings[:4])
    assert fail.startswith("FAIL: recommend: The Net Promoter Score fell")
    assert missing == hole.message
    assert result.startswith("Aware: ")
    assert "liked: The share who answered “1” rose from" in change
    assert "off its target for North and South" in found(tracked)


def test_a_key_question_leads_and_each_question_is_told_once(shops):
    first, *others = shops.findings
    # 60% ± 1.96 × √(0.6 × 0.4 / 400)
    assert first.text == (
        "How was your visit? 60.0% answered “Good or very good” (95% interval 55.2% to 64.8%)."
    )
    (difference,) = (each for each in others if each.tone == "difference")
    assert difference.text.startswith(
        "Would you recommend us? The Net Promoter Score differs by Age"
    )
    assert difference.text.index("Young") < difference.text.index("Old")


def test_without_key_questions_the_usual_topics_are_taken_or_else_the_first(tmp_path):
    data = dict.fromkeys(("q1", "q2", "q3"), LEANING)
    rows = [question(name, Categories="1") for name in data]
    wordings = ["What is your gender?", "Do you own a dog?", "How satisfied are you?"]
    asked = [surveys.asked(name, text, "") for name, text in zip(data, wordings, strict=True)]
    report = analyse_wave(write_study(tmp_path, data, rows, Questions=asked))
    assert found(report, "result").startswith("How satisfied are you? 50.0%")
    report = analyse_wave(write_study(tmp_path, data, rows[:2], Questions=asked))
    assert found(report, "result").startswith("Do you own a dog? 50.0%")


def test_an_nps_is_told_with_its_interval(tmp_path):
    config = write_study(tmp_path, {"q": [10] * 60 + [8] * 20 + [0] * 20}, [question("q", "nps")])
    # 1.96 × √((0.8 − 0.4²) / 100) = 0.157
    expected = "q: The Net Promoter Score is 40.0 (95% interval 24.3 to 55.7)."
    assert found(analyse_wave(config)) == expected


def test_a_small_base_makes_no_finding(bare):
    assert [finding.tone for finding in key_findings(bare)] == ["caution"]


def test_a_fail_in_a_column_raises_no_alarm(tracked):
    checks = tracked.checks.assign(verdict=["PASS", "FAIL", "FAIL", "FAIL", ""])
    assert "FAIL" not in found(replace(tracked, checks=checks))


def test_long_lists_are_counted(tracked):
    holes = tuple(Notice("Critical", "Question_Failed", f"Q{k} failed.", "") for k in range(9))
    text = found(replace(tracked, notices=holes, checks=pd.concat([tracked.checks] * 7)))
    assert text.count("FAIL:") == 5
    assert "7 regression checks fail" in text
    assert "9 critical warnings" in text


def test_many_changes_are_counted(tmp_path):
    data = {f"q{k}": LEANING for k in range(6)} | {"wave": HALVES}
    rows = [question(f"q{k}", Categories="1") for k in range(6)]
    report = analyse_wave(write_study(tmp_path, data, rows, {"Wave_Variable": "wave"}))
    assert found(report).count(" fell from 75.0% in wave 1 to 25.0%.") == 4
    assert "6 of 6 figures on Total changed" in found(report)


def test_a_quiet_wave_says_so(tracker_config):
    report = analyse_wave(tracker_config, "W2")
    text = found(replace(report, comparisons=report.comparisons.assign(adjusted_p=1.0)))
    assert "No figure on Total shows a clear change since W1." in text
    assert "No banner column differs" in text


def test_unadjusted_tests_get_a_caution(tracked):
    report = with_settings(tracked, multiple_comparison_adjust=False)
    assert "chance alone would give about 2." in found(report)  # 5% of 30
    assert "No adjustment" in test_footer(report)


def differences(folder, data, rows, **sheets):
    """A first question takes the headline, which leaves the others free to differ."""
    data = {"first": [1, 2] * 120, "side": HALVES, **data}
    sheets = {"Banner": [{"Variable": "side"}], **sheets}
    config = write_study(folder, data, [question("first", Categories="1"), *rows], **sheets)
    report = analyse_wave(config)
    assert (report.comparisons["p"] < 0.001).any()
    return report


@pytest.mark.parametrize(
    ("name", "answers", "sheets", "is_news"),
    [
        ("q", LEANING, {}, True),
        ("Education", LEANING, {}, False),
        ("q", LEANING, {"Questions": [{"QuestionCode": "q", "Role": "profile"}]}, False),
        ("Do you [agree/disagree] strongly?", LEANING, {}, False),
        ("copy", HALVES, {}, False),
        (
            "q",
            LEANING,
            {
                "Banner": [{"Variable": "both"}],
                "Derived_Variables": [
                    {"Variable": "both", "When": "q == 1 & side == 1", "Answer": "In"},
                    {"Variable": "both", "Answer": "Out"},
                ],
            },
            False,
        ),
    ],
)
def test_a_profile_question_or_the_banners_own_is_no_finding(
    tmp_path, name, answers, sheets, is_news
):
    report = differences(tmp_path, {name: answers}, [question(name, Categories="1")], **sheets)
    assert bool(found(report, "difference")) == is_news


def test_a_pair_in_a_group_that_does_not_differ_overall_is_no_finding(tmp_path):
    report = differences(tmp_path, {"q": LEANING}, [question("q", Categories="1")])
    assert not found(replace(report, cells=report.cells.assign(group_p=0.3)), "difference")


def test_a_score_is_named_before_a_larger_gap_in_one_answer_of_a_list(tmp_path):
    data = {"pet": [1, 1, 1, 2] * 30 + [2, 3] * 60, "rating": [1, 3, 4] * 40 + [2, 4, 5] * 40}
    rows = [question("pet", Categories="*"), question("rating", "mean")]
    text = found(differences(tmp_path, data, rows), "difference")
    assert text.index("rating") < text.index("pet")


def test_a_long_wording_is_cut_in_the_middle_and_an_items_name_never(tmp_path):
    name = "The shop at the far end of the high street, beside the old station and the new library"
    asked = [
        surveys.asked("g", "Thinking " + "very " * 40 + "hard, is it good?", "Grid", Items="a, b"),
        surveys.item("a", name),
    ]
    data = {"a": LEANING, "b": np.ones(240)}
    report = differences(tmp_path, data, [question("g", Categories="1")], Questions=asked)
    (text,) = (each.text for each in present(report).findings if each.tone == "difference")
    assert "very … very" in text
    assert f"hard, is it good? – {name}" in text


def test_a_result_names_its_largest_difference(tmp_path):
    rows, banner = [question("q", Categories="*")], [{"Variable": "side"}]
    asked = [surveys.asked("q", "Do you cycle?", ""), surveys.asked("side", "Town", "")]
    labels = [*surveys.options("q", ["Yes", "No"]), *surveys.options("side", ["Ely", "Rye"])]
    sheets = {"Banner": banner, "Questions": asked, "Options": labels}
    report = analyse_wave(write_study(tmp_path, {"q": LEANING, "side": HALVES}, rows, **sheets))
    # 1.96 × √(0.25 / 240) = 0.063
    assert found(report) == (
        "Do you cycle? 50.0% answered “Yes” (95% interval 43.7% to 56.3%). It differs by Town, "
        "and is significantly higher for Ely (75.0%) than for Rye (25.0%)."
    )


@pytest.fixture(scope="module")
def leaning(tmp_path_factory):
    rows = [question("q", Categories="1")]
    return differences(tmp_path_factory.mktemp("leaning"), {"q": LEANING}, rows)


def test_a_difference_from_the_rest_is_not_told_as_one_from_total(leaning):
    pairs = leaning.comparisons
    report = replace(leaning, comparisons=pairs[(pairs["base"] == 0) & (pairs["other"] == 2)])
    assert found(report, "difference") == (
        "q: The share who answered “1” is significantly lower for 2 (side) than for everyone else, "
        "at 25.0% against 50.0% overall."
    )


@pytest.mark.parametrize("fields", [{"agrees": False}, {"effect_size": 0.1}])
def test_equal_medians_and_slight_gaps_are_no_finding(leaning, fields):
    assert found(leaning, "difference")
    report = replace(leaning, comparisons=leaning.comparisons.assign(**fields))
    assert not found(report, "difference")


def test_a_difference_that_is_one_in_thousands_of_tests_is_no_finding(leaning):
    pairs = leaning.comparisons
    modest = pairs.assign(
        p=np.maximum(pairs["p"], 0.001), adjusted_p=pairs["adjusted_p"].clip(0.003)
    )
    assert found(replace(leaning, comparisons=modest), "difference")
    # Benjamini and Hochberg: the three real ones have 0.001 × 3,006 / 3, far above 0.05.
    crowd = pd.concat([modest, *[pairs[:3]] * 1000], ignore_index=True)
    assert not found(replace(leaning, comparisons=crowd), "difference")


def test_a_mean_rank_is_never_called_higher(tmp_path):
    data = {"a": LEANING, "b": [3 - rank for rank in LEANING]}
    asked = [surveys.asked("g", "Rank these.", "Ranking", Items="a, b")]
    text = found(
        differences(tmp_path, data, [question("g", "mean")], Questions=asked), "difference"
    )
    assert "further from first for 2 (1.75) than for 1 (1.25)" in text


def test_a_run_of_findings_names_its_base_once(tmp_path):
    data = {"a": LEANING, "b": LEANING[::-1], "seen": [1] * 230 + [2] * 10}
    rows = [question(name, Categories="1", Base_Filter="seen == 1") for name in "ab"]
    first, second = (f.text for f in key_findings(differences(tmp_path, data, rows))[1:3])
    assert first.endswith(" Base: seen is 1.")
    assert second.endswith(" Same base.")


def test_a_routed_grid_is_not_given_the_base_of_one_item(tmp_path):
    data = {"a": LEANING, "b": LEANING[::-1]}
    asked = [surveys.asked("g", "Like it?", "Grid", Items="a, b"), surveys.item("a", "Ash")]
    config = write_study(tmp_path, data, [question("g", Categories="1")], Questions=asked)
    report = analyse_wave(config)
    routed = replace(report, rows=report.rows.assign(base_text=["Knows Ash", "Knows b"]))
    assert found(routed, "result").endswith(" Base: those asked about each item.")


def test_many_blank_weights_are_a_caution(tmp_path):
    data, rows = {"q": LEANING, "w": [1, 1, 1, None] * 60}, [question("q", Categories="1")]
    report = analyse_wave(write_study(tmp_path, data, rows, None, {"Weight_Variable": "w"}))
    assert "leave out 60 respondents whose weight is blank or zero" in found(report, "caution")
