import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import with_settings
from turas_pipeline.presentation.findings import key_findings
from turas_pipeline.presentation.methods.methodology import methodology, test_footer
from turas_pipeline.presentation.numbers import (
    COUNT,
    EFFECTIVE_BASE,
    P_VALUE,
    Look,
    show_gap,
    show_value,
)


def said(report):
    return " ".join(text for section in methodology(report) for text in section.paragraphs)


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
        (COUNT, 1234567.5, "1,234,568", "#,##0"),
        (P_VALUE, 1e-9, "<0.0001", '[<0.0001]"<0.0001";0.0000'),
        (P_VALUE, 0.0312, "0.0312", '[<0.0001]"<0.0001";0.0000'),
    ],
)
def test_a_look_as_text_and_as_a_format(look, value, text, code):
    assert (look.text(value), look.code) == (text, code)


def test_beside_a_decimal_comma_thousands_are_set_off_by_a_space():
    assert EFFECTIVE_BASE.text(1234.56, ",") == "1\N{NO-BREAK SPACE}234,6"


@given(st.lists(st.floats()), st.integers(0, 3), st.booleans(), st.sampled_from(".,"))
def test_many_values_read_as_each_does_alone(values, digits, percent, separator):
    look = Look(digits, percent)
    assert look.texts(values, separator) == [look.text(value, separator) for value in values]


def test_each_statistic_has_its_units():
    assert [show_value(0.25, s, ",") for s in ("proportion", "mean", "nps")] == [
        "25,0%",
        "0,25",
        "0,3",
    ]
    assert show_gap(-0.031, "proportion", sign="+") == "-3.1 points"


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
        ({"significance_preset": "wincross"}, "by WinCross's published formulas"),
        ({"min_base_mean": 40}, "An effective base under 40 for means is not tested."),
        ({"confidence_level": 0.975, "decimal_separator": ","}, "97,5% level"),
    ],
)
def test_the_words_follow_the_settings(tracked, settings, words):
    assert words in said(with_settings(tracked, **settings))
    assert words not in said(tracked)


@pytest.mark.parametrize("method", ["quota", "online_panel", "self_selected"])
def test_a_sample_that_is_not_random_is_worded_honestly(bare, method):
    report = with_settings(bare, sampling_method=method)
    assert "not drawn at random" in key_findings(report)[-1].text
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
