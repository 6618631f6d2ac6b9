import pytest

from tests.builders import question
from tests.config.configs import MEAN, faults, only_fault, study, turas_files
from turas_pipeline.config.loader import load_study
from turas_pipeline.config.study import Option


def options(code, *answers, **cells):
    return [{"QuestionCode": code, "OptionText": answer, **cells} for answer in answers]


@pytest.mark.parametrize(
    ("own", "crosstab", "expected"),
    [
        ({}, {}, (0.05, 0, 50, "auto", "none")),
        ({"Confidence_Level": 0.99}, {}, (0.01, 0, 50, "auto", "none")),
        ({}, {"alpha": "0.2", "significance_min_base": "20"}, (0.2, 20, 50, "auto", "none")),
        (
            {"Significance_Preset": "WinCross"},
            {"alpha": 0.2, "significance_min_base": 20},
            (0.1, 0, 10, "unpooled", "none"),
        ),
        ({"Significance_Preset": "conservative"}, {}, (0.05, 5, 30, "unpooled", "bonferroni")),
        (
            {
                "Significance_Preset": "conservative",
                "Significance_Level": 99,
                "Min_Base": 0,
                "adjustment_method": "None",
            },
            {"alpha": 0.2},
            (0.01, 0, 30, "unpooled", "none"),
        ),
    ],
)
def test_precedence_of_the_test_settings(tmp_path, own, crosstab, expected):
    s = study(tmp_path, settings=own, paths=turas_files(tmp_path, settings=crosstab)).settings
    assert (
        s.significance_level,
        s.min_base,
        s.small_base_warning,
        s.proportion_test,
        s.adjustment,
    ) == expected
    assert s.confidence_level == own.get("Confidence_Level", 0.95)


@pytest.mark.parametrize(
    ("own", "crosstab", "weight", "file"),
    [
        ("own", {"apply_weighting": False}, "own", "confidence_config.xlsx"),
        (None, {"apply_weighting": "TRUE", "weight_variable": "tabs"}, "tabs", "tabs.xlsx"),
        (
            None,
            {"apply_weighting": "FALSE", "weight_variable": "tabs"},
            None,
            "confidence_config.xlsx",
        ),
        (None, {}, "project", "structure.xlsx"),
    ],
)
def test_precedence_of_the_weight(tmp_path, own, crosstab, weight, file):
    paths = turas_files(tmp_path, settings=crosstab, project={"default_weight": "project"})
    read = study(tmp_path, paths=paths | {"Weight_Variable": own})
    assert (read.weight_variable, read.fault("weight_variable", "", "").file) == (weight, file)


def test_the_crosstab_banner_and_its_replacement(tmp_path):
    selection = [
        {"QuestionCode": "last", "UseBanner": "Y"},
        {"QuestionCode": "age", "UseBanner": "Y", "DisplayOrder": 10, "BannerBoxCategory": "Y"},
        {"QuestionCode": "sex", "UseBanner": "Y", "DisplayOrder": "2", "BannerLabel": "Gender"},
        {"QuestionCode": "Total", "UseBanner": "Y", "DisplayOrder": 1},
        {"QuestionCode": "q", "UseBanner": "N"},
        {"UseBanner": "N"},
    ]
    paths = turas_files(tmp_path, selection=selection)
    assert [(b.variable, b.group_label, b.by_net) for b in study(tmp_path, paths=paths).banner] == [
        ("sex", "Gender", False), ("age", "", True), ("last", "", False),
    ]  # fmt: skip
    assert [
        b.variable for b in study(tmp_path, paths=paths, Banner=[{"Variable": "x"}]).banner
    ] == ["x"]


def test_options_belong_to_their_question(tmp_path):
    paths = turas_files(
        tmp_path,
        [("m", "Multi Mention"), ("q", "Likert"), ("q_2", "Single_Mention")],
        options("m_1", "TV", ShowInOutput="N")
        + options("q", "Agree", OptionValue="NA", Index_Weight=100, BoxCategory="Top")
        + options("q_2", 1.0, None, OptionValue=0, Index_Weight=5),
    )
    read = study(tmp_path, paths=paths)
    assert read.info(" M ").variable_type == "multi_mention"
    assert read.info("m").options == (Option("m_1", "TV", shown=False),)
    assert read.info("q").options == (Option("q", "Agree", net="Top", score=100),)
    assert read.info("q_2").options == (Option("q_2", "1", score=0),)


