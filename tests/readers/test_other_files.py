import datetime as dt

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import xlwt

from tests.builders import write_sheets
from tests.survey.surveys import (
    cells,
    columns,
    figures,
    load,
    mean,
    read,
    refusal,
    said,
    save,
    scored,
    share,
    structure,
)
from turas_pipeline.config.study import BannerRow
from turas_pipeline.errors import InputError
from turas_pipeline.readers import limits

CELLS = {"id": [1, 2, 3], "drink": ["Crème", "Thé", None], "w": [1.234, None, 2]}
ROWS = [list(CELLS), *zip(*CELLS.values(), strict=True)]


def write_xls(frame, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, values in enumerate(ROWS):
        for column, value in enumerate(values):
            sheet.write(row, column, value)
    book.save(path)


WRITERS = {
    "xlsx": lambda frame, path: frame.to_excel(path, index=False, startrow=2, startcol=1),
    "ods": lambda frame, path: frame.to_excel(path, index=False),
    "xls": write_xls,
    "parquet": pd.DataFrame.to_parquet,
    "sav": pyreadstat.write_sav,
    "dta": pyreadstat.write_dta,
}


def sav(folder, data, **about):
    pyreadstat.write_sav(pd.DataFrame(data), folder / "data.sav", **about)
    return folder / "data.sav"


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_gives_the_same_cells_whatever_its_name(tmp_path, kind):
    path = tmp_path / f"data.{kind}"
    WRITERS[kind](pd.DataFrame(CELLS), path)
    assert cells(read(tmp_path, path, data_decimal=",")) == CELLS
    assert cells(read(tmp_path, path.read_bytes(), "misnamed.csv")) == CELLS


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_cut_short_is_refused(tmp_path, kind):
    path = tmp_path / f"data.{kind}"
    WRITERS[kind](pd.DataFrame(CELLS), path)
    whole = path.read_bytes()
    with pytest.raises(InputError, match=f"data.{kind}"):
        read(tmp_path, whole[: len(whole) // 3], path.name)


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "sav", "dta"])
def test_every_format_has_the_limit(tmp_path, monkeypatch, kind):
    monkeypatch.setattr(limits, "MAX_RESPONDENTS", 2)
    WRITERS[kind](pd.DataFrame(CELLS), tmp_path / f"data.{kind}")
    with pytest.raises(InputError, match="more than 2"):
        read(tmp_path, tmp_path / f"data.{kind}")


@pytest.mark.parametrize("kind", ["xlsx", "parquet", "sav"])
def test_dates_are_known_as_dates(tmp_path, kind):
    frame = pd.DataFrame(
        {"id": [1, 2], "day": [dt.datetime(2025, 2, 1), dt.datetime(2025, 2, 3, 9)]}
    )
    WRITERS[kind](frame, tmp_path / f"data.{kind}")
    found = read(tmp_path, tmp_path / f"data.{kind}")
    assert [variable.is_date for variable in found.variables.values()] == [False, True]
    assert cells(found)["day"] == ["2025-02-01", "2025-02-03 09:00:00"]


def test_declared_missing_and_blank_are_counted_apart(tmp_path):
    row = scored(
        tmp_path, sav(tmp_path, {"Q": [1, 2, 3, 9, np.nan]}, missing_ranges={"Q": [9]}), mean()
    )
    assert (*figures(row), row.excluded, row.blank) == (3, 2, 1, 1)


def test_ranges_and_text_can_be_declared_missing(tmp_path):
    ranges = {"Q": [{"lo": 97, "hi": 99}], "T": ["DK"]}
    path = sav(tmp_path, {"Q": [1, 98, 3], "T": ["a", "b", "DK"]}, missing_ranges=ranges)
    assert figures(scored(tmp_path, path, mean())) == (2, 2)
    assert figures(scored(tmp_path, path, share("T", "a"))) == (2, 0.5)


def test_statas_lettered_missing_values_are_declared_missing(tmp_path):
    path = tmp_path / "data.dta"
    frame = pd.DataFrame({"Q": [1, 3, "a", np.nan]})
    pyreadstat.write_dta(frame, path, missing_user_values={"Q": ["a"]})
    row = scored(tmp_path, path, mean())
    assert (*figures(row), row.excluded, row.blank) == (2, 2, 1, 1)


def test_a_scale_labelled_only_at_its_ends(tmp_path):
    labels = {"Q": {0: "Never", 10: "Always"}}
    path = sav(
        tmp_path, {"Q": [0, 5, 8, 9, 10]}, variable_value_labels=labels, column_labels=["Why?"]
    )
    row = scored(tmp_path, path, mean())
    assert (*figures(row), row.wording) == (5, 6.4, "Why?")


def test_two_codes_with_one_label_can_be_told_apart(tmp_path):
    labels = {"Q": {1: "Tea", 2: "Other", 3: "Other", 4: "Unused", 9: "Refused"}}
    path = sav(
        tmp_path, {"Q": [3, 2, 1, 9]}, variable_value_labels=labels, missing_ranges={"Q": [9]}
    )
    banner = [BannerRow(variable="Q"), BannerRow(variable="Q", codes="9")]
    survey = load(
        tmp_path, path, share(categories="Other (3)"), share(categories="other"), banner=banner
    )
    assert columns(survey) == [
        ("Tea", [2]),
        ("Other (2)", [1]),
        ("Other (3)", [0]),
        ("Refused", [3]),
    ]
    assert [figures(row) for row in survey.score("Q")] == [(3, 1 / 3), (3, 2 / 3)]


def test_a_code_that_is_another_answers_label_is_ambiguous(tmp_path):
    path = sav(tmp_path, {"Q": [1, 2, 2]}, variable_value_labels={"Q": {1: "0", 2: "1"}})
    assert "'1' is ambiguous in Q" in refusal(tmp_path, path, share())
    assert figures(scored(tmp_path, path, share(categories="2-2"))) == (3, 2 / 3)
    assert "labels its 1 as 0" in said(scored(tmp_path, path, mean()))


def test_a_structure_may_list_a_labelled_files_labels(tmp_path):
    path = sav(tmp_path, {"Q": [1, 2, 2]}, variable_value_labels={"Q": {1: "Bad", 2: "Good"}})
    nets = structure("Bad", ("Good", {"net": "Top"}))
    assert figures(scored(tmp_path, path, share(categories="Top"), structure=nets)) == (3, 2 / 3)


@pytest.mark.parametrize("kind", ["sav", "dta"])
def test_windows_1252_labels_stay_intact(tmp_path, kind):
    path = tmp_path / f"data.{kind}"
    about = {"variable_value_labels": {"Q": {1: "Caf@ cr$me"}}, "column_labels": ["Th@ ou pas"]}
    WRITERS[kind](pd.DataFrame({"Q": [1]}), path, **about)
    data = (
        path.read_bytes().replace(b"Caf@ cr$me", b"Caf\xe9 cr\xe8me").replace(b"Th@ ", b"Th\xe9 ")
    )
    found = read(tmp_path, data, path.name).variables["Q"]
    assert (found.value_labels, found.label) == ({"1": "Café crème"}, "Thé ou pas")


def test_an_spss_multiple_response_set(tmp_path):
    path = sav(tmp_path, {"tea": [2, 1, 2], "cola": [1, 1, 2]}, column_labels=["Tea", "Cola"])
    # Record 7, subtype 7 holds the sets; it goes before the dictionary's end, record 999.
    text = b"$Drinks=D1 2 5 Drunk tea cola\n"
    record = np.array([7, 7, 1, len(text)], "<i4").tobytes() + text
    end = np.array([999, 0], "<i4").tobytes()
    save(tmp_path, path.read_bytes().replace(end, record + end, 1), path.name)
    rows = load(tmp_path, path, share("drinks", "*")).score("drinks")
    assert [(row.row.description, *figures(row)) for row in rows] == [
        ("Tea", 3, 2 / 3),
        ("Cola", 3, 1 / 3),
    ]


def test_parquet_types(tmp_path):
    data = {
        "kind": pa.array(["a", None, "a"]).dictionary_encode(),
        "flag": [True, False, None],
        "small": pa.array([1.1, float("nan"), None], pa.float32()),
        "brands": [["a", "b"], [], None],
        "nothing": [None] * 3,
    }
    pq.write_table(pa.table(data), tmp_path / "data.parquet", row_group_size=2)
    assert cells(read(tmp_path, tmp_path / "data.parquet")) == {
        "kind": ["a", None, "a"],
        "flag": ["TRUE", "FALSE", None],
        "small": [1.1, None, None],
        "brands": ["a;b", None, None],
        "nothing": [None] * 3,
    }


def test_the_sheet_with_the_studys_variables_is_the_data(tmp_path):
    sheets = {"Notes": [["About", "Text"]] * 9, "Empty": [], "Export": ROWS}
    survey = load(tmp_path, write_sheets(tmp_path / "data.xlsx", sheets), mean("w"))
    assert survey.detected["Sheet"] == "Export"


def test_two_sheets_of_data_need_the_setting(tmp_path):
    path = write_sheets(tmp_path / "data.xlsx", {"May": ROWS, "June": ROWS[:2]})
    assert "Set Data_Sheet" in refusal(tmp_path, path, mean("w"))
    assert "Did you mean 'June'" in refusal(tmp_path, path, settings={"data_sheet": "Jun"})
    assert read(tmp_path, path, data_sheet="june ").rows == 1


def test_formulas_without_values_are_not_read_as_blanks(tmp_path):
    path = write_sheets(tmp_path / "data.xlsx", {"Data": [["id", "Q"], [1, "=1+1"], [2, 3]]})
    assert "Data!B2: The cell is a formula with no saved value" in refusal(tmp_path, path)


def test_error_cells_are_blanks_with_a_warning(tmp_path):
    path = write_sheets(tmp_path / "data.xlsx", {"Data": [["id", "Q"], [1, "#DIV/0!"], [2, 3]]})
    assert "Data!B2 is #DIV/0!" in said(load(tmp_path, path))


def test_bands_that_excel_made_dates_of_are_reported(tmp_path):
    rows = [["id", "Q"], [1, dt.date(2025, 1, 5)], [2, "16-20"]]
    row = scored(
        tmp_path, write_sheets(tmp_path / "data.xlsx", {"Data": rows}), share(categories="16-20")
    )
    assert "High: Q holds '2025-01-05' among bands" in said(row)
