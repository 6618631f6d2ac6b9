import numpy as np
import pytest

from tests.analysis.samples import ALL_METHODS, analysed, cell, respondents, said
from tests.builders import question

RAKED = {"Weighting": "rim", "Variance_Method": "design"}


def targets(variable, **shares):
    return [
        {"Variable": variable, "Category_Label": label, "Target_Prop": share}
        for label, share in shares.items()
    ]


def test_a_rim_variable_on_total_has_no_interval(tmp_path):
    data, rows = respondents(), [question("h", Categories="x", **ALL_METHODS)]
    report = analysed(tmp_path, data, rows, RAKED, Population_Margins=targets("h", x=0.4, y=0.6))
    total = cell(report)
    assert (total.value, total.se, total.warning) == (pytest.approx(0.4), 0, "No sampling error")
    assert np.isnan([total.lower, total.boot_lower, total.cred_lower]).all()
    assert cell(report, "a").lower < cell(report, "a").upper
    assert report.quotas.start.tolist() == pytest.approx([(data.h == h).mean() for h in "xy"])
    assert report.profile.rim.efficiency == pytest.approx(1 / report.weights.deff[0])


def test_replicates_that_cannot_be_raked_are_counted_once(tmp_path):
    data = respondents(200).assign(h=["rare"] + ["usual"] * 199)
    rows = [question(name, "mean", Run_Bootstrap="Y") for name in ("score", "rec")]
    margins = targets("h", rare=0.01, usual=0.99)
    report = analysed(tmp_path, data, rows, RAKED, Population_Margins=margins)
    (notice,) = said(report, "Unraked_Replicates")
    # One respondent is missing from a share 1/e of the replicates.
    assert int(notice.message.split()[0]) == pytest.approx(1000 / np.e, abs=50)
    assert notice.severity == "High"


def test_a_report_filter_is_a_domain_of_the_whole_design(tmp_path):
    data, rows = respondents().assign(site=np.arange(600) // 20), [question("score", "mean")]
    settings = {**RAKED, "Cluster_Variable": "site"}
    margins = {"Population_Margins": targets("h", x=0.4, y=0.6)}
    column = cell(analysed(tmp_path, data, rows, settings, **margins), "c")
    settings["Report_Filter"] = 'g == "c"'
    report = analysed(tmp_path, data, rows, settings, banner="h", **margins)
    figures = ["base_n", "value", "se", "lower"]
    assert cell(report)[figures].tolist() == pytest.approx(column[figures].tolist())
    assert report.profile.respondents == column.base_n
    assert [each.count for each in report.profile.removals] == [600 - column.base_n]


def test_figures_that_the_targets_fix_are_not_tested_against_each_other(tmp_path):
    cells = {"a_x": 0.1, "a_y": 0.2, "b_x": 0.2, "b_y": 0.1, "c_x": 0.15, "c_y": 0.25}
    rows = [question("h", Categories="*", Compare_Items="Y")]
    margins = targets("g, h", **cells)
    for people in (600, 90):
        report = analysed(tmp_path, respondents(people), rows, RAKED, Population_Margins=margins)
        assert report.cells.fixed.all()
        assert report.cells.group_p.isna().all()
        for tests in (report.comparisons, report.item_comparisons):
            assert tests.p.isna().all()
            assert set(tests.untested) == {"Fixed by the weighting"}
