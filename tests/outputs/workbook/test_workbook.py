import errno
import shutil
import subprocess
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import AWKWARD, styled, table, text_of, values, with_settings, written
from turas_pipeline.errors import OutputError
from turas_pipeline.outputs.workbook import book as excel_book
from turas_pipeline.outputs.workbook import columns
from turas_pipeline.outputs.workbook.manual import refreshed
from turas_pipeline.outputs.workbook.render import write_workbook

DETAILS = ["Proportions_Detail", "Means_Detail", "NPS_Detail"]
LAST = ["Methodology", "Warnings", "Inputs"]


def cell_under(sheet, name, row=2):
    return sheet.cell(row, [cell.value for cell in sheet[1]].index(name) + 1)


def test_a_tracker_has_every_sheet(tracked_book):
    added = ["Multiple_Comparisons", "Representativeness", "Wave_Changes", "Regression_Checks"]
    expected = ["Summary", "Crosstabs", "Study_Level", *DETAILS, *added, *LAST]
    assert list(values(tracked_book)) == expected


def test_a_bare_study_keeps_its_empty_detail_sheets(bare):
    sheets = values(written(with_settings(bare, calculate_eff_sample_size=False)))
    assert list(sheets) == ["Summary", "Crosstabs", *DETAILS, *LAST]
    means, notes = table(sheets["Means_Detail"])
    assert means.empty
    assert notes == ["This analysis has no means."]


def test_a_report_without_any_result_is_still_written(tracked):
    names = ("rows", "cells", "comparisons", "changes", "checks")
    empty = replace(tracked, notices=(), **{name: getattr(tracked, name)[:0] for name in names})
    sheets = values(written(empty))
    assert table(sheets["Warnings"])[1] == ["There are no warnings."]
    assert "Number of tests: 0" in text_of(sheets["Multiple_Comparisons"])


@pytest.mark.parametrize(
    ("sheet", "statistic", "columns"),
    [
        (DETAILS[0], "proportion", {"Proportion_Pct": "value", "MOE_Width": "margin", "SE": "se"}),
        (DETAILS[1], "mean", {"Mean": "value", "CI_Upper": "upper", "Prior_SD": "prior_sd"}),
        (DETAILS[2], "nps", {"NPS": "value", "NPS_Boot_Lower": "boot_lower"}),
        (DETAILS[2], "nps", {"Passive_Pct": "passives", "Group_Test_p": "group_p"}),
    ],
)
def test_numbers_keep_every_bit_and_gaps_stay_blank(
    tracked, tracked_book, sheet, statistic, columns
):
    found, _ = table(values(tracked_book)[sheet])
    cells = tracked.cells[tracked.cells["statistic"] == statistic]
    for name, source in columns.items():
        assert found[name].tolist() == ["" if np.isnan(v) else v for v in cells[source]]
    assert found.loc[found["Banner_Column"] == "Nobody", "Base_n"].eq(0).all()


def test_table_sheets_are_frozen_filtered_and_formatted(tracked, tracked_book):
    sheet = styled(tracked_book)["Proportions_Detail"]
    rows = (tracked.cells["statistic"] == "proportion").sum()
    assert sheet.freeze_panes == "G2"
    assert sheet.auto_filter.ref == f"A1:{sheet[1][-1].column_letter}{rows + 1}"
    assert cell_under(sheet, "Proportion_Pct").number_format == "0.0%"
    assert sheet.print_title_rows == "$1:$1"


def test_a_cell_that_rounds_to_nothing_keeps_its_value_and_shows_no_sign(tracked):
    gaps = [-0.04, 0.04, -0.05]
    book = styled(written(replace(tracked, quotas=tracked.quotas.assign(diff_pp=gaps))))
    cells = [cell_under(book["Representativeness"], "Diff_pp", row) for row in (2, 3, 4)]
    assert [cell.value for cell in cells] == gaps
    assert [cell.number_format for cell in cells] == ["0.0;0.0", "0.0;0.0", "+0.0;-0.0;0.0"]


def test_rows_with_a_warning_are_yellow_from_end_to_end(tracked_book):
    sheet = styled(tracked_book)["NPS_Detail"]
    warned = [bool(cell_under(sheet, "Warning", row).value) for row in range(2, 7)]
    yellow = [{cell.fill.fgColor.rgb for cell in sheet[row]} == {"FFFFF6BF"} for row in range(2, 7)]
    assert yellow == warned
    assert set(warned) == {True, False}


