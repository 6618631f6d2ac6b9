"""Copies of a wave, and the order that the waves' names show."""

import pytest

from tests.builders import question
from tests.survey.surveys import said, table, typed_config
from turas_pipeline.readers.dates import in_wave_order, shows_order
from turas_pipeline.survey.audit import audit_study


def audited(folder, *names):
    for name in names:
        (folder / f"wave_{name}.csv").write_text(table(Q=[1, 2]))
    return audit_study(typed_config(folder, folder / "wave_{wave}.csv", question("Q", "mean")))


def stacked(folder, waves, settings=None, **sheets):
    data, settings = (
        table(when=waves, Q=range(len(waves))),
        {"Wave_Variable": "when", **(settings or {})},
    )
    return audit_study(
        typed_config(folder, data, question("Q", "mean"), settings=settings, **sheets)
    )


def names(audit):
    return [each.wave.name for each in audit.waves]


@pytest.mark.parametrize(
    "mark",
    [
        " - Copy",
        " - Copy (2)",
        " copy 2",
        " (1)",
        " - Kopie",
        " – kopi",
        "_backup",
        " (conflicted copy)",
    ],
)
def test_a_copy_is_left_out_and_named(tmp_path, mark):
    audit = audited(tmp_path, "2025-Q3", "2025-Q4", f"2025-Q4{mark}")
    assert names(audit) == ["2025-Q3", "2025-Q4"]
    assert f"wave_2025-Q4{mark}.csv is named as a copy of the wave 2025-Q4" in said(audit)


@pytest.mark.parametrize("waves", [["2025 (1)", "2025 (2)"], ["Q4 - Copy"], ["ad_copy", "ad_logo"]])
def test_a_name_that_only_resembles_a_copy_is_a_wave(tmp_path, waves):
    assert names(audited(tmp_path, *waves)) == waves


@pytest.mark.parametrize(
    "ordered",
    [
        ["pre", "post"],
        ["Before", "During", "After"],
        ["baseline", "midline", "endline", "follow-up"],
        ["antes", "después"],
        ["2024 pre", "2024 post", "2025 pre"],
        ["w3 2024", "w4 2024", "w1 2025"],
        ["12-2024", "1-2025"],
        ["spring 2024", "autumn 2025"],
        ["w2", "w10"],
        ["A", "B"],
    ],
)
def test_names_that_show_their_order(ordered):
    assert in_wave_order(ordered[::-1]) == ordered and shows_order(ordered)


@pytest.mark.parametrize(
    "waves",
    [
        ["spring", "autumn"],
        ["spring 2025", "autumn 2025"],
        ["Nov", "Dec", "Jan"],
        ["w4_24", "w1_25"],
        ["01-02-2025", "02-01-2025"],
        ["2025-Q4", "2025-Q4 final"],
    ],
)
def test_names_that_show_none_get_a_high_warning(tmp_path, waves):
    audit = audited(tmp_path, *waves)
    assert len(audit.waves) == len(waves)
    assert said(audit).startswith("High: The waves' names show no order")


def test_options_without_a_display_order_do_not_turn_pre_and_post_round(tmp_path):
    listed = [("QuestionCode", "OptionText"), ("when", "post"), ("when", "pre")]
    assert names(stacked(tmp_path, ["post", "pre"], Options=listed)) == ["pre", "post"]


def test_a_display_order_settles_a_variables_waves(tmp_path):
    assert "with a DisplayOrder" in said(stacked(tmp_path, ["spring", "autumn"]))
    listed = [
        ("QuestionCode", "OptionText", "DisplayOrder"),
        ("when", "spring", 1),
        ("when", "autumn", 2),
    ]
    audit = stacked(tmp_path, ["spring", "autumn"], Options=listed)
    assert (names(audit), said(audit)) == (["spring", "autumn"], "")


def test_a_study_filter_may_remove_whole_waves(tmp_path):
    years = [2021, 2022, 2023, 2023]
    audit = stacked(tmp_path, years, {"Study_Filter": "when > 2021"})
    assert (names(audit), audit.faults) == (["2022", "2023"], [])
    assert "selects nobody" in str(stacked(tmp_path, years, {"Study_Filter": "when > 2030"}).faults)
