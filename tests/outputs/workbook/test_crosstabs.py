from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import styled, text_of, values, with_settings, written
from turas_pipeline.outputs.workbook.paging import page_breaks


def lines_from(rows, label):
    return rows[[row[0] for row in rows].index(label) :]


def test_the_banner_stays_in_view_with_its_letters(tracked_book):
    rows = values(tracked_book)["Crosstabs"]
    assert rows[0][2] == "Region"
    assert rows[1][1:] == ["Total", "North", "South", "Isles", "Nobody"]
    assert rows[2][1:] == ["", "(A)", "(B)", "(C)", "(D)"]
    sheet = styled(tracked_book)["Crosstabs"]
    assert (sheet.freeze_panes, sheet.print_title_rows) == ("B4", "$1:$3")
    assert "C1:F1" in sheet.merged_cells


def test_a_table_has_bases_figures_margins_and_marks(tracked, tracked_book):
    _, *lines = lines_from(values(tracked_book)["Crosstabs"], "Aware")[:7]
    cells = tracked.cells[tracked.cells["question_id"] == "aware"]
    sources = {
        "Unweighted base": "base_n",
        "Weighted base": "weighted_n",
        "Effective base": "effective_n",
        "Aware": "value",
        "Margin of error": "margin",
    }
    for line, (label, source) in zip(lines[:5], sources.items(), strict=True):
        assert [line[0].strip(), *line[1:5]] == [label, *cells[source][:4]]
    assert lines[3][5] == ""
    total, north, south, isles, nobody = lines[5][1:]
    assert (total, north, south, nobody) == ("", "B C ▲", "▼", "–")
    assert isles.endswith("*")


def test_a_row_without_a_margin_shows_its_bootstrap_limits(tracked, tracked_book):
    line = lines_from(values(tracked_book)["Crosstabs"], "liked")[5]
    total = tracked.cells[tracked.cells["question_id"] == "liked"].iloc[0]
    assert line[0].strip() == "Bootstrap interval"
    assert line[1] == f"{total.boot_lower:.1%} to {total.boot_upper:.1%}"


def test_rows_share_base_lines_only_when_their_bases_are_the_same(tmp_path):
    rows = [
        question("q", Categories="1", Description="One"),
        question("q", Categories="2", Description="Two"),
        question("q", Categories="1", Description="One of the sure", Exclude_Codes="3"),
        question("q", Categories="1", Description="One of some", Base_Filter="q < 2"),
    ]
    banner = [{"Group_Label": "Empty", "Label": "Nobody", "Filter": "q > 9"}]
    report = analyse_wave(write_study(tmp_path, {"q": [1, 1, 2, 3]}, rows, Banner=banner))
    lines = values(written(report))["Crosstabs"]
    assert [line[1] for line in lines if line[0] == "Base"] == [4, 3, 2]
    assert "Base: q is under 2" in text_of(lines)


def test_without_weights_one_base_line_carries_the_star(bare):
    sheet = styled(written(bare))["Crosstabs"]
    bases = [row for row in sheet.iter_rows() if str(row[0].value).lower().endswith("base")]
    assert [(a.value, b.value, b.number_format) for a, b in bases] == [("Base", 8, '#,##0"*"')]