def test_comma_decimals_are_text_and_counts_are_numbers(bare):
    sheets = values(written(with_settings(bare, decimal_separator=",")))
    row = table(sheets["Proportions_Detail"])[0].iloc[0]
    # 1.96 × √(0.125 × 0.875 / 8) = 0.229
    shown = row[["Base_n", "Proportion", "Proportion_Pct", "MOE_Width"]].tolist()
    assert shown == [8, "0,125", "12,5%", "±0,229"]


def test_no_sheet_mixes_the_two_separators(tracked):
    sheets = values(written(with_settings(tracked, decimal_separator=",")))
    for name, rows in sheets.items():
        decimals = [c for row in rows for c in row if isinstance(c, float) and not c.is_integer()]
        # Weighted bases and an NPS are shown whole, so they can stay numbers.
        assert name in ("Crosstabs", "NPS_Detail") or not decimals, name


def test_a_mean_on_a_tiny_scale_shows_an_open_interval(tmp_path):
    data = {"rate": np.linspace(0.001, 0.002, 50)}
    config = write_study(tmp_path, data, [question("rate", "mean")], {"Decimal_Separator": ","})
    row = table(values(written(analyse_wave(config)))["Means_Detail"])[0].iloc[0]
    assert row[["CI_Lower", "Mean", "CI_Upper"]].tolist() == ["0,00142", "0,00150", "0,00158"]


@pytest.mark.parametrize(
    ("alpha", "p", "adjusted", "shown"),
    [
        (0.05, 0.001, 0.02, ["**", "*", "Significant"]),
        (0.05, 0.03, 0.09, ["*", "", "Sig. before, NS after"]),
        (0.05, 0.05, 0.05, ["", "", "Not significant"]),
        (0.10, 0.03, 0.09, ["*", "*", "Significant"]),
        (0.005, 0.004, 0.008, ["*", "", "Sig. before, NS after"]),
    ],
)
def test_comparisons_are_judged_at_the_study_level(tracked, alpha, p, adjusted, shown):
    pairs = tracked.comparisons[:1].assign(p=p, adjusted_p=adjusted, significance_level=alpha)
    report = with_settings(replace(tracked, comparisons=pairs), significance_level=alpha)
    row = table(values(written(report))["Multiple_Comparisons"])[0].iloc[0]
    assert row[["Sig_Original", "Sig_Adjusted", "Interpretation"]].tolist() == shown


def test_equal_medians_are_not_called_different(tracked):
    pairs = tracked.comparisons[:1].assign(p=0.001, adjusted_p=0.001, agrees=False)
    found, notes = table(
        values(written(replace(tracked, comparisons=pairs)))["Multiple_Comparisons"]
    )
    assert found["Interpretation"][0] == "Answers differ, figures do not"
    assert "Significant after adjustment: 0 (0.0%)." in notes


def test_an_nps_shows_as_a_whole_number_and_keeps_its_decimals(tracked_book):
    sheet = styled(tracked_book)["NPS_Detail"]
    cells = [cell_under(sheet, name) for name in ("NPS", "NPS_MOE_Lower", "NPS_MOE_Width")]
    assert [cell.number_format for cell in cells] == ["0", "0", '"±"0']
    assert not any(float(cell.value).is_integer() for cell in cells)


def test_an_untested_pair_says_why(tracked_book):
    pairs, notes = table(values(tracked_book)["Multiple_Comparisons"])
    empty = pairs[pairs["Comparison_Column"] == "Nobody"]
    assert set(empty["Interpretation"]) == {"Not tested: Empty base"}
    assert set(empty["Original_p"]) == {""}
    # Five rows, each with 4 columns against Total and 6 pairs; 4 of those 10 hold the empty one.
    assert "Number of tests: 30. Pairs not tested: 20." in notes


def test_the_checks_state_the_chance_of_a_false_fail(tracked_book):
    _, notes = table(values(tracked_book)["Regression_Checks"])
    assert "about 18.5% among all 4 checks" in " ".join(notes)  # 1 − 0.95⁴


