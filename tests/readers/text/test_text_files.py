import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.survey.surveys import cells, read, said, save, table
from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import InputError
from turas_pipeline.readers import limits
from turas_pipeline.readers.files import read_data
from turas_pipeline.readers.text import delimited

CLEAN = "id,Café,w\n1,Crème,1.5\n2,Thé,0.25\n3,,2\n"
CELLS = {"id": [1, 2, 3], "Café": ["Crème", "Thé", None], "w": [1.5, 0.25, 2]}
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)
FORMS = {
    "utf-8": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "windows-1252": CLEAN.encode("cp1252"),
    "two encodings": CLEAN.encode().replace("Thé".encode(), b"Th\xe9"),
    "decimal commas": SEMICOLONS,
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"').replace("0.25", '"0,25"'),
    "sep line": "sep=;\n" + SEMICOLONS,
    "pipes": CLEAN.replace(",", "|"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "end-of-file mark": CLEAN + "\x1a",
    "titles": "Tracker, wave 1\n\nExported today\n" + CLEAN,
    "padded titles": "Tracker;;\n;;\n" + SEMICOLONS,
    "empty rows": CLEAN.replace("\n2", "\n\n,,\n  \n2") + ",,\n\n",
    "padding": CLEAN.replace(",", " , ").replace("Thé ", '"Thé"'),
    "trailing separators": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "old Qualtrics": f"{HEADER}\nResponseID,Drink?,Weight\n{BODY}",
    "new Qualtrics": f'{HEADER}\nNo.,Drink?,Weight\n"{{""ImportId"":""a""}}",b,c\n{BODY}',
    "SurveyMonkey": f"{HEADER}\n,Response,Open-Ended Response\n{BODY}",
    "SurveyMonkey, its ids deleted": f"{HEADER}\nResponse,Response,Open-Ended Response\n{BODY}",
    "question texts": f"{HEADER}\nNumber,What do you drink?,Final weight\n{BODY}",
    "joined files": CLEAN.replace("\n3", f"\n\ufeff{HEADER}\n3"),
    "totals and notes": CLEAN + "Total,,3.75\n\nSource: synthetic\n",
}


@pytest.fixture(params=[1 << 22, 7], ids=["one block", "many blocks"])
def blocks(request, monkeypatch):
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", request.param)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_cells(tmp_path, blocks, form):
    assert cells(read(tmp_path, FORMS[form])) == CELLS


def test_what_was_detected_is_reported(tmp_path):
    found = read(tmp_path, ("Title\n" + SEMICOLONS).encode("cp1252"))
    assert found.detected == {
        "Format": "CSV",
        "Encoding": "Windows-1252",
        "Separator": "semicolon",
        "Header row": "2",
        "Decimal mark": "comma",
    }
    assert "'Café'" in said(found)


@given(
    rows=st.lists(
        st.tuples(st.text('xy ,;"\n'), st.sampled_from(["", "1", "22"])), min_size=1, max_size=9
    ),
    sign=st.sampled_from(",;\t"),
    size=st.sampled_from([5, 40, 10_000]),
)
def test_what_the_csv_module_writes_is_read_back(tmp_path_factory, rows, sign, size):
    text = io.StringIO()
    numbered = ([n, *row] for n, row in enumerate(rows))
    csv.writer(text, delimiter=sign).writerows([["id", "said", "n"], *numbered])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(delimited, "BLOCK_CHARACTERS", size)
        found = cells(read(tmp_path_factory.getbasetemp(), text.getvalue()))
    assert found["said"] == [words.strip() or None for words, _ in rows]
    assert found["n"] == [int(n) if n else None for _, n in rows]


@given(st.binary(max_size=60) | st.text('a1,;"\n\r\t \0', max_size=40))
def test_any_bytes_are_read_or_refused(tmp_path_factory, data):
    try:
        found = read(tmp_path_factory.getbasetemp(), data)
    except InputError as error:
        assert error.faults[0].file == "data.csv"
    else:
        assert all(len(variable.codes) == found.rows for variable in found.variables.values())


def test_the_rows_do_not_depend_on_the_columns_read(tmp_path):
    path = save(tmp_path, "a,b,c\n1,2,3\n,,\n,,4\n\n5,6,7\n")
    some = read_data(path, Settings(), ["B "])
    assert cells(some) == {"b": [2, None, 6]}
    assert some.row_numbers.tolist() == [2, 4, 6]


def test_short_rows_are_filled_and_reported(tmp_path, blocks):
    found = read(tmp_path, "a,b,c\n1,2\n3,4,5\n6\n")
    assert cells(found) == {"a": [1, 3, 6], "b": [2, 4, None], "c": [None, 5, None]}
    assert "(2, from row 2)" in said(found)


@pytest.mark.parametrize("end", ["3,1", "3", '3,4,"cut he'])
def test_a_truncated_last_row_is_left_out_and_reported(tmp_path, blocks, end):
    found = read(tmp_path, "a,b,c\n1,10,x\n2,10,y\n" + end)
    assert found.rows == 2
    assert "High: data.csv: the last row, 4, stops part-way" in said(found)


def test_a_footer_is_reported(tmp_path):
    assert "row 5 ('Total')" in said(read(tmp_path, FORMS["totals and notes"]))


def test_a_row_of_units_is_no_respondent(tmp_path):
    assert read(tmp_path, "a,b,c,d\n,-,$,kg\nx,1,2,3\ny,4,5,6\n").rows == 2


@pytest.mark.parametrize(
    "text",
    [
        "rating,n\nGood,1\nPoor,2\nAverage,3\n",
        "region,n\nNorth,1\nTotal,1\n",
        "a,b\nDK,DK\n1,2\n3,4\n",
        "a,b,c\nDon't know,Refused,Not asked\n1,2,3\n",
        "a,b,c\n1,2,3\nDon't know,,\n",
        "id,a,b\n,Response,x\n2,Other,y\n",
        "a,b\nx,y\nz,\n",
        "a\nx\n\ny\n",
        ",a\n0,x\n1,y\n",
    ],
)
def test_respondents_that_resemble_labels_or_footers_are_kept(tmp_path, text):
    assert read(tmp_path, text).rows == text.count("\n") - 1


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("a,b\n1,2\n\n3,4,5\n", "row 4: The row has 3 cells, but the header has 2"),
        ('a,b\n1,"x\n2,y\n3,z\n', "row 2: A double quote"),
        ('a,b\n1,"x\n2,"y\n3,z\n', "row 2: A double quote"),
        ('a,b\n1,"x\n' + "2,y\n" * 40_000, "row 2: A double quote"),
        (table(spend=range(1, 21)) + ",210\n", "row 22: Its spend is the sum"),
        ("a,b\n1,Москва\n".encode("cp1251"), "Data_Encoding"),
        ("a,b\n1,Café crème\n".encode("mac_roman"), "Data_Encoding"),
        ("a,b;c\n1,2;3\n", "Data_Delimiter"),
        ("", "empty"),
        ("<html><table>", "web page"),
        (bytes(range(256)), "not a data file"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_faulty_and_ambiguous_files_are_refused(tmp_path, data, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, data)


def test_settings_decide(tmp_path):
    russian = "a,b\n1,Москва\n".encode("cp1251")
    assert cells(read(tmp_path, russian, data_encoding="windows-1251"))["b"] == ["Москва"]
    assert cells(read(tmp_path, "a,b;c\n1,2;3\n", data_delimiter=";"))["c"] == [3]
    assert cells(read(tmp_path, "x,y\na,b\nc,d\n", data_header_row=2)) == {"a": ["c"], "b": ["d"]}
    assert cells(read(tmp_path, "a;b\n1;1.234\n", data_decimal=","))["b"] == [1234]


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"data_encoding": "utf-8"}, "not valid UTF-8"),
        ({"data_encoding": "klingon"}, "not known"),
        ({"data_header_row": 9}, "Row 9 holds no names"),
        ({"data_delimiter": "::"}, "cannot separate"),
    ],
)
def test_a_wrong_setting_is_named(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, FORMS["windows-1252"], **settings)


