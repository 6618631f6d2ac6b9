"""A row must say which question it answers, wherever it is shown."""

from dataclasses import replace

import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.page.pages import having, parsed, rows, text
from tests.outputs.workbooks import text_of, values, written
from turas_pipeline.presentation.names import brief, plain, row_titles

ASKED = "Think of your last trip.<br>Did you go by <b>train</b>?"
SHOWN = "Think of your last trip. Did you go by train?"


@pytest.fixture(scope="module")
def worded(tmp_path_factory):
    """One variable is named by its wording, and the other has a label."""
    data = {ASKED: [1, 2, 2, 2], "q2": [1, 2, 3, 3]}
    asked = [
        question(ASKED, Categories="1", Description="Yes"),
        question("q2", "mean", Description="Comfort: Mean"),
    ]
    report = analyse_wave(write_study(tmp_path_factory.mktemp("worded"), data, asked))
    labelled = {"wording": ["", "Comfort"]}
    return replace(
        report, rows=report.rows.assign(**labelled), cells=report.cells.assign(**labelled)
    )


@pytest.mark.parametrize("wording", ["Is a<b and c>d?", "Do you like <brand>?", "R&D, or &copy"])
def test_only_markup_is_taken_from_a_wording(wording):
    assert plain(wording) == wording


def test_a_long_title_is_cut_in_the_middle_between_words_if_it_has_any():
    assert brief("word " * 50 + "end").endswith("word … " + "word " * 12 + "end")
    assert brief("語" * 150) == "語" * 65 + " … " + "語" * 65


def test_a_sentence_names_the_question_once(worded):
    assert list(row_titles(worded).values()) == [f"“Yes” ({SHOWN})", "“Mean” (Comfort)"]


def test_the_page_lists_rows_under_their_questions(worded):
    page = parsed(worded)
    (glance,) = having(page, "glance")
    assert [line[0] for line in rows(glance)[1:]] == [SHOWN, "Yes", "q2: Comfort", "Mean"]
    assert "<br>" not in text(page.find(".//main"))


def test_the_workbook_shows_plain_wording_and_keeps_the_variables_name(worded):
    sheets = values(written(worded))
    assert ["See table", SHOWN] in [line[:2] for line in sheets["Summary"]]
    assert {SHOWN, "q2: Comfort", "Mean"} <= {line[0] for line in sheets["Crosstabs"]}
    assert "<br>" not in text_of(sheets["Summary"])
    assert sheets["Proportions_Detail"][1][0] == ASKED
