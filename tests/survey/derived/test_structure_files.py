"""A Turas structure file's bands and composites, from the config to the figures."""

import numpy as np
import pytest

from tests.analysis.samples import analysed
from tests.builders import question, write_sheets

DATA = {"a": [1, 2, 5, None], "b": [3, 4, None, None], "age": [20, 34, 35, 70]}


def test_bands_and_composites_give_the_figures_worked_by_hand(tmp_path):
    kinds = {"a": "Rating", "b": "Rating", "age": "Numeric"}
    sheets = {
        "Questions": [("QuestionCode", "Variable_Type"), *kinds.items()],
        "Options": [
            ("QuestionCode", "OptionText", "Min", "Max"),
            ("age", "Younger", 18, 34),
            ("age", "Older", 35, 99),
        ],
        "Composite_Metrics": [
            ("CompositeCode", "CalculationType", "SourceQuestions", "Weights"),
            ("plain", "Mean", "a, b", None),
            ("total", "Sum", "a, b", None),
            ("tilted", "WeightedMean", "a, b", "3, 1"),
        ],
    }
    write_sheets(tmp_path / "structure.xlsx", sheets)
    rows = [question(name, "mean") for name in ("plain", "total", "tilted")]
    paths = {"survey_structure_file": "structure.xlsx"}
    cells = analysed(tmp_path, DATA, rows, paths=paths, banner=("age",)).cells
    assert cells.banner_column[:3].tolist() == ["Total", "Younger", "Older"]
    by_hand = [[10 / 3, 2.5, 5], [5, 5, 5], [3, 2, 5]]
    assert cells.value.tolist() == pytest.approx(np.ravel(by_hand))