@pytest.mark.parametrize(
    ("texts", "values"),
    [
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1,234.5", "2,000"], [1234.5, 2000]),
        (["1 234,5", "−2"], [1234.5, -2]),
        (["1,234", "0,987"], [1.234, 0.987]),
        (["1e3", "+.5"], [1000, 0.5]),
        (["1,234", "2"], ["1,234", 2]),
    ],
)
def test_a_column_shows_its_own_decimal_mark(tmp_path, texts, values):
    assert cells(read(tmp_path, "a;b\n" + "".join(f"1;{t}\n" for t in texts)))["b"] == values


def test_the_studys_names_find_a_header_under_a_full_title(tmp_path):
    path = save(tmp_path, "Project,Tracker\nid,Q\n1,2\n")
    assert cells(read_data(path, Settings(), ["Q"], ["Q"])) == {"Q": [2]}


def test_too_many_respondents_are_refused_before_parsing(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "_Body", None)
    with pytest.raises(InputError, match="more than 5,000,000 respondents"):
        read(tmp_path, b"a,b\n" + b"1,2\n" * 5_200_000)


def test_the_limit_is_exact(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_RESPONDENTS", 3)
    assert read(tmp_path, CLEAN).rows == 3
    with pytest.raises(InputError, match="more than 3"):
        read(tmp_path, CLEAN + "4,x,1\n")


def test_a_missing_file_gets_its_nearest_name(tmp_path):
    save(tmp_path, CLEAN)
    with pytest.raises(InputError, match=r"Did you mean 'data\.csv'"):
        read_data(tmp_path / "date.csv", Settings())
