"""What the pandera schemas look at, and what they count."""

import pandas as pd
import pandera.pandas as pa
import pyreadstat
import pytest
from pandera.config import config_context

from tests.builders import question
from tests.survey.surveys import repeated, results, study_of, table, typed, warned
from turas_pipeline.errors import InputError, QuestionError
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.schema import respondent_schema

DATA = table(
    age=[30, "old", "old", 50, 60, 70],
    rec=[0, 5, 12, 9, 10, 10],
    tea=[1, 2, 1, 2, 1, -99],
    area=["N", "S", "N", "S", "N", "Nn"],
)
ROWS = [question("age", "mean"), question("rec", "nps"), question("tea", Categories="1")]
SHEETS = {
    "Banner": [{"Variable": "area"}],
    "Options": [("QuestionCode", "OptionText"), ("area", "N"), ("area", "S")],
}


def broken(survey):
    return {
        (r.variable, r.rule, r.severity): r.failures for r in survey.schema_report if r.failures
    }


def test_an_unweighted_study_has_each_variable_checked_and_its_failures_counted(tmp_path):
    survey = typed(tmp_path, DATA, *ROWS, **SHEETS)
    assert broken(survey) == {
        ("age", "is a number", "error"): 2,
        ("rec", "is from 0 to 10", "error"): 1,
        ("tea", "is no code for a missing answer", "warning"): 1,
        ("area", "is a listed answer", "warning"): 1,
    }
    assert ("id", "is unique", 0) in [
        (r.variable, r.rule, r.failures) for r in survey.schema_report
    ]
    assert "area holds 'Nn', which has no option or label" in warned(survey, "tea")


def test_a_bad_column_fails_only_its_own_question(tmp_path):
    survey = typed(tmp_path, DATA, *ROWS)
    for name in ("age", "rec"):
        with pytest.raises(QuestionError, match=f"data.csv: {name} holds"):
            survey.score(name)
    assert results(survey, "tea") == {"": (6, 0.5)}


def test_pandera_sees_each_variable_under_its_own_name(tmp_path, monkeypatch):
    seen, validate = set(), pa.DataFrameSchema.validate

    def watched(schema, frame, **options):
        seen.update(set(schema.columns) & set(frame.columns))
        return validate(schema, frame, **options)

    monkeypatch.setattr(pa.DataFrameSchema, "validate", watched)
    typed(tmp_path, DATA, *ROWS, paths={"Weight_Variable": "rec"}, **SHEETS)
    assert seen >= {"age", "rec", "tea", "area", "id"}


def test_one_variable_may_fill_two_roles(tmp_path):
    study = study_of(tmp_path / "d.csv", settings={"strata_variable": "w", "fpc_variable": "N"})
    schema = respondent_schema(study, Wave("all", tmp_path / "d.csv", "w"))
    assert list(schema.columns) == ["w", "w (stratum)", "N"]


def test_a_project_that_turns_pandera_off_still_gets_the_checks(tmp_path):
    with config_context(validation_enabled=False):
        assert len(broken(typed(tmp_path, DATA, *ROWS))) == 3
        with pytest.raises(InputError, match="'-99' is negative"):
            typed(tmp_path, DATA, *ROWS, paths={"Weight_Variable": "tea"})
        with pytest.raises(InputError, match="no variable 'coffee'"):
            typed(tmp_path, DATA, question("coffee", "mean"))


def test_a_long_column_is_checked_too(tmp_path):
    survey = typed(tmp_path, table(Q=[*range(400), "lots"]), question("Q", "mean"))
    assert broken(survey) == {("Q", "is a number", "error"): 1}


def test_what_only_another_wave_has_is_counted_as_absent(tmp_path):
    (tmp_path / "w1.csv").write_text(table(Q=[1, 2], R=[1, 2]))
    (tmp_path / "w2.csv").write_text(table(Q=[1, 2, 3]))
    rows = question("Q", "mean"), question("R", "mean")
    survey = typed(tmp_path, tmp_path / "w{wave}.csv", *rows)
    assert broken(survey) == {("R", "is in the data", "warning"): 3}
    assert survey.blank_shares == {"Q": 0}


@pytest.mark.parametrize(
    ("answers", "labels", "row", "warning"),
    [
        (
            [*repeated((1, 9), (3, 9), (5, 9)), 55],
            {1: "Low", 5: "High"},
            "mean",
            "runs from 1 to 5",
        ),
        ([*repeated((1, 9), (2, 9)), 3], {1: "Tea", 2: "Cola"}, "proportion", "no option or label"),
        ([*repeated((0, 9), (10, 9)), 4], {0: "Low", 10: "High"}, "proportion", ""),
        ([0, 1, 4, 7, 30], {0: "None", 1: "One"}, "mean", ""),
    ],
    ids=["past the ends", "unlabelled code", "between the ends", "labels that are no ends"],
)
def test_value_labels_give_the_range_and_the_known_codes(tmp_path, answers, labels, row, warning):
    path = tmp_path / "data.sav"
    pyreadstat.write_sav(pd.DataFrame({"Q": answers}), path, variable_value_labels={"Q": labels})
    survey = typed(tmp_path, path, question("Q", row, Categories="*"))
    assert warning in warned(survey) and bool(warned(survey)) is bool(warning)
    assert {base for base, _ in results(survey).values()} == {len(answers)}
