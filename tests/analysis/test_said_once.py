import numpy as np
import pandas as pd

from tests.analysis.samples import analysed, said
from tests.builders import question

NAMES = [f"q{number}" for number in range(8)]


def survey():
    data = pd.DataFrame({name: np.arange(520) % 3 for name in NAMES})
    return data.assign(g=["small"] * 40 + list("abcd") * 120, asked=np.arange(520) // 4 % 4)


def places(report, kind):
    return [(notice.question_id, notice.banner_column) for notice in said(report, kind)]


def test_a_small_column_is_one_row_and_each_cell_keeps_its_mark(tmp_path):
    report = analysed(tmp_path, survey(), [question(name, Categories="*") for name in NAMES])
    assert places(report, "Small_Base") == [("", "small")]
    assert (said(report, "Small_Base")[0].value, len(said(report, "Low_Power"))) == (40, 1)
    assert set(report.cells.warning[report.cells.banner_column == "small"]) == {"Small base"}


def test_a_question_that_few_were_asked_is_one_row(tmp_path):
    data = survey()[40:].assign(few=np.where(np.arange(480) < 24, 1, np.nan))
    rows = [question(name, Categories="*") for name in NAMES]
    rows[0] |= {"Filter_Variable": "few", "Filter_Values": 1}
    assert places(analysed(tmp_path, data, rows), "Small_Base") == [("q0", "")]


def test_the_same_advice_for_many_questions_is_one_row(tmp_path):
    data = survey()[40:].assign(**{name: np.arange(480) // 4 % 20 == 0 for name in NAMES})
    report = analysed(tmp_path, data, [question(name, Categories="*") for name in NAMES])
    (notice,) = said(report, "Extreme_Proportion")
    assert "80 figures" in notice.message
    assert "8 questions" in notice.message


def test_missing_answers_are_told_once_for_a_question(tmp_path):
    data = survey().assign(q0=lambda frame: frame.q0.mask(frame.asked == 0))
    report = analysed(tmp_path, data, [question("q0", Categories="*"), question("q0", "mean")])
    assert places(report, "Missing_Data") == [("q0", "")]


def with_blanks(most):
    place = np.arange(2000)
    blanks = np.linspace(10, most, len(NAMES))
    return pd.DataFrame(
        {
            name: np.where(place < lost, np.nan, place % 3)
            for name, lost in zip(NAMES, blanks, strict=True)
        }
    ).assign(id=place)


def test_missing_answers_are_told_once_for_a_grid(tmp_path):
    grid = {"QuestionCode": "all", "Variable_Type": "Grid", "Items": ", ".join(NAMES)}
    rows = [question("all", Categories="*"), question("all", "mean")]
    report = analysed(tmp_path, with_blanks(1500), rows, banner=(), Questions=[grid])
    (notice,) = said(report, "Missing_Data")
    assert (notice.question_id, notice.severity, notice.value) == ("all", "Medium", 0.75)
    assert "8 items, up to 75%" in notice.message


def test_a_few_missing_answers_in_many_questions_are_one_row(tmp_path):
    rows = [question(name, "mean") for name in NAMES]
    report = analysed(tmp_path, with_blanks(115), rows, banner=())
    much, slight = said(report, "Missing_Data")
    assert (much.question_id, much.message) == ("q7", "Of 2,000 respondents, 115 left this blank.")
    assert "7 questions, up to 5%" in slight.message


def test_advice_for_many_rows_names_two_questions_by_their_wording(tmp_path):
    data = pd.DataFrame(
        {name: np.where(np.arange(200) < 8, 900, np.arange(200) % 20) for name in NAMES}
    )
    wordings = [{"QuestionCode": "q0", "QuestionText": "Income?"}]
    rows = [question(name, "mean") for name in NAMES]
    report = analysed(tmp_path, data, rows, banner=(), Questions=wordings)
    (notice,) = said(report, "Method_Advice")
    assert notice.message.endswith("8 questions, such as “Income?” and “q1”.")
