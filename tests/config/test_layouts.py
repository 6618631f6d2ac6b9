"""However a config is laid out, it gives the same study or a fault at the right cell."""

import datetime as dt

import pytest
import xlwt
from openpyxl import load_workbook

from tests.builders import question, write_sheets
from tests.config.configs import MEAN, config, faults, only_fault, study, warnings
from turas_pipeline.config.loader import load_study, read_study
from turas_pipeline.errors import InputError

HEADER = ("Question_ID", "Statistic_Type", "Categories", "Run_MOE")


def test_both_layouts_and_both_sets_of_names_give_one_study(tmp_path):
    plain = study(
        tmp_path,
        [question("q", Categories="4,5", Use_Wilson="Y", Description="Top", Exclude_Codes=9)],
        {
            "calculate_eff_sample_size": "N",
            "multiple_comparison_adjust": "Y",
            "adjustment_method": "FDR",
        },
    )
    dressed = write_sheets(
        tmp_path / "dressed.xlsx",
        {
            "Instructions": [("Fill in the yellow cells.",)],
            " file paths": [
                ("Title",), (), (None, "PARAMETER", "Required?", "Value"), (None, "FILES"),
                (None, "raw_data_file ", "Y", ".\\data.csv"),
                (None, "output_file", "Y", "output\\results.xlsx"),
            ],
            "STUDY_SETTINGS": [
                ("Calculate_Effective_N", False), ("Multiple_Comparison_Adjustment:", "yes"),
                ("Multiple Comparison Method", "BH"), ("bootstrap_iterations", "1,000"),
                ("Random_Seed", "1"),
            ],
            "Question_Analysis": [
                ("Questions",),
                ("Exclude", "question_id", "Statistic_Type", "Question_Label", "Categories",
                 "Run_Wilson"),
                ("[Optional] Help", "[REQUIRED] Help"), (), (" ",),
                (9.0, " q ", "Proportion", "Top", "4,5", "y"),
            ],
        },
    )  # fmt: skip
    other = load_study(dressed)
    assert other.settings == plain.settings
    assert other.rows[0].model_dump() == plain.rows[0].model_dump() | {"run_wilson": True}
    assert (other.paths.data_file, other.notices) == (plain.paths.data_file, ())
    assert other.rows[0].origin.cells["question_id"] == "B6"
    assert other.rows[0].origin.numeric == {"exclude_codes"}
    assert other.inputs["Question_Analysis"][1] == [9, " q ", "Proportion", "Top", "4,5", "y"]


def test_every_fault_is_told_at_once_and_the_sound_rows_are_kept(tmp_path):
    path = config(
        tmp_path,
        [HEADER, ("q", "mean"), ("q", "mode"), ("q", "proportion", dt.date(2025, 1, 5), "Y")],
        {"Confidence_Level": 2},
        {"Output_File": "results.csv"},
        Banner=[{"Filter": "q =="}],
    )
    partial, found = read_study(path)
    assert [row.origin.row for row in partial.rows] == [2]
    assert {fault.place for fault in found} == {
        "File_Paths!B3", "Study_Settings!B4", "Question_Analysis!B3", "Question_Analysis!C4",
        "Banner!A2",
    }  # fmt: skip
    with pytest.raises(InputError) as raised:
        load_study(path)
    assert list(raised.value.faults) == found


def test_unknown_names_warn_with_the_nearest_known_one(tmp_path):
    found = warnings(
        tmp_path, [MEAN | {"Exlude_Codes": 9}], {"Confidense_Level": 0.9}, Baner=[("Variable",)]
    )
    for warning, near in zip(found, ("Banner", "Exclude_Codes", "Confidence_Level"), strict=True):
        assert f"Did you mean '{near}'" in warning


def test_a_value_under_no_header_is_not_lost_silently(tmp_path):
    assert "column 'E'" in warnings(tmp_path, [HEADER, ("q", "mean", None, None, 99)])[0]


def test_a_setting_on_the_wrong_sheet_still_counts(tmp_path):
    assert study(tmp_path, settings={"Weight_Variable": "w"}).weight_variable == "w"


def test_a_setting_given_twice_must_agree(tmp_path):
    twice = {"adjustment_method": "FDR", "Multiple_Comparison_Method": "BH"}
    assert study(tmp_path, settings=twice).settings.adjustment_method == "fdr"
    fault = only_fault(tmp_path, settings=twice | {"adjustment_method": "Holm"})
    assert "'Holm' here and 'BH' in Study_Settings!B5" in fault


