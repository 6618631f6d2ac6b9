"""What the workbook shows of grids, nested banners, filters, rim weights and hidden figures."""

import pytest

from tests.builders import analyse_wave, question, write_study
from tests.outputs.workbooks import styled, table, text_of, values, written
from tests.presentation import surveys
from turas_pipeline.outputs.workbook.paging import column_breaks
from turas_pipeline.presentation.model import present


@pytest.fixture(scope="module")
def shops_book(shops):
    return written(shops)


def test_a_grid_is_one_table_on_a_sheet_of_its_own(shops_book):
    rows = values(shops_book)["Grids"]
    start = [row[0] for row in rows].index(f"shops: {surveys.GRID_TEXT}")
    header, first = rows[start + 1 : start + 3]
    assert header[:9] == ["Total", "Base", *surveys.SCALE, "Good or very good", "Higher than"]
    shares = map(pytest.approx, (0.05, 0.05, 0.15, 0.375, 0.375, 0.75))
    assert first[:9] == ["Birch (#1)", 400, *shares, "#2 #3"]


def test_a_worse_mean_rank_is_not_called_higher(shops_book):
    rows = values(shops_book)["Grids"]
    header = rows[[row[0] for row in rows].index("ranks: Rank these.") + 1]
    assert header[5:9] == ["Ranked first", "Higher than", "Mean rank", "Ranked behind"]


def test_the_crosstabs_have_a_grid_once_under_its_section(shops_book):
    labels = [row[0] for row in values(shops_book)["Crosstabs"]]
    start = labels.index(f"shops: {surveys.GRID_TEXT}")
    assert labels[start - 2] == "Shops"
    # The second block may start a printed page, so it names its question again.
    titles = [label for label in labels[start + 1 :] if surveys.GRID_TEXT in label]
    assert titles == [f"{surveys.GRID_TEXT} Mean"]
    assert labels[start + 2 : start + 4] == ["Good or very good", "Birch (#1)"]


def test_larger_shares_of_a_grid_of_lists_are_darker(shops_book):
    sheet = styled(shops_book)["Grids"]
    cheap, clean = (row for row in sheet.iter_rows() if row[0].value in ("Cheap", "Clean"))
    reds = [int(cell.fill.fgColor.rgb[2:4], 16) for cell in (*cheap[2:4], *clean[2:4])]
    assert reds == sorted(set(reds), reverse=True)


def test_detail_sheets_name_the_wording_and_the_grid(shops_book):
    sheets = values(shops_book)
    means = table(sheets["Means_Detail"])[0].set_index("Question_ID")
    assert set(means.loc["shop_b", "Grid"]) == {"shops"}
    assert set(means.loc["shop_b", "Question_Text"]) == {f"{surveys.GRID_TEXT} Birch"}
    assert set(table(sheets["Medians_Detail"])[0]["Question_Text"]) == {"What did you spend?"}


def test_item_tests_have_their_sheet_and_their_method(shops_book):
    sheets = values(shops_book)
    first = table(sheets["Item_Comparisons"])[0].iloc[0]
    names = [
        "Question_ID",
        "Base_Item",
        "Comparison_Item",
        "Both_n",
        "Difference",
        "Interpretation",
    ]
    assert first[names].tolist() == ["shops", "Ash", "Birch", 400, 0.5, "Significant"]
    for words in ("rated only one of two items", "McNemar", "Woodruff, R. S."):
        assert words in text_of(sheets["Methodology"])


def test_a_nested_banner_has_headings_of_two_levels(tmp_path):
    banner = [{"Variable": "age", "Group_Label": "Age", "Nested_In": "area"}]
    content = written(analyse_wave(surveys.shops(tmp_path, banner=banner)))
    assert [row[2:] for row in values(content)["Crosstabs"][:3]] == [
        ["East", "", "West", ""],
        ["Age", "", "Age", ""],
        ["Young", "Old", "Young", "Old"],
    ]
    assert styled(content)["Crosstabs"].freeze_panes == "B5"


