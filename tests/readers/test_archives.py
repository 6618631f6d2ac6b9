"""Zipped files, the rarer labelled formats, and the choices that a reading reports."""

import zipfile

import pandas as pd
import pyreadstat
import pytest

from tests.builders import write_sheets
from tests.survey.surveys import cells, load, mean, read, refusal, said, study_of, table
from turas_pipeline.errors import InputError
from turas_pipeline.survey.reading import how_read
from turas_pipeline.survey.waves import find_waves

FRAME = pd.DataFrame({"ID": [1, 2, 3], "DRINK": ["Tea", "Cola", None], "W": [1.25, None, 2]})
CELLS = {"ID": [1, 2, 3], "DRINK": ["Tea", "Cola", None], "W": [1.25, None, 2]}
WRITERS = {
    "csv": lambda frame, path: frame.to_csv(path, index=False),
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "xpt": pyreadstat.write_xport,
}


def zipped(folder, members):
    with zipfile.ZipFile(folder / "data.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return folder / "data.zip"


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_gives_the_same_cells_zipped_or_not(tmp_path, kind):
    path = tmp_path / f"survey.{kind}"
    WRITERS[kind](FRAME, path)
    assert cells(read(tmp_path, path)) == CELLS
    members = {
        f"out/{path.name}": path.read_bytes(),
        f"__MACOSX/._{path.name}": "",
        "note.txt": "Hi",
    }
    found = read(tmp_path, zipped(tmp_path, members))
    assert (cells(found), found.detected["Unzipped"]) == (CELLS, f"out/{path.name}")


@pytest.mark.parametrize("kind", ["por", "xpt"])
def test_variable_labels_are_read_and_names_match_in_any_case(tmp_path, kind):
    WRITERS[kind](FRAME, path := tmp_path / f"data.{kind}", column_labels=["", "", "Cups a day"])
    (row,) = load(tmp_path, path, mean("w")).score("w")
    assert (row.wording, row.blank) == ("Cups a day", 1)


@pytest.mark.parametrize("kind", ["por", "sas7bdat", "xpt"])
def test_a_file_that_is_not_what_it_is_called_is_refused(tmp_path, kind):
    with pytest.raises(InputError, match=rf"data\.{kind}: It cannot be read as (SPSS|SAS)"):
        read(tmp_path, bytes(range(256)) * 9, f"data.{kind}")


@pytest.mark.parametrize("name", ["answers.csv", "answers.txt"])
def test_the_member_with_the_studys_variables_is_the_data(tmp_path, name):
    path = zipped(tmp_path, {"codebook.csv": "name\nQ\nR\n", name: table(Q=[1], R=[2])})
    assert load(tmp_path, path, mean(), mean("R")).detected["Unzipped"] == name


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"a.csv": table(Q=[1]), "b.csv": table(Q=[2])}, "'a.csv', 'b.csv', and each could be"),
        ({"report.pdf": "%PDF"}, "holds 'report.pdf', and no data file"),
        ({}, "holds nothing"),
        ({"a.csv": "id,Q\n1,2\n2,3,4\n"}, "data.zip (a.csv), row 3: The row has 3 cells"),
    ],
)
def test_a_zip_without_one_sound_data_file_is_refused(tmp_path, members, message):
    assert message in refusal(tmp_path, zipped(tmp_path, members), mean())


def test_a_damaged_or_locked_zip_is_refused(tmp_path):
    path = zipped(tmp_path, {"a.csv": table(Q=range(500))})
    whole = bytearray(path.read_bytes())
    path.write_bytes(whole[: len(whole) // 2])
    assert "damaged" in refusal(tmp_path, path, mean())
    whole[whole.rindex(b"PK\x01\x02") + 8] |= 1  # the directory's flag for encryption
    path.write_bytes(whole)
    assert "password" in refusal(tmp_path, path, mean())


def test_a_warning_names_the_member(tmp_path):
    survey = load(tmp_path, zipped(tmp_path, {"a.csv": "id,Q,R\n1,2\n2,3,4\n"}), mean())
    assert "data.zip (a.csv): rows with fewer cells" in said(survey)


def test_a_choice_between_sheets_is_said_and_shows_in_how_the_file_was_read(tmp_path):
    raw = [("id", "Q", "R"), *((n, 1, 2) for n in range(40))]
    cleaned = [("id", "Q", "R", "extra"), *((n, 1, 2, 3) for n in range(5))]
    path = write_sheets(tmp_path / "data.xlsx", {"Raw": raw, "Cleaned": cleaned})
    for names, sheet, other in [("QR", "Raw", "Cleaned"), (["Q", "R", "extra"], "Cleaned", "Raw")]:
        study = study_of(path, *map(mean, names))
        assert how_read(study, find_waves(study)[0])["Sheet"] == sheet
        warning = f"the sheet {sheet!r} was read, but the variables are also in {other!r}"
        assert warning in said(load(tmp_path, path, *study.rows))
    assert said(load(tmp_path, path, mean(), settings={"data_sheet": "Raw"})) == ""
