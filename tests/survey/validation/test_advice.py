"""A remedy is offered only on the evidence for it."""

import pandas as pd
import pyreadstat
import pytest

from tests.builders import question
from tests.survey.surveys import repeated, results, table, typed, warned
from turas_pipeline.errors import QuestionError

MEAN, NPS = question("Q", "mean"), question("Q", "nps")


def failure(survey):
    with pytest.raises(QuestionError) as caught:
        survey.score("Q")
    return str(caught.value)


def labelled(folder, answers, labels):
    path = folder / "data.sav"
    pyreadstat.write_sav(pd.DataFrame({"Q": answers}), path, variable_value_labels={"Q": labels})
    return path


@pytest.mark.parametrize("row", [MEAN, NPS], ids=["mean", "nps"])
@pytest.mark.parametrize("answer", ["Extremely likely", "Agree", "5 or more"])
def test_a_point_of_a_scale_is_never_offered_for_exclusion(tmp_path, row, answer):
    said = failure(typed(tmp_path, table(Q=[3, 4, answer]), row))
    assert repr(answer) in said and "OptionValue" in said and "Exclude" not in said


def test_other_text_is_offered_a_score_before_exclusion(tmp_path):
    said = failure(typed(tmp_path, table(Q=[4, 5, "five"]), MEAN))
    assert said.index("'five'") < said.index("Options") < said.index("Exclude_Codes")


def test_a_labelled_point_with_an_odd_code_is_offered_a_score(tmp_path):
    labels = {1: "Strongly disagree", 2: "Disagree", 3: "Neutral", 4: "Agree", 8: "Strongly agree"}
    said = warned(typed(tmp_path, labelled(tmp_path, [1, 2, 3, 4, 8], labels), MEAN))
    assert "counts 'Strongly agree' as 8" in said and "OptionValue" in said
    assert "Exclude" not in said


@pytest.mark.parametrize(
    ("labels", "warning"),
    [
        ({1: "Agree", 2: "Strongly agree", 3: "Disagree"}, "do not follow the order of its labels"),
        ({1: "0", 2: "1", 3: "2"}, "labels its 1 as 0"),
    ],
)
def test_codes_that_are_not_the_scale_keep_their_mean_and_get_a_warning(tmp_path, labels, warning):
    survey = typed(tmp_path, labelled(tmp_path, [1, 2, 3], labels), MEAN)
    assert results(survey) == {"": (3, 2)} and warning in warned(survey)


def test_one_stray_eleven_does_not_shift_the_scale(tmp_path):
    data = table(Q=repeated((5, 20), (8, 30), (9, 20), (10, 30), (11, 1)))
    said = failure(typed(tmp_path, data, NPS))
    assert "1 of 101 answers" in said and "Promoter_Codes" not in said
    survey = typed(tmp_path, data, {**NPS, "Exclude_Codes": "11"})
    assert (results(survey), warned(survey)) == ({"": (100, 0.3)}, "")


def test_many_elevens_and_no_zero_do_and_the_advice_works(tmp_path):
    data = table(Q=repeated((6, 20), (9, 30), (10, 20), (11, 30)))
    assert "Promoter_Codes to 10,11 and Detractor_Codes to 1-7" in failure(
        typed(tmp_path, data, NPS)
    )
    survey = typed(tmp_path, data, {**NPS, "Promoter_Codes": "10,11", "Detractor_Codes": "1-7"})
    assert (results(survey), warned(survey)) == ({"": (100, 0.3)}, "")


@pytest.mark.parametrize(("label", "shifts"), [("10 Extremely likely", True), ("Other", False)])
def test_the_label_of_an_eleven_decides(tmp_path, label, shifts):
    path = labelled(tmp_path, [5, 9, 10, 11, 11], {11: label})
    assert ("coded 1 to 11" in failure(typed(tmp_path, path, NPS))) is shifts


@pytest.mark.parametrize("answers", [[18, 35, 60, 85, 99], [0, 10, 50, 77, 88, 99, 100]])
def test_a_99_among_its_like_is_not_doubted(tmp_path, answers):
    assert warned(typed(tmp_path, table(Q=answers), MEAN)) == ""