@pytest.mark.parametrize(
    ("groups", "breaks"), [([1, 6, 18, 3], [7, 25]), ([1, 20, 4], [21]), ([1, 7, 7, 7], [8])]
)
def test_a_group_that_fits_a_page_is_never_split(groups, breaks):
    assert column_breaks(groups) == breaks


def test_lost_rows_stand_beside_the_sample_size_and_a_subgroup_in_the_title(tmp_path):
    data = {"q": [1, 2] * 1000, "test": [1] * 100 + [0] * 1900, "w": [1] * 1950 + [0] * 50}
    data["city"] = ["Cork", "Cork", "Cork", "Sligo"] * 500
    settings = {"Study_Filter": "test == 0", "Report_Filter": 'city == "Cork"'}
    rows = [question("q", Categories="1")]
    config = write_study(tmp_path, data, rows, settings, {"Weight_Variable": "w"})
    summary = values(written(analyse_wave(config)))["Summary"]
    assert "Cork" in summary[0][0]
    (size,) = (row[1] for row in summary if row[0] == "Respondents")
    assert size.startswith("1,388, weighted by w.")
    for loss in ("100 of 2,000 rows", "50 of 1,900 rows", "462 of 1,850 rows"):
        assert loss in size


def test_rim_weighting_shows_before_after_efficiency_and_bounds(tmp_path):
    data = {"q": [1, 2] * 50, "sex": ["F"] * 25 + ["M"] * 75}
    margins = [
        {"Variable": "sex", "Category_Label": code, "Category_Code": code, "Target_Prop": 0.5}
        for code in "FM"
    ]
    settings, rows = {"Weighting": "rim", "Max_Weight_Factor": 3}, [question("q", Categories="1")]
    asked = [surveys.asked("sex", "Gender", "")]
    config = write_study(
        tmp_path, data, rows, settings, Population_Margins=margins, Questions=asked
    )
    shown = present(analyse_wave(config))
    sheets = values(written(shown))
    assert sheets["Summary"][2][0] == "100 respondents, rim-weighted to targets for Gender."
    assert {quota.heading for quota in shown.sample.quotas} == {"Gender"}
    targets, notes = table(sheets["Representativeness"])
    assert targets.loc[0, ["Before_Pct", "Weighted_Pct"]].tolist() == pytest.approx([0.25, 0.5])
    # Weights of 2 and 2/3: 100² / (25 × 4 + 75 × 4/9) = 75
    assert "Weighting efficiency: 75.0%." in notes
    assert "At a bound: 0 respondents at the upper bound of 3." in notes
    assert "also called raking" in text_of(sheets["Methodology"])
    assert "Weighted base" in text_of(sheets["Crosstabs"])


def test_a_hidden_figure_is_said_to_be_so(tmp_path):
    data = {"q": [1, 2, 2] * 40, "team": ["a"] * 4 + ["b"] * 56 + ["c"] * 60}
    rows, banner = [question("q", Categories="1")], [{"Variable": "team"}]
    config = write_study(tmp_path, data, rows, {"Hide_Below": 5}, Banner=banner)
    sheets = values(written(analyse_wave(config)))
    assert ["", "", "hidden", "hidden"] in [row[:4] for row in sheets["Crosstabs"]]
    for name in ("Summary", "Crosstabs", "Proportions_Detail", "Methodology"):
        assert "fewer than 5 of them" in text_of(sheets[name])


def test_a_row_tested_at_its_own_level_says_so(tmp_path):
    data = {"q": [1] * 30 + [2] * 20 + [1] * 21 + [2] * 29, "side": [1] * 50 + [2] * 50}
    rows, banner = [question("q", Categories="1", Significance_Level=0.1)], [{"Variable": "side"}]
    settings = {"Multiple_Comparison_Adjustment": "N"}
    sheets = values(
        written(analyse_wave(write_study(tmp_path, data, rows, settings, Banner=banner)))
    )
    # 60% against 42% on bases of 50: z = 1.80, p = 0.07
    assert ["Tested at the 90% level", "", "B ▲"] in [row[:3] for row in sheets["Crosstabs"]]
