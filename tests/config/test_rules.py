import pytest

from tests.builders import question
from tests.config.configs import MEAN, config, faults, only_fault, study, warnings
from turas_pipeline.config.loader import load_study, read_study

SHARE = question("q", Categories="1")
NPS = question("q", "nps")
BAYES = {"Run_Credible": "Y"}
TRACKER = {"Data_File": "w_{wave}.csv"}


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (question("q"), "Categories is empty"),
        (question(None, "mean"), "A2: Question_ID is empty"),
        (SHARE | {"Run_MOE": "N"}, "asks for no interval"),
        (NPS | {"Run_MOE": None}, "asks for no interval"),
        (SHARE | {"Run_MOE": "perhaps"}, "C2: Run_MOE 'perhaps'"),
        (SHARE | {"Prior_Mean": 45}, "from 0 to 1"),
        (NPS | {"Prior_Mean": 101, "Prior_SD": 5}, "-100 to 100"),
        (NPS | {"Prior_Mean": "25%", "Prior_SD": 5}, "without the %"),
        (MEAN | {"Prior_Mean": 7}, "Prior_SD is empty"),
        (MEAN | {"Prior_Mean": 7, "Prior_SD": 0}, "above 0"),
        (SHARE | {"Prior_N": -1}, "above 0"),
        (MEAN | {"Filter_Variable": "g"}, "Filter_Values is empty"),
        (MEAN | {"Filter_Values": 1}, "Filter_Variable is empty"),
        (MEAN | {"Base_Filter": "system('x')"}, "D2: The filter cannot be read"),
        (MEAN | {"Adjust_For": "g"}, "works on proportions"),
        (SHARE | {"CI_Method": "wilsen"}, "Did you mean 'wilson'"),
    ],
)
def test_a_faulty_question_row(tmp_path, row, words):
    assert words in only_fault(tmp_path, [row])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (SHARE | {"Prior_Mean": 0.4}, "Run_Credible is not Y"),
        (SHARE | BAYES | {"Prior_N": 40}, "Prior_Mean is empty"),
        (NPS | BAYES | {"Prior_Mean": 0.25, "Prior_SD": 0.1}, "read in points"),
        (MEAN | BAYES | {"Prior_Source": "previous wave"}, "no waves"),
        (MEAN | {"Regression_Check": "Drop"}, "no waves"),
        (MEAN | {"CI_Method": "wald"}, "proportions only"),
    ],
)
def test_a_cell_that_does_nothing_warns(tmp_path, row, words):
    (warning,) = warnings(tmp_path, [row])
    assert words in warning


def test_defaults_of_a_row(tmp_path):
    rows = [
        NPS,
        {"Question_ID": "q", "Statistic_Type": "mean", "Categories": "#REF!"},
        SHARE | {"Run_MOE": "N", "Run_Wilson": "Y"},
        SHARE | {"Run_MOE": None, "CI_Method": "Clopper-Pearson", "Regression_Check": "N"},
        {"Notes": "to do"},
    ]
    nps, mean, wilson, exact = study(tmp_path, rows).rows
    assert (nps.promoter_codes, nps.detractor_codes) == ("9,10", "0,1,2,3,4,5,6")
    assert mean.categories == ""
    assert wilson.run_moe and wilson.use_wilson
    assert (exact.run_moe, exact.ci_method, exact.regression_check) == (
        True,
        "clopper_pearson",
        None,
    )


def test_ids_differ_as_they_were_typed(tmp_path):
    rows = [question(name, "mean") for name in ("q", "Q", "q ", " r ", 7.0)]
    assert list(study(tmp_path, rows).questions) == ["q", "Q", "q ", "r", "7"]


