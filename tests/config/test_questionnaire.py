"""The Questions and Options sheets, and how they meet a structure file."""

import pytest

from tests.builders import question, write_sheets
from tests.config.configs import faults, only_fault, study, warnings

GRID = {"QuestionCode": "brands", "Variable_Type": "Grid", "Items": 'a, "b, c"'}


def option(code, text, **cells):
    return {"QuestionCode": code, "OptionText": text, **cells}


def structure(folder, **sheets):
    write_sheets(folder / "structure.xlsx", sheets)
    return {"Survey_Structure_File": "structure.xlsx"}


def test_the_config_wins_over_a_structure_file_cell_by_cell(tmp_path):
    paths = structure(
        tmp_path,
        Questions=[{"QuestionCode": "Q", "QuestionText": "Theirs", "Variable_Type": "Rating"}],
        Options=[option("Q", 1, DisplayText="Bad", BoxCategory="Low"), option("Q", 2)],
    )
    info = study(
        tmp_path,
        paths=paths,
        Questions=[{"QuestionCode": "q", "QuestionText": "Ours"}],
        Options=[option("q", 1, DisplayText="Poor"), option("q", 3)],
    ).info("q")
    assert (info.text, info.variable_type) == ("Ours", "rating")
    assert [(o.text, o.display, o.net) for o in info.options] == [
        ("1", "Poor", "Low"),
        ("2", "", ""),
        ("3", "", ""),
    ]


def test_an_item_takes_what_its_grid_says_and_it_does_not(tmp_path):
    found = study(
        tmp_path,
        Questions=[
            GRID | {"Better": "high", "Role": "key", "Base_Filter": "q == 1"},
            {"QuestionCode": "A", "Better": "low", "Base_Filter": "q > 0"},
        ],
        Options=[option("brands", 1, DisplayText="Poor"), option("a", 1, DisplayText="Awful")],
    )
    first, second = (found.info(item) for item in found.info("brands").items)
    assert (first.code, first.better, first.role) == ("A", "low", "key")
    assert (first.base_filter, first.options[0].display) == ("(q == 1) & (q > 0)", "Awful")
    assert (second.code, second.better, second.grid) == ("b, c", "high", "brands")
    assert (second.base_filter, second.options[0].display) == ("q == 1", "Poor")


def test_a_grid_may_number_its_columns(tmp_path):
    rows = [{"QuestionCode": "Q5", "Variable_Type": "Ranking", "Columns": 2}]
    assert study(tmp_path, Questions=rows).info("Q5").items == ("Q5_1", "Q5_2")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([GRID | {"Items": None}], "has no Items"),
        ([GRID | {"Items": "a, a"}], "a is listed twice"),
        ([GRID | {"Items": "a, Brands"}], "one of its own items"),
        ([GRID | {"Items": '"a'}], "Close it"),
        ([GRID | {"Variable_Type": None}], "does not say what they are"),
        ([GRID, GRID | {"QuestionCode": "other"}], "a is an item of brands too"),
        ([GRID, GRID | {"QuestionCode": "outer", "Items": "brands"}], "has Items of its own"),
        ([GRID, GRID | {"Items": "a"}], "described differently in row 2"),
        ([GRID | {"Base_Filter": "q =="}], "filter"),
        ([GRID | {"Role": "kee"}], "key"),
    ],
)
def test_a_bad_question_is_refused_by_its_cell(tmp_path, rows, said):
    fault = only_fault(tmp_path, Questions=rows)
    assert fault.startswith("Questions") and str(len(rows) + 1) in fault.split(":")[0]
    assert said in fault


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([option("q", "Young", Min=35, Max=18)], "Max is below Min"),
        ([option("q", "Young", Max=35), option("q", "Old", Min=30)], "overlaps the one in row 2"),
        ([option("q", 1, DisplayText="A"), option("Q", 1, DisplayText="B")], "differently"),
    ],
)
def test_a_bad_answer_is_refused_by_its_cell(tmp_path, rows, said):
    fault = only_fault(tmp_path, Options=rows)
    assert fault.startswith("Options") and said in fault


def test_bands_may_share_an_end(tmp_path):
    rows = [option("q", "Young", Max=35), option("q", "Old", Min=35)]
    assert [o.is_band for o in study(tmp_path, Options=rows).info("q").options] == [True, True]


def test_a_users_own_sheet_called_questions_is_left_alone(tmp_path):
    (said,) = warnings(tmp_path, Questions=[{"To ask the client": "Which waves?"}])
    assert "no QuestionCode column" in said


def test_compare_items_where_it_can_do_nothing_is_said(tmp_path):
    rows = [question("brands", Categories="*", Compare_Items="Y")]
    (said,) = warnings(tmp_path, rows, Questions=[GRID])
    assert "Compare_Items has no effect" in said


def composites(folder, *rows):
    header = ("CompositeCode", "CalculationType", "SourceQuestions", "Weights", "CompositeLabel")
    questions = [{"QuestionCode": "a", "Variable_Type": "Rating"}]
    return structure(folder, Questions=questions, Composite_Metrics=[header, *rows])


def test_only_the_composites_that_a_study_names_become_variables(tmp_path):
    paths = composites(
        tmp_path, ("IDX", "Mean", "a, b", None, "Index"), ("IDX2", "Sum", "x,y", None, None)
    )
    found = study(tmp_path, [question("idx", "mean")], paths=paths)
    assert [(row.variable, row.formula) for row in found.derived] == [("IDX", "mean(`a`, `b`)")]
    assert found.info("IDX").text == "Index"


def test_a_weighted_composite_needs_a_weight_for_each_question(tmp_path):
    paths = composites(tmp_path, ("IDX", "WeightedMean", "a, b", "1", None))
    (said,) = faults(tmp_path, [question("IDX", "mean")], paths=paths).values()
    assert "needs as many weights" in said
