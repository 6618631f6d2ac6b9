import pytest

from tests.survey.surveys import load, refusal, said, save, share, study_of, table
from turas_pipeline.config.study import DerivedRow, Margin
from turas_pipeline.config.values.origin import Origin
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.waves import find_waves

DATA = table(
    Q=[1, 1, 2, 2, 1],
    sex=["F", "F", "F", "M", "M"],
    age=[1, 1, 2, 2, 3],
    start=[1, 2, 1, 3, 3],
    key=["007", "008", "009", "010", None],
)
SEX = [("sex", "F", 0.5), ("sex", "M", 0.5)]


def margins(*rows):
    found = []
    for number, (variable, code, target, *wave) in enumerate(rows, start=2):
        cells = {"variable": "A", "category_label": "B", "category_code": "C", "target_prop": "D"}
        places = {name: f"{letter}{number}" for name, letter in cells.items()}
        found.append(
            Margin(
                variable=variable,
                category_label=code,
                category_code=code,
                target_prop=target,
                origin=Origin("config.xlsx", "Population_Margins", number, places),
                **dict(zip(["wave"], wave, strict=False)),
            )
        )
    return found


def rim(*rows, **settings):
    return {"margins": margins(*rows), "settings": {"weighting": "rim", **settings}}


def test_the_weights_and_their_summary(tmp_path):
    survey = load(tmp_path, DATA, weight_variable="start", **rim(*SEX, max_weight_factor=1.25))
    assert survey.weighted
    assert survey.weights == pytest.approx([1.25, 2.5, 1.25, 2.5, 2.5])
    summary, women = survey.rim.summary, survey.rim.summary.targets[0]
    assert summary.efficiency == pytest.approx(100 / 21.875 / 5)
    assert (summary.at_min, summary.at_max, women.at_max) == (0, 3, 3)
    assert (women.unweighted, women.before, women.after) == pytest.approx((0.6, 0.4, 0.5))
    assert survey.rim.respondent_table() is None


def test_each_respondents_weight_stands_beside_their_id_as_typed(tmp_path):
    found = load(tmp_path, DATA, **rim(*SEX, respondent_id="key")).rim.respondent_table()
    assert found["key"].tolist() == ["007", "008", "009", "010", ""]
    assert found["Rim_Weight"].tolist() == pytest.approx([5 / 6] * 3 + [1.25] * 2)


def test_nested_merged_and_derived_categories(tmp_path):
    nested = [("sex, age", "F_1", 0.2), ("sex, age", "F_2", 0.2), ("sex, age", "M_2-3", 0.6)]
    assert load(tmp_path, DATA, **rim(*nested)).weights == pytest.approx([0.5, 0.5, 1, 1.5, 1.5])
    derived = [
        DerivedRow(variable="band", when="age == 3", answer="Old"),
        DerivedRow(variable="band", answer="Young"),
    ]
    parts = rim(("band", "Old", 0.6), ("band", "Young", 0.4))
    assert load(tmp_path, DATA, derived=derived, **parts).weights[-1] == pytest.approx(3)


def test_blanks_keep_their_share_with_a_warning(tmp_path):
    survey = load(tmp_path, table(Q=[1] * 4, sex=["F", "F", "M", None]), **rim(*SEX))
    assert survey.weights == pytest.approx([0.75, 0.75, 1.5, 1])
    assert "1 of 4 respondents have no answer to sex" in said(survey)


def test_only_a_design_variance_knows_of_the_raking(tmp_path):
    assert load(tmp_path, DATA, **rim(*SEX)).design is None
    assert load(tmp_path, DATA, **rim(*SEX, variance_method="design")).design.calibration


def test_the_study_filter_comes_before_raking_and_the_report_filter_after(tmp_path):
    survey = load(tmp_path, DATA, **rim(*SEX, study_filter="age < 3", report_filter='sex == "F"'))
    assert survey.weights[survey.banner.members[0]] == pytest.approx([2 / 3] * 3)


def test_a_waves_own_targets_replace_the_general_ones(tmp_path):
    parts = rim(*SEX, ("sex", "F", 0.25, "2"), ("sex", "M", 0.75, "2"), wave_variable="Q")
    study = study_of(save(tmp_path, DATA), share("sex", "F"), **parts)
    first, second = (load_survey(study, wave).weights for wave in find_waves(study))
    assert first == pytest.approx([0.75, 0.75, 1.5])
    assert second == pytest.approx([0.5, 1.5])


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (rim(), "Population_Margins has no targets"),
        (rim(("sex", "F", 0.5), ("sex", "M", 0.4)), "!D2: The targets of sex add up to 90%"),
        (rim(("sex", "F", 1)), "!A2: sex has no target for 'M', which 2 of the sample"),
        (rim(("sex", "F", 0.5), ("sex", "Male", 0.5)), "!C3: sex has no target for 'M'"),
        (rim(("sex,age", "F_1", 1)), "no target for 'F_2', 'M_2', 'M_3'"),
        (rim(*SEX, ("sex", "X", 0.001)), "!C4: sex 'X' has a target, but nobody"),
        (
            rim(("age", "1-2", 0.5), ("age", "2-3", 0.5)),
            "!C3: '2-3' and '1-2' (row 2) of age share",
        ),
        (rim(("sexe", "F", 1)), "!A2: data.csv has no variable 'sexe'"),
        (rim(*SEX, ("age", "1", 0.6), ("age", "2-3", 0.4)), "conflict. Everyone whose"),
        (rim(*SEX, max_weight_factor=1.1), "Max_Weight_Factor is too tight"),
        (rim(*SEX, min_weight_factor=0.9), "Min_Weight_Factor is too tight"),
    ],
)
def test_bad_targets_are_refused_by_their_cell(tmp_path, parts, words):
    assert words in refusal(tmp_path, DATA, share(), **parts)