def test_the_question_limit(tmp_path):
    assert study(tmp_path, [MEAN] * 199).notices == ()
    (reached,) = study(tmp_path, [MEAN] * 200).notices
    assert (reached.severity, reached.kind) == ("Low", "Question_Limit")
    fault = only_fault(tmp_path, [MEAN] * 201)
    assert "Question limit exceeded" in fault and "Max_Questions" in fault
    assert len(study(tmp_path, [MEAN] * 201, {"Max_Questions": 300}).rows) == 201
    assert "1 to 5000" in only_fault(tmp_path, settings={"Max_Questions": 5001})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"Proportion_Test": "fisher", "Weight_Variable": "w"}, "is weighted"),
        ({"Proportion_Test": "fisher", "Strata_Variable": "s"}, "cannot allow for strata"),
        ({"Mean_Test": "permutation", "Variance_Method": "design"}, "cannot allow for strata"),
        ({"Second_Significance_Level": 95}, "same as the first"),
        ({"Baseline_Wave": 1, "Baseline_Waves": 2}, "Clear one"),
        ({"Bootstrap_Iterations": 999}, "1000 to 10000"),
        ({"Questions_From_Crosstab": "Y"}, "no crosstab config"),
    ],
)
def test_faulty_settings(tmp_path, settings, words):
    assert words in only_fault(tmp_path, settings=settings)


def test_adjust_for_needs_a_simple_design(tmp_path):
    rows = [SHARE | {"Adjust_For": "g"}]
    assert study(tmp_path, rows).rows[0].adjust_for == "g"
    assert "cannot be combined" in only_fault(tmp_path, rows, {"FPC_Variable": "n"})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"adjustment_method": "Holm"}, "not switched on"),
        ({"Variance_Method": "kish", "Cluster_Variable": "c"}, "switch on design"),
        ({"Sampling_Method": "Cluster"}, "no Cluster_Variable"),
    ],
)
def test_settings_that_do_less_than_they_seem_warn(tmp_path, settings, words):
    (warning,) = warnings(tmp_path, settings=settings)
    assert words in warning


@pytest.mark.parametrize(
    ("method", "expected"),
    [("Census", True), ("Online_Panel", False), ("Self selected", False), ("Not_Specified", None)],
)
def test_sampling_methods(tmp_path, method, expected):
    assert (
        study(tmp_path, settings={"Sampling_Method": method}).settings.probability_sample
        is expected
    )


@pytest.mark.parametrize(
    ("paths", "words"),
    [
        (
            {"Data_File": "date.csv"},
            "B2: The file date.csv does not exist. Did you mean 'data.csv'",
        ),
        ({"Data_File": "."}, "is a folder"),
        ({"Data_File": "x" * 300}, "does not exist"),
        ({"Output_File": None}, "B3: Output_File is required and is empty"),
        ({"Output_File": "out.xls"}, "does not end in .xlsx"),
        ({"Output_File": "data.csv/out.xlsx"}, "not a folder"),
        ({"Output_File": "x/../Confidence_Config.XLSX"}, "overwrite"),
        ({"Data_File": "w_{wave}.xlsx", "Output_File": "w.xlsx"}, "overwrite"),
        ({"Data_File": "{wave}.xlsx", "Output_File": "results.xlsx"}, "be taken for"),
        ({"HTML_Output_File": "data.csv"}, "does not end in .html"),
        ({"Survey_Structure_File": "data.csv"}, "not a workbook"),
        (TRACKER | {"Wave_Variable": "w"}, "one way only"),
    ],
)
def test_faulty_paths(tmp_path, paths, words):
    assert words in only_fault(tmp_path, paths=paths)


def test_overrides_start_at_the_working_directory(tmp_path, monkeypatch):
    paths = {"Data_File": None, "HTML_Output_File": "page.html"}
    path = config(tmp_path / "study", paths=paths, Waves=[{"Wave": 1, "Data_File": "gone.csv"}])
    monkeypatch.chdir(tmp_path)
    read = load_study("study/confidence_config.xlsx", "study/data.csv", "new.xlsx")
    assert (read.paths.data_file, read.waves) == (tmp_path / "study" / "data.csv", ())
    assert (read.paths.output_file, read.paths.html_output_file) == (tmp_path / "new.xlsx", None)
    assert read_study(path, "gone.csv")[1][0].file == "--data"


