"""Fillers in blank cells and footnotes under tables, as people and R write them."""

import pytest

from tests.builders import question
from tests.config.configs import only_fault, study

HEADER = ("Question_ID", "Statistic_Type", "Categories", "Exclude_Codes", "Run_MOE", "Prior_Mean")


@pytest.mark.parametrize("mark", ["NA", "N/A", "-", "–"])
def test_a_filler_in_every_blank_cell_is_a_blank(tmp_path, mark):
    rows = [HEADER, ("q", "mean", mark, mark, "Y", mark), ("q", "proportion", 1, 9, "Y", mark)]
    found = study(tmp_path, rows, settings={"Min_Base": mark})
    assert [(row.exclude_codes, row.prior_mean) for row in found.rows] == [("", None), ("9", None)]
    assert found.settings.min_base == 0
    assert [mark in notice.message for notice in found.notices] == [True]


def test_na_is_an_answer_where_nothing_shows_it_to_be_a_filler(tmp_path):
    found = study(tmp_path, [question("q", "mean", Exclude_Codes="NA")])
    assert (found.rows[0].exclude_codes, found.notices) == ("NA", ())


def test_na_is_an_answer_in_a_column_that_has_true_blanks(tmp_path):
    rows = [HEADER, ("q", "mean", None, "NA", "Y", "NA"), ("q", "mean", None, None, "Y", "NA")]
    assert [row.exclude_codes for row in study(tmp_path, rows).rows] == ["NA", ""]


@pytest.mark.parametrize(
    "footnote", ["* Agreed with the client on 3 May.", "Source: the questionnaire, version 4"]
)
@pytest.mark.parametrize("gap", [0, 1])
def test_a_footnote_under_a_table_is_no_row(tmp_path, footnote, gap):
    under = [*[()] * gap, (footnote,)]
    found = study(
        tmp_path,
        [HEADER, ("q", "mean"), *under],
        Banner=[("Variable", "Group_Label"), ("q", "Q"), *under],
    )
    assert (len(found.rows), len(found.banner)) == (1, 1)


def test_a_row_that_was_left_unfinished_is_no_footnote(tmp_path):
    assert "Statistic_Type" in only_fault(tmp_path, [HEADER, ("q", "mean"), ("q2", None, 1)])