def test_a_column_given_twice_must_agree(tmp_path):
    assert (
        study(tmp_path, [MEAN | {"Exclude": None, "Exclude_Codes": 9}]).rows[0].exclude_codes == "9"
    )
    assert "'8' here and '9' in E2" in only_fault(
        tmp_path, [MEAN | {"Exclude": 8, "Exclude_Codes": 9}]
    )


@pytest.mark.parametrize(("cell", "words"), [("#REF!", "error #REF!"), ("=A1", "no saved value")])
def test_a_cell_without_a_value_is_not_a_blank(tmp_path, cell, words):
    found = faults(tmp_path, [MEAN | {"Exclude_Codes": cell}], {"Min_Base": cell})
    assert words in found["Question_Analysis!D2"]
    assert words in found["Study_Settings!B4"]


def test_headings_and_merged_cells(tmp_path):
    path = config(
        tmp_path,
        [HEADER, ("Section_1",), ("q", "proportion", 1, "Y"), (None, "mean"), ("BRAND",), HEADER],
    )
    book = load_workbook(path)
    book["Question_Analysis"].merge_cells("A2:D2")
    book["Question_Analysis"].merge_cells("A3:A4")
    book.save(path)
    read = load_study(path)
    assert [(row.question_id, row.statistic_type) for row in read.rows] == [
        ("q", "proportion"),
        ("q", "mean"),
    ]
    assert [notice.message[:29] for notice in read.notices] == ["Question_Analysis!A5: 'BRAND'"]


def test_an_id_alone_in_its_row_is_a_fault_not_a_heading(tmp_path):
    assert "B3: Statistic_Type is empty" in only_fault(tmp_path, [HEADER, ("q", "mean"), ("Q7",)])


def test_a_missing_column_is_one_fault(tmp_path):
    fault = only_fault(tmp_path, [("Question_ID", "Stat_Type"), ("a", "mean"), ("b", "mean")])
    assert "Statistic_Type is missing. Add it to row 1. Is it 'Stat_Type'?" in fault


def test_missing_sheets_and_headers(tmp_path):
    def problems(**sheets):
        return [f.problem for f in read_study(write_sheets(tmp_path / "c.xlsx", sheets))[1]]

    assert "not a confidence config" in problems(Data=[("id",)])[0]
    assert problems(Study_Settings=[]) == [
        "The sheet File_Paths is missing.",
        "The sheet Question_Analysis is missing.",
    ]
    assert "are both Banner" in problems(Banner=[], banner_=[])[0]
    assert "has no header" in only_fault(tmp_path, Banner=[("gender",), ("age",)])
    assert "no question to analyse" in only_fault(tmp_path, [HEADER])


def test_the_blank_turas_template_lacks_only_its_required_cells(shared):
    _, found = read_study(shared / "studies/turas_current/Confidence_Config_Template.xlsx")
    assert [(fault.place, fault.problem) for fault in found] == [
        ("File_Paths!B7", "Data_File is required and is empty."),
        ("File_Paths!B8", "Output_File is required and is empty."),
    ]


def test_real_configs_raise_nothing_spurious(shared):
    kinds = {
        (path.parent.name, notice.kind)
        for path in shared.glob("studies/*/confidence_config.xlsx")
        for notice in load_study(path).notices
    }
    assert kinds == {("turas_current", "Quota_Targets")}


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("Setting", "Value"), (None, 0.9)], "Study_Settings!B2: The value '0.9' has no setting"),
        ([("Value",), (0.9,)], "No setting was found"),
        ([("Min_Bass", 30), ("random_seed", 1)], "Did you mean 'Min_Base'"),
    ],
)
def test_no_value_on_a_settings_sheet_is_lost_silently(tmp_path, rows, words):
    (warning,) = warnings(tmp_path, Study_Settings=rows)
    assert words in warning


def test_an_old_format_is_read_with_a_warning_about_its_errors(tmp_path):
    path = config(tmp_path)
    book = xlwt.Workbook()
    for title, rows in load_study(path).inputs.items():
        sheet = book.add_sheet(title)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    book.save(tmp_path / "old.xls")
    old = load_study(tmp_path / "old.xls")
    assert old.inputs == load_study(path).inputs
    assert "reads as blank" in old.notices[0].message


def test_an_error_past_the_last_readable_cell_is_found(tmp_path):
    assert "Question_Analysis!A3" in faults(tmp_path, [HEADER, ("q", "mean"), ("=B1",)])


def test_a_help_row_is_known_behind_a_column_of_row_numbers(tmp_path):
    rows = [
        ("No.", "Question_ID", "Statistic_Type"),
        (1, "[REQUIRED] The variable", "[REQUIRED] What to compute"),
        (2, "q", "mean"),
    ]
    assert [row.question_id for row in study(tmp_path, rows).rows] == ["q"]