def test_inputs_repeat_the_config(tracked_book):
    rows = [row[:2] for row in values(tracked_book)["Inputs"]]
    assert ["Wave_Variable", "wave"] in rows
    assert ["recommend", "nps"] in rows


def test_inputs_leave_out_the_columns_that_nobody_filled(bare):
    inputs = {"Banner": [["Variable", "Codes", "Filter"], ["age", None, "age > 0"], ["sex", ""]]}
    rows = values(written(replace(bare, study=replace(bare.study, inputs=inputs))))["Inputs"]
    assert rows[-3:] == [["Variable", "Filter"], ["age", "age > 0"], ["sex", ""]]


def test_a_column_of_capitals_has_room_for_them(tracked_book):
    sheet = styled(tracked_book)["Representativeness"]
    assert sheet.column_dimensions[cell_under(sheet, "Flag").column_letter].width >= 10


@pytest.fixture(scope="module")
def awkward(tracked):
    labels = np.resize(AWKWARD, len(tracked.cells))
    report = replace(
        tracked,
        cells=tracked.cells.assign(notes=labels),
        rows=tracked.rows.assign(description=AWKWARD[:5], wording=AWKWARD[3:]),
    )
    return written(with_settings(report, project_name="=A&B \x01", analyst_name="<x>\x02"))


def test_labels_stay_text(awkward):
    assert table(values(awkward)["Proportions_Detail"])[0]["Notes"].tolist()[:8] == AWKWARD
    cells = [cell for sheet in styled(awkward) for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert not [cell for cell in cells if cell.hyperlink and cell.hyperlink.target]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_reads_what_calamine_reads(awkward, tmp_path):
    (tmp_path / "ours.xlsx").write_bytes(awkward)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "theirs", "ours.xlsx"]
    subprocess.run(["soffice", profile, *convert], cwd=tmp_path, check=True, capture_output=True)
    ours, theirs = values(awkward), values((tmp_path / "theirs" / "ours.xlsx").read_bytes())
    assert list(theirs) == list(ours)
    for name in ["Crosstabs", *DETAILS, "Multiple_Comparisons"]:
        for mine, resaved in zip(ours[name], theirs[name], strict=True):
            assert resaved == [c if isinstance(c, str) else pytest.approx(c) for c in mine], name


@pytest.mark.parametrize("character", ["x", "🙂"])
def test_text_past_the_limit_of_a_cell_is_cut(bare, character):
    report = replace(bare, cells=bare.cells.assign(notes=character * 40_000))
    note = table(values(written(report))["Proportions_Detail"])[0]["Notes"][0]
    assert note.endswith(f"{character}…")
    assert len(note.encode("utf-16-le")) // 2 == 32_767


@pytest.mark.parametrize(
    ("study", "sheet"), [("tracked", "Multiple_Comparisons"), ("bare", "Summary")]
)
def test_a_sheet_too_long_for_excel_is_refused_before_writing(request, monkeypatch, study, sheet):
    monkeypatch.setattr(excel_book, "MAX_SHEET_ROWS", 25)
    file = BytesIO()
    with pytest.raises(OutputError, match=f"{sheet} sheet would need .* fewer banner columns"):
        write_workbook(request.getfixturevalue(study), file)
    assert file.getvalue() == b""


def test_a_long_table_is_the_same_in_chunks(tracked, tracked_book, monkeypatch):
    monkeypatch.setattr(columns, "_CHUNK", 7)
    assert values(written(tracked)) == values(tracked_book)


def test_a_full_disk_raises_its_own_error(bare):
    class Full(BytesIO):
        def write(self, _):
            raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(OSError, match="No space"):
        write_workbook(bare, Full())


@pytest.mark.parametrize(("brand", "text"), [("#ffe600", "FF000000"), ("#1e3a5f", "FFFFFFFF")])
def test_headers_read_on_any_brand_colour(bare, brand, text):
    header = styled(written(with_settings(bare, brand_colour=brand)))["Study_Level"]["A1"]
    assert (header.fill.fgColor.rgb, header.font.color.rgb) == (f"FF{brand[1:].upper()}", text)


def test_the_manual_lists_todays_columns():
    page = (Path(__file__).parents[3] / "docs" / "workbook.md").read_text(encoding="utf-8")
    assert "| `Top5_Share` |" in page
    assert refreshed(page) == page
