import numpy as np
import pandas as pd
import pytest

from tests.analysis.samples import ALL_METHODS, analysed, respondents, said
from tests.builders import analyse_wave, question, write_study
from turas_pipeline.analysis import questions
from turas_pipeline.analysis.result_schema import NEEDED, breaches

ROWS = [
    question("rec", "nps", **ALL_METHODS),
    question("h", Categories="*", **ALL_METHODS),
    question("score", "mean", **ALL_METHODS),
    question("rec", Categories="*", **ALL_METHODS),
]


def test_small_batches_give_the_numbers_of_one_large_one(tmp_path, monkeypatch):
    whole = analysed(tmp_path, respondents(), ROWS)
    monkeypatch.setattr(questions, "_MOST_SCORES", 2 * 600)
    pieces = analysed(tmp_path, respondents(), ROWS)
    assert whole.rows.question_id.unique().tolist() == ["rec", "h", "score"]
    assert pieces.cells.row_key.tolist() == whole.cells.row_key.tolist()
    for name in ("value", "lower", "boot_lower", "boot_upper", "boot_se", "cred_lower"):
        gap = (pieces.cells[name] - whole.cells[name]).abs()
        assert not (gap > 0.001 * whole.cells.se + 1e-12).any()


def test_an_unforeseen_error_fails_only_its_question(tmp_path, monkeypatch):
    def broken(*_):
        raise ZeroDivisionError("planted")

    monkeypatch.setattr("turas_pipeline.statistics.mean.t_interval", broken)
    report = analyse_wave(write_study(tmp_path, respondents(), ROWS), allow_partial=True)
    (hole,) = said(report, "Question_Failed")
    assert (hole.question_id, hole.severity) == ("score", "Critical")
    assert "planted" in hole.message
    assert set(report.rows.question_id) == {"rec", "h"}


@pytest.mark.parametrize(
    ("damage", "rule"),
    [
        ({"lower": 0.7}, "lower below upper"),
        ({"boot_upper": np.nan}, "boot_lower below"),
        ({"cred_upper": 1.2}, "within their scale"),
        ({"value": np.nan}, "a value for every base"),
        ({"se": -1.0}, "in_range"),
    ],
)
def test_the_result_schema_names_the_question_and_the_rule(damage, rule):
    sound = {name: 0.4 if "lower" in name else 0.6 for name in NEEDED}
    sound |= {"base_n": 10, "statistic": "proportion"}
    cells = pd.DataFrame(
        [{**sound, "question_id": "good"}, {**sound, **damage, "question_id": "bad"}]
    )
    found = breaches(cells)
    assert list(found) == ["bad"]
    assert rule in found["bad"]
