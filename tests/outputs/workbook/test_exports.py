import csv
import hashlib
from dataclasses import replace
from io import StringIO

import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import table, text_of, values, with_settings, written
from turas_pipeline.outputs.tables import tidy_tables
from turas_pipeline.outputs.workbook.stats_pack import write_stats_pack


def csv_rows(content):
    return list(csv.reader(StringIO(content.decode("utf-8"), newline="")))


def test_each_csv_equals_its_sheet_whatever_the_separator(tracked, tracked_book):
    sheets = values(tracked_book)
    files = tidy_tables(with_settings(tracked, decimal_separator=","))
    prose = {"Summary", "Crosstabs", "Methodology", "Inputs"}
    assert list(files) == [f"{name}.csv" for name in sheets if name not in prose]
    for name, content in files.items():
        header, *rows = csv_rows(content)
        if {"Statement", "Message"} & set(header):  # a sentence, which does follow the separator
            header, *rows = csv_rows(tidy_tables(tracked)[name])
        expected, _ = table(sheets[name.removesuffix(".csv")])
        assert header == list(expected)
        for row, cells in zip(rows, expected.itertuples(index=False), strict=True):
            assert [type(cell)(text) for text, cell in zip(row, cells, strict=True)] == list(cells)


def test_comparisons_are_exported_without_adjustment(tracked):
    files = tidy_tables(with_settings(tracked, multiple_comparison_adjust=False))
    header, first, *_ = csv_rows(files["Multiple_Comparisons.csv"])
    assert first[header.index("Adjustment_Method")] == "None"


@pytest.mark.parametrize(
    ("label", "quoted"),
    [
        *((text, True) for text in ("=1+1", "+A1", "-2+3", "@x", " =1", "\tx", "\rx", "-1\n=2")),
        *((text, False) for text in ("-1", "18-24", 'a "b", c\nd', "é 日本語")),
    ],
)
def test_csv_text_is_never_a_formula(bare, label, quoted):
    report = replace(bare, cells=bare.cells.assign(description=label))
    assert csv_rows(tidy_tables(report)["Proportions_Detail.csv"])[1][1] == "'" * quoted + label


def test_the_stats_pack_accounts_for_files_respondents_and_settings(tmp_path):
    data = {"q": [1, 2, 9, None, 1, 1], "asked": [1, 1, 1, 1, 0, 1], "w": [1, 1, 1, 1, 1, 0]}
    rows = [question("q", Categories="1", Exclude_Codes="9", Base_Filter="asked == 1")]
    settings = {"Analyst_Name": "Research desk", "Sampling_Method": "Quota"}
    config = write_study(tmp_path, data, rows, settings, {"Weight_Variable": "w"})
    sheets = values(written(analyse_wave(config), write_stats_pack))

    assert next(iter(sheets)) == "Declaration"
    assert ["Analyst", "Research desk"] in sheets["Declaration"]
    assert "not drawn at random" in text_of(sheets["Declaration"])
    files = table(sheets["Files"])[0]
    assert dict(zip(files["Role"], files["SHA256"], strict=True)) == {
        role: hashlib.sha256(path.read_bytes()).hexdigest()
        for role, path in (("Config", config), ("Data", tmp_path / "data.csv"))
    }
    counts = table(sheets["Respondents"])[0].loc[0, "Received":].to_dict()
    left_out = dict.fromkeys(["No_Weight", "Filtered_Out", "Blank", "Excluded"], 1)
    assert counts == {"Received": 6, **left_out, "Used": 2, "Study_Filter": 0, "Report_Filter": 0}
    used = {name.casefold(): value for name, value in sheets["Settings"]}
    assert (used["confidence_level"], used["random_seed"]) == ("0.95", "1")
