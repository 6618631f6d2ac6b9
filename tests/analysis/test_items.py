"""Outside values are SciPy's: the paired t test, and McNemar's test as a chi-square."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.analysis.samples import analysed, counts, said
from tests.builders import question


def ratings(n=300, items=("a", "b", "c")):
    rng = np.random.default_rng(0)
    mood = rng.normal(3, 0.8, n)
    return pd.DataFrame(
        {
            name: np.clip(np.rint(mood + 0.6 * (name == "c") + rng.normal(0, 0.7, n)), 1, 5)
            for name in items
        }
    ).astype(int)


def with_grid(folder, data, rows, settings=None):
    grid = {"QuestionCode": "like", "QuestionText": "Liking", "Variable_Type": "Grid"}
    grid["Items"] = ", ".join(data)
    return analysed(folder, data, rows, settings, banner=(), Questions=[grid])


def test_a_grids_means_are_compared_by_the_paired_t_test(tmp_path):
    data = ratings()
    report = with_grid(tmp_path, data, [question("like", "mean", Description="Mean")])
    assert report.rows.question_id.tolist() == ["a", "b", "c"]
    assert set(report.rows.grid) == {"like"}
    found, paired = report.item_comparisons.iloc[1], stats.ttest_rel(data.c, data.a)
    assert (found.question_id, found.description, found.both_n) == ("like", "Mean", 300)
    assert (found.base_item, found.comparison_item) == ("a", "c")
    assert found.p == pytest.approx(paired.pvalue, rel=1e-6, abs=0)
    assert (found.diff_lower, found.diff_upper) == pytest.approx(paired.confidence_interval())
    assert report.cells.item_letter.tolist() == ["#1", "#2", "#3"]
    assert report.cells.item_higher_than.tolist() == ["", "", "#1 #2"]


def test_those_who_rated_one_item_only_still_count(tmp_path):
    data = ratings().astype(float)
    data.loc[:99, "b"] = np.nan
    found = with_grid(tmp_path, data, [question("like", "mean")]).item_comparisons.iloc[0]
    assert found.both_n == 200
    assert found.difference == pytest.approx(data.b.mean() - data.a.mean())


def test_each_row_is_one_family_and_a_star_row_has_no_tests(tmp_path):
    rows = [question("like", Categories=each) for each in ("4,5", "*", "1,2")]
    settings = {"multiple_comparison_adjust": "Y", "adjustment_method": "Bonferroni"}
    items = with_grid(tmp_path, ratings(), rows, settings).item_comparisons
    assert items.position.tolist() == [0, 0, 0, 2, 2, 2]
    assert items.adjusted_p.tolist() == pytest.approx(np.minimum(3 * items.p, 1).tolist())


def test_a_polls_lead_is_tested_only_when_asked(tmp_path):
    data = counts(a={"Blue": 22, "Red": 9, "Green": 9})
    assert analysed(tmp_path, data, [question("q", Categories="*")]).item_comparisons.empty
    report = analysed(tmp_path, data, [question("q", Categories="*", Compare_Items="Y")])
    lead = report.item_comparisons.iloc[1]
    assert (lead.base_item, lead.comparison_item) == ("Blue", "Red")
    assert lead.difference == pytest.approx(-13 / 40)
    assert lead.p == pytest.approx(stats.chisquare([22, 9]).pvalue)


def test_items_that_cannot_be_compared_say_so(tmp_path):
    many = with_grid(
        tmp_path, ratings(40, [f"i{n}" for n in range(51)]), [question("like", "mean")]
    )
    assert many.item_comparisons.empty
    assert "51 items" in said(many, "Items_Not_Compared")[0].message
    alone = analysed(tmp_path, ratings(), [question("a", "mean", Compare_Items="Y")], banner=())
    assert len(said(alone, "Items_Not_Compared")) == 1


def test_a_hidden_item_is_in_no_comparison(tmp_path):
    data = ratings().astype(float)
    data.loc[4:, "c"] = np.nan
    items = with_grid(
        tmp_path, data, [question("like", "mean")], {"Hide_Below": 5}
    ).item_comparisons
    assert items.untested.tolist() == ["", "Hidden", "Hidden"]
    assert items.loc[1:, ["comp_value", "difference", "p"]].isna().all(axis=None)