def test_a_design_gives_each_row_its_own_effective_base(tmp_path):
    rng = np.random.default_rng(1)
    data = {"q": rng.integers(1, 4, 200), "school": np.arange(200) // 10, "half": [1, 2] * 100}
    rows = [question("q", Categories=code) for code in "12"]
    banner = [{"Variable": "half"}]
    config = write_study(tmp_path, data, rows, {"Cluster_Variable": "school"}, Banner=banner)
    report = analyse_wave(config)
    sheets = values(written(report))
    bases = [line[1] for line in sheets["Crosstabs"] if line[0].strip() == "Effective base"]
    assert bases == report.cells["effective_n"][::3].tolist()
    assert "clusters (school)" in text_of(sheets["Methodology"])
    assert "Newcombe" not in text_of(sheets["Methodology"])
    assert "19 degrees of freedom" in text_of(sheets["Methodology"])


def test_nets_are_set_off(tracked):
    report = replace(
        tracked, rows=tracked.rows.assign(is_net=tracked.rows["description"] == "Top two")
    )
    labels = {cell.value: cell for cell in styled(written(report))["Crosstabs"]["A"]}
    assert labels["NET: Top two"].font.bold
    assert labels["NET: Top two"].fill.fgColor.rgb != labels["Aware"].fill.fgColor.rgb


def test_the_footer_states_tests_levels_and_adjustment(tracked):
    report = with_settings(tracked, second_significance_level=0.1, min_base=5)
    text = text_of(values(written(report))["Crosstabs"])
    assert "95% level (capital letters) and the 90% level (small letters)" in text
    assert "Means: Welch t." in text
    assert "Holm adjustment" in text
    assert "under 5 is not tested" in text


def test_a_wide_banner_prints_on_pages_that_part_between_groups(tmp_path):
    data = {f"g{k}": np.arange(120) % 6 for k in range(10)} | {"q": np.arange(120) % 5}
    banner = [{"Variable": f"g{k}"} for k in range(10)]
    config = write_study(tmp_path, data, [question("q", Categories="1")], Banner=banner)
    sheet = styled(written(analyse_wave(config)))["Crosstabs"]
    assert [each.id for each in sheet.col_breaks.brk] == [14, 26, 38, 50]
    assert sheet.cell(3, 62).value == "(BH)"


def test_a_group_that_spans_pages_is_named_on_each(tmp_path):
    data = {"store": np.arange(120) % 30, "q": np.arange(120) % 5}
    rows, banner = [question("q", Categories="1")], [{"Variable": "store"}]
    sheet = styled(written(analyse_wave(write_study(tmp_path, data, rows, Banner=banner))))[
        "Crosstabs"
    ]
    assert [each.id for each in sheet.col_breaks.brk] == [17]
    assert [cell.column for cell in sheet[1] if cell.value == "store"] == [3, 18]


def test_the_summary_says_when_a_base_is_filtered(tmp_path):
    rows = [question("q", Categories="1", Description="One", Base_Filter="q < 3")]
    report = analyse_wave(write_study(tmp_path, {"q": [1, 2, 3]}, rows))
    rows = lines_from(values(written(report))["Summary"], "q")[:2]
    assert [row[1] for row in rows] == ["Base: q is under 3", "One"]


@given(st.lists(st.integers(1, 15), min_size=1, max_size=20))
def test_pages_never_overflow_nor_split_a_table_that_fits(lengths):
    edges = np.cumsum([0, *lengths]).tolist()
    tables = [list(range(start, end)) for start, end in pairwise(edges)]
    breaks = page_breaks([1] * edges[-1], tables, room=10)
    assert max(np.diff([0, *breaks, edges[-1]])) <= 10
    assert not [rows for rows in tables if len(rows) <= 10 and set(rows[1:]) & set(breaks)]


def test_the_summary_links_to_every_sheet_and_table(tracked, tracked_book):
    book = styled(tracked_book)
    links = [cell for cell in book["Summary"]["A"] if cell.hyperlink]
    places = {cell.value: cell.hyperlink.location.replace("'", "").split("!") for cell in links}
    assert list(places) == [*book.sheetnames[1:], *tracked.study.questions]
    for name in tracked.study.questions:
        sheet, address = places[name]
        assert book[sheet][address].offset(1).value.casefold() == name


def test_the_summary_gives_a_questions_wording_once(tracked):
    report = replace(tracked, rows=tracked.rows.assign(wording="How was it?"))
    rows = lines_from(values(written(report))["Summary"], "rating")[:3]
    assert [row[:2] for row in rows] == [["rating", "How was it?"], ["", "Top two"], ["", "Mean"]]


def test_the_summary_opens_with_a_fail_on_total(tracked_book):
    first = lines_from(values(tracked_book)["Summary"], "Key findings")[2]
    assert first[0] == "Alert"
    assert first[1].startswith("FAIL: recommend: The Net Promoter Score fell from")


def test_the_summary_gives_each_result_on_total(tracked, tracked_book):
    rows = lines_from(values(tracked_book)["Summary"], "Question")[1:6]
    totals = tracked.cells[tracked.cells["column"] == 0]
    assert [row[1] for row in rows] == ["Aware", "1", "Top two", "Mean", "NPS"]
    assert [row[4] for row in rows] == totals["value"].tolist()
    assert rows[1][5] == pytest.approx(totals["boot_lower"].iloc[1])
    assert [row[8] for row in rows] == ["", "▲", "", "", "▼"]