def test_waves_and_renames(tmp_path):
    (tmp_path / "w_2018.csv").touch()
    waves = [{"Wave": 2017.0, "Data_File": "data.csv", "Weight_Variable": "w"}, {"Wave": 2018}]
    rename = {"Wave": 2018, "Variable": "q", "Name_In_Wave": "r"}
    read = study(tmp_path, paths=TRACKER, Waves=waves, Wave_Renames=[rename])
    assert [(w.wave, w.data_file.name, w.weight_variable) for w in read.waves] == [
        ("2017", "data.csv", "w"),
        ("2018", "w_2018.csv", None),
    ]
    assert (read.paths.data_file, read.renames[0].wave) == (None, "2018")
    assert "is not used" in warnings(tmp_path, Waves=waves[:1])[0]
    found = faults(
        tmp_path,
        settings={"Baseline_Wave": 2016},
        Waves=[*waves, waves[0], {"Wave": "x", "Data_File": "gone.csv"}],
        Wave_Renames=[rename, rename, rename | {"Wave": 2019}],
    )
    assert set(found) == {
        "Study_Settings!B4", "Waves!B3", "Waves!A4", "Waves!B5", "Wave_Renames!B3",
        "Wave_Renames!A4",
    }  # fmt: skip


def test_quota_targets(tmp_path):
    header = ("Variable", "Category_Label", "Target_Prop", "Include")
    thirds = [("g", label, "33%") for label in "abc"]
    read = study(tmp_path, Population_Margins=[header, *thirds, ("h", "x", "bad", "N")])
    assert ([m.target_prop for m in read.margins], read.notices) == ([0.33] * 3, ())
    assert "add up to 66%" in warnings(tmp_path, Population_Margins=[header, *thirds[:2]])[0]
    assert "in row 2 too" in only_fault(tmp_path, Population_Margins=[header, *thirds, thirds[0]])


def test_banner_rows(tmp_path):
    assert study(tmp_path, Banner=[{"Filter": "q > 1", "Label": "High"}]).banner[0].label == "High"
    assert "Variable is empty" in only_fault(tmp_path, Banner=[{"Codes": 1, "Label": "One"}])
    assert "Label is not used" in warnings(tmp_path, Banner=[{"Variable": "q", "Label": "Q"}])[0]


@pytest.mark.parametrize(
    ("typed", "remedy"),
    [(98.99, "as Text"), (998999, "as Text"), ("98 99", "commas"), ('"DK', "Close it")],
)
def test_missing_values_that_would_match_nothing_are_refused(tmp_path, typed, remedy):
    assert remedy in only_fault(tmp_path, settings={"Missing_Values": typed})


@pytest.mark.parametrize("typed", [-99, 999999, "99.9", "97 - 99; NA", '"2 or 3"'])
def test_ordinary_missing_values(tmp_path, typed):
    found = study(tmp_path, settings={"Missing_Values": typed})
    assert found.settings.missing_values == str(typed)


def test_a_sheet_far_past_the_question_limit_gets_one_fault(tmp_path):
    fault = only_fault(tmp_path, [{"Question_ID": "q", "Statistic_Type": "?"}] * 10_000)
    assert "Question limit exceeded: 10,001 rows" in fault


@pytest.mark.parametrize("typed", ["EXPORTS\\Survey.CSV", "exports/{wave}.csv"])
def test_a_path_may_be_typed_in_another_case(tmp_path, typed):
    (tmp_path / "Exports").mkdir()
    (tmp_path / "Exports" / "survey.csv").write_text("q\n1\n")
    found = study(tmp_path, paths={"Data_File": typed}).paths.data_file
    assert found.with_name(found.name.replace("{wave}", "survey")).read_text() == "q\n1\n"
