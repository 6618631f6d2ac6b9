"""The outputs draw one model, so they cannot disagree."""

from dataclasses import replace

import numpy as np

from tests.builders import analyse_wave, question, write_study
from tests.outputs.page.pages import parsed
from tests.outputs.workbooks import table, text_of, values, written
from turas_pipeline.presentation.model import present


def dashes(report):
    """How many figures the workbook and the page each mark as not tested."""
    lines = [line[1:] for line in values(written(report))["Crosstabs"]]
    on_page = parsed(report).findall(".//*[@aria-label='not tested']")
    return text_of(lines).count("–"), len(on_page)


def test_with_column_tests_off_no_output_marks_a_figure_as_not_tested(tmp_path):
    data = {"q": [1, 2] * 40, "side": [1] * 40 + [2] * 40}
    rows, banner = [question("q", Categories="1")], [{"Variable": "side"}]
    off = {"Compare_Within_Group": "N", "Compare_To_Total": "N"}
    report = analyse_wave(write_study(tmp_path, data, rows, off, Banner=banner))
    assert dashes(report) == (0, 0)
    assert present(report).test_footer == "No columns were tested."


def test_with_column_tests_on_every_output_marks_the_same_figures(tracked):
    assert dashes(tracked) == (5, 5)  # the empty column of each row


def test_a_small_fall_is_told_with_the_digits_that_show_it(tmp_path):
    noise = np.linspace(-0.01, 0.01, 200)
    data = {"wave": np.repeat(["A", "B"], 200), "rate": np.r_[0.0405 + noise, 0.0375 + noise]}
    rows = [question("rate", "mean", Regression_Check="drop")]
    report = analyse_wave(write_study(tmp_path, data, rows, {"Wave_Variable": "wave"}))
    sheets = values(written(report))
    statement = table(sheets["Regression_Checks"])[0]["Statement"][0]
    assert statement.startswith("The result is 0.0375, against 0.0405 in A.")
    assert "fell from 0.0405 in A to 0.0375" in text_of(sheets["Summary"])
    assert present(report).alarms == [f"rate: {statement}"]


def test_a_design_without_degrees_of_freedom_still_shows_effective_bases(bare):
    assert not present(bare).shows_effective_base
    assert present(replace(bare, profile=replace(bare.profile, design_df=0.0))).shows_effective_base


def test_the_frames_are_the_sheets(tracked, tracked_book):
    sheet, _ = table(values(tracked_book)["NPS_Detail"])
    frame = present(tracked).frames()["NPS_Detail"]
    assert list(frame) == list(sheet)
    assert frame["Base_n"].tolist() == sheet["Base_n"].tolist()
