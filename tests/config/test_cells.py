import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from turas_pipeline.config.sheets import layout
from turas_pipeline.config.values import cells
from turas_pipeline.config.values.cells import CellError
from turas_pipeline.config.values.entries import entries, spellings
from turas_pipeline.config.values.schedule import CRON, TIME_ZONE

WHOLE = cells.whole_number(1, 10000)
ENTRIES = [entry for sheet in layout.SHEETS for entry in entries(sheet.model).values()]


@pytest.mark.parametrize(
    ("kind", "typed", "value"),
    [
        *((cells.ALPHA, typed, 0.05) for typed in (0.05, "5%", 0.95, 95, "0,95", "95 %", 5)),
        (cells.ALPHA, 1, 0.01),
        *((cells.CONFIDENCE, typed, 0.9) for typed in (0.9, "0.90", 90, "90%", "0,9")),
        *((cells.FLAG, typed, True) for typed in ("Y", " y ", "Yes", True, "TRUE", 1.0)),
        *((cells.FLAG, typed, False) for typed in ("n", "NO", False, 0.0)),
        *((WHOLE, typed, 5000) for typed in (5000.0, "5000", "5,000", "5.000", "5\xa0000", "5e3")),
        (cells.ANY_NUMBER, "−7,25", -7.25),
        (cells.ANY_NUMBER, "0,485", 0.485),
        (cells.ANY_NUMBER, "1.200", 1.2),
        (cells.ANY_NUMBER, "1,200,000", 1_200_000),
        (cells.SHARE, "48,5%", 0.485),
        (cells.CODES, 4.0, "4"),
        (cells.CODES, 4.5, "4.5"),
        (cells.CODES, "01", "01"),
        (cells.CODES, 1677721500000001.0, "1677721500000001"),
        (cells.CODES, ' 5" disk, new\u200b', '5" disk, new'),
        (cells.COLOUR, "1E3A5F", "#1e3a5f"),
        (cells.COLOUR, "#abc", "#aabbcc"),
        (cells.DECIMAL_MARK, "Comma", ","),
        (cells.DELIMITER, "tab", "\t"),
        (cells.ENCODING, "ANSI", "windows-1252"),
        (cells.PATH, '"data\\w_{Wave}.csv"', "data/w_{wave}.csv"),
        (TIME_ZONE, "america/new york", "America/New_York"),
    ],
)
def test_reads_what_people_type(kind, typed, value):
    assert kind.read(typed) == value


@pytest.mark.parametrize(
    ("kind", "typed", "message"),
    [
        (cells.ALPHA, 0, "out of range"),
        (cells.ALPHA, 100, "out of range"),
        (cells.CONFIDENCE, 0.85, "0.90, 0.95 or 0.99"),
        (cells.FLAG, "maybe", "Y or N"),
        (WHOLE, 2.5, "not a whole number"),
        (WHOLE, 10001, "from 1 to 10000"),
        (cells.ANY_NUMBER, "1,200", "Type 1200 or 1.200"),
        (cells.ANY_NUMBER, "nan", "not a number"),
        (cells.ANY_NUMBER, "1e999", "too large"),
        (cells.ANY_NUMBER, True, "not a number"),
        (cells.ANY_NUMBER, dt.date(2025, 2, 7), "as Text"),
        (cells.SHARE, 48.5, "% sign"),
        (cells.CODES, dt.date(2025, 1, 5), "as Text"),
        (cells.CODES, dt.time(1, 5), "as Text"),
        (cells.CODES, 12345678901234567.0, "more digits"),
        (cells.COLOUR, "red;}</style>", "hex"),
        (cells.DELIMITER, "ab", "one character"),
        (cells.ENCODING, "rot13", "not a known encoding"),
        (cells.PATH, "a\nb.csv", "line break"),
        (TIME_ZONE, "London", "Did you mean 'Europe/London'"),
    ],
)
def test_refuses_with_a_remedy(kind, typed, message):
    with pytest.raises(CellError, match=message):
        kind.read(typed)


@given(
    st.text()
    | st.text("0123456789.,%-e '")
    | st.floats()
    | st.integers(-(10**30), 10**30)
    | st.dates()
    | st.booleans()
)
def test_any_cell_is_read_or_refused_in_our_words(cell):
    for entry in ENTRIES:
        try:
            entry.kind.read(cell)
        except CellError as error:
            assert error.remedy


@pytest.mark.parametrize("sheet", layout.SHEETS, ids=lambda sheet: sheet.name)
def test_declarations_agree_with_their_fields(sheet):
    declared = entries(sheet.model)
    assert set(sheet.model.model_fields) - set(declared) <= {"origin", "by_net", "composite"}
    assert set(spellings(declared).values()) == set(declared)
    for name, entry in declared.items():
        field_type = TypeAdapter(sheet.model.model_fields[name].annotation)
        for value in map(entry.kind.read, entry.kind.choices):
            assert field_type.validate_python(value) == value


@pytest.mark.parametrize(
    "cron",
    [
        "0 6 * * 1",
        "*/15 8-18 * * MON-FRI",
        "0 0 1,15 jan,jul *",
        "0 0 29 2 *",
        "@daily",
        "5 4 * * sat-sun",
    ],
)
def test_a_schedule_that_we_accept_is_one_that_dagster_runs(cron):
    from dagster._utils.schedules import is_valid_cron_schedule

    assert is_valid_cron_schedule(CRON.read(cron))


@pytest.mark.parametrize(
    "cron",
    [
        "weekly",
        "0 6 * *",
        "60 6 * * *",
        "0 6 * * funday",
        "*/0 * * * *",
        "0 0 31 2 *",
        "0 9-5 * * *",
    ],
)
def test_a_malformed_schedule_is_refused_with_an_example(cron):
    with pytest.raises(CellError, match="Mondays at 06:00"):
        CRON.read(cron)
