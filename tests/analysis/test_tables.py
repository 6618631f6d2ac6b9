import pytest

from tests.analysis.samples import ALL_METHODS, respondents, tracker
from tests.builders import question
from turas_pipeline.analysis import tables
from turas_pipeline.analysis.records import as_frame, split_rows

MODELS = {
    "rows": tables.RowsTable,
    "cells": tables.CellsTable,
    "comparisons": tables.ComparisonsTable,
    "weights": tables.WeightsTable,
    "quotas": tables.QuotasTable,
    "changes": tables.ChangesTable,
    "checks": tables.ChecksTable,
    "history": tables.HistoryTable,
}


def test_every_table_of_a_report_meets_its_model(tmp_path):
    rows = [
        question("yes", Categories="1", Regression_Check="drop", **ALL_METHODS),
        question("score", "mean"),
        question("rec", "nps"),
    ]
    quotas = [{"Variable": "h", "Category_Label": name, "Target_Prop": 0.5} for name in "xy"]
    waves = [respondents(200, seed) for seed in (1, 2)]
    report = tracker(tmp_path, waves, rows, Population_Margins=quotas)
    for name, model in MODELS.items():
        # The presentation adds the wording of each verdict.
        table = getattr(report, name).drop(columns="statement", errors="ignore")
        assert len(model.validate(table)) > 0


@pytest.mark.parametrize("typo", [{"grup_p": [0.5]}, {}, {"group_p": [0.5], "grup_p": [0.5]}])
def test_a_mistyped_or_missing_column_is_an_error(typo):
    table = {"row_key": ["r"], "banner_group": ["g"], "group_test": ["t"], **typo}
    with pytest.raises(KeyError, match="up_p"):
        as_frame(table, tables.GROUP_TESTS)
    with pytest.raises(KeyError, match="up_p"):
        split_rows(table, tables.GROUP_TESTS, (1, 1))