def test_only_the_base_filters_in_use_must_parse(tmp_path):
    def paths(*filters):
        rows = [{"QuestionCode": code, "BaseFilter": text} for code, text in filters]
        return turas_files(tmp_path, selection=rows)

    read = study(tmp_path, paths=paths(("Q", "a == 1"), ("other", "rowSums(x)")))
    assert read.info("q").base_filter == "a == 1"
    assert "Selection!B2: The filter cannot" in only_fault(tmp_path, paths=paths(("q", "a ==")))
    assert "another BaseFilter" in only_fault(tmp_path, paths=paths(("q", "a > 1"), ("q", "a > 2")))


def test_faults_in_the_turas_files_are_placed(tmp_path):
    paths = turas_files(tmp_path, [("q", "Rating"), ("q", "NPS")], options("q", 1, OptionValue="x"))
    assert set(faults(tmp_path, paths=paths)) == {"Questions!A3", "Options!C2"}
    swapped = {"crosstab_config_file": "tabs/structure.xlsx"}
    assert "no Settings sheet" in only_fault(tmp_path, paths=swapped)


def crosstab_study(folder, typed, **settings):
    types = {
        "pick": "Single_Response",
        "q": "Rating",
        "words": "Likert",
        "rec": "NPS",
        "age": "Numeric",
        "why": "Open_End",
    }
    answers = (
        options("q", 1, 2)
        + options("q", 3, 4, BoxCategory="Top 2")
        + options("words", "Agree")
        + options("rec", "Don't know, sorry", ExcludeFromIndex="Y")
    )
    selection = [{"QuestionCode": code, "Include": "Y"} for code in (*types, "ghost", "q")]
    selection.append({"QuestionCode": "left_out", "Include": "N"})
    paths = turas_files(folder, types.items(), answers, selection)
    return study(folder, typed, {"Questions_From_Crosstab": "Y", **settings}, paths)


def test_questions_from_the_crosstab(tmp_path):
    read = crosstab_study(tmp_path, [])
    assert [(row.question_id, row.categories or row.statistic_type) for row in read.rows] == [
        ("pick", "*"), ("q", "*"), ("q", "mean"), ("words", "*"), ("rec", "*"), ("rec", "nps"),
        ("age", "mean"),
    ]  # fmt: skip
    assert read.questions["rec"][1].exclude_codes == '"Don\'t know, sorry"'
    assert [notice.message for notice in read.notices] == [
        "Selection!A7: why was not added, because its type is open_end.",
        "Selection!A8: ghost was not added, because the structure file gives it no type.",
    ]


@pytest.mark.parametrize(
    ("typed", "added"),
    [
        ([MEAN], ["*"]),
        ([MEAN | {"Base_Filter": "age > 1"}], ["*", "mean"]),
        ([question("q", Categories="*")], ["mean"]),
        ([question("q", Categories="1,2")], ["*", "mean"]),
        ([question("q", Categories="3-4"), question("q", Categories=1), MEAN], ["2", "3", "4"]),
        ([question("q", Categories="4; 3"), MEAN], ["1", "2", "3", "4"]),
    ],
)
def test_nothing_typed_is_added_again(tmp_path, typed, added):
    rows = crosstab_study(tmp_path, typed).questions["q"][len(typed) :]
    assert [row.categories or row.statistic_type for row in rows] == added


def test_added_shares_are_wilson_unless_the_study_names_a_method(tmp_path):
    assert crosstab_study(tmp_path, []).rows[0].use_wilson
    assert not crosstab_study(tmp_path, [], CI_Method="jeffreys").rows[0].use_wilson


def test_a_real_turas_project(shared):
    read = load_study(shared / "studies/turas_demo/confidence_config.xlsx")
    assert (read.weight_variable, read.settings.min_base) == ("Weight", 30)
    assert [row.group_label for row in read.banner] == [
        "Region",
        "Gender",
        "Age",
        "Customer Segment",
    ]
    assert read.info("Q023").base_filter == 'Q022 == "Yes"'
    assert read.info("Q001").options[10].net == "Promoter (9-10)"
