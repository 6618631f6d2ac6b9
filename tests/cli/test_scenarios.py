"""Eight everyday studies, each from its config to its workbook."""

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook
from scipy import stats

from tests.analysis.samples import ALL_METHODS, WEIGHTED, counts, kish, respondents
from tests.builders import question, read_table, write_study
from turas_pipeline import load_confidence_config, run_confidence_analysis, validate_config

BANNER = [{"Variable": "g"}]
HALF = counts(a={1: 50, 2: 50})


def workbook(*study, **more):
    config = load_confidence_config(write_study(*study, **more))
    assert validate_config(config).valid
    return run_confidence_analysis(config).waves[0].workbook


def test_minimal_config(tmp_path):
    (row,) = read_table(
        workbook(tmp_path, HALF, [question("q", Categories=1)]), "Proportions_Detail"
    ).itertuples()
    assert (row.MOE_Lower, row.MOE_Upper) == pytest.approx(stats.norm.interval(0.95, 0.5, 0.05))
    assert (row.MOE_Method, row.Boot_Lower, row.Cred_Lower) == ("Normal", "", "")


def test_full_config(tmp_path):
    rows = [
        question(n, kind, Categories=1, **ALL_METHODS)
        for n, kind in (("yes", "proportion"), ("score", "mean"), ("rec", "nps"))
    ]
    book = workbook(
        tmp_path, respondents(), rows, {"multiple_comparison_adjust": "Y"}, WEIGHTED, Banner=BANNER
    )
    assert set(CalamineWorkbook.from_path(str(book)).sheet_names) == {
        "Summary", "Crosstabs", "Study_Level", "Proportions_Detail", "Means_Detail", "NPS_Detail",
        "Multiple_Comparisons", "Methodology", "Warnings", "Inputs",
    }  # fmt: skip
    nps = read_table(book, "NPS_Detail")
    for method in ("Boot", "Cred"):
        assert (nps[f"NPS_{method}_Lower"] - nps.NPS_MOE_Lower).abs().max() < 0.4 * nps.SE.max()
    assert book.with_suffix(".html").exists()


def test_weighted_data_with_deff(tmp_path):
    data = respondents()
    (row,) = read_table(
        workbook(tmp_path, data, [question("score", "mean")], paths=WEIGHTED), "Study_Level"
    ).itertuples()
    assert pytest.approx(1 + stats.variation(data.w) ** 2) == row.DEFF
    assert row.Effective_n == pytest.approx(kish(data.w))


def test_informed_priors(tmp_path):
    rows = [question("q", Categories=1, Run_Credible="Y", Prior_Mean=0.4, Prior_N=200)]
    (row,) = read_table(workbook(tmp_path, HALF, rows), "Proportions_Detail").itertuples()
    assert (row.Cred_Lower, row.Cred_Upper) == pytest.approx(stats.beta.interval(0.95, 130, 170))
    assert (row.Prior_Type, row.Prior_Mean, row.Prior_N) == ("Informed", 0.4, 200)


def test_multiple_comparison_adjustment(tmp_path):
    settings = {"multiple_comparison_adjust": "Y", "adjustment_method": "FDR"}
    book = workbook(tmp_path, respondents(), [question("score", "mean")], settings, Banner=BANNER)
    tests = read_table(book, "Multiple_Comparisons")
    assert tests.Adjusted_p.tolist() == pytest.approx(
        stats.false_discovery_control(tests.Original_p)
    )


def test_mixed_proportions_and_means(tmp_path):
    data = respondents()
    book = workbook(tmp_path, data, [question("rec", Categories="9-10"), question("rec", "mean")])
    assert read_table(book, "Proportions_Detail").Proportion[0] == pytest.approx(
        (data.rec > 8).mean()
    )
    assert read_table(book, "Means_Detail").SE[0] == pytest.approx(stats.sem(data.rec))


def test_two_hundred_questions_and_no_more(tmp_path):
    data = pd.DataFrame(np.random.default_rng(0).integers(1, 6, (80, 201))).add_prefix("Q")
    rows = [question(name, "mean", Run_Bootstrap="Y") for name in data]
    means = read_table(workbook(tmp_path, data, rows[:200]), "Means_Detail")
    assert means.Mean.tolist() == pytest.approx(data.mean().tolist()[:200])
    refused = validate_config(load_confidence_config(write_study(tmp_path, data, rows)))
    assert not refused.valid
    assert "Question limit exceeded" in refused.messages[0]


def test_european_decimals(tmp_path):
    book = workbook(tmp_path, HALF, [question("q", Categories=1)], {"decimal_separator": ","})
    (row,) = read_table(book, "Proportions_Detail").itertuples()
    assert row.Proportion_Pct == "50,0%"
    assert row.MOE_Lower.startswith("0,40")
