"""Synthetic studies: weighted, 20 banner columns, every method, Holm's adjustment."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xlsxwriter

GROUPS = {"sex": 2, "age": 4, "area": 5, "plan": 3, "income": 5}
# Of every ten questions: its statistic, and the lowest and highest answer.
_CYCLE = [("proportion", 1, 5)] * 6 + [("mean", 1, 10)] * 3 + [("nps", 0, 10)]
_UNANSWERED = 0.03


@dataclass(frozen=True)
class Workload:
    respondents: int
    questions: int
    iterations: int


WORKLOADS = {
    "S": Workload(1_000, 10, 5_000),
    "L": Workload(10_000, 200, 10_000),
    "XL": Workload(100_000, 200, 10_000),
    "wide": Workload(10_000, 2_000, 10_000),
    "million": Workload(1_000_000, 20, 1_000),
}


def statistic_of(question: int) -> str:
    return _CYCLE[question % len(_CYCLE)][0]


def respondents(workload: Workload) -> pd.DataFrame:
    rng, n = np.random.default_rng(2026), workload.respondents
    columns: dict[str, Any] = {"weight": np.exp(0.45 * rng.standard_normal(n)).round(5)}
    for name, size in GROUPS.items():
        # Lower codes are commoner: the first column is about twice the last.
        columns[name] = 1 + (size * rng.random(n) ** 1.25).astype(int)
    liking = rng.beta(5, 3, n) + 0.02 * columns["age"] - 0.05 * np.log(columns["weight"])
    for question in range(workload.questions):
        _, lowest, highest = _CYCLE[question % len(_CYCLE)]
        chance = np.clip(liking + rng.uniform(-0.15, 0.05), 0.02, 0.98)
        answers = (lowest + rng.binomial(highest - lowest, chance)).astype(np.int8)
        columns[f"q{question}"] = pd.arrays.IntegerArray(answers, rng.random(n) < _UNANSWERED)
    return pd.DataFrame(columns)


def write_workload(workload: Workload, folder: Path) -> Path:
    """Write the data and its config, and return the config's path."""
    folder.mkdir(parents=True, exist_ok=True)
    respondents(workload).to_csv(folder / "data.csv", index=False)
    switches = ["Run_MOE", "Run_Bootstrap", "Run_Credible", "Use_Wilson"]
    kinds = map(statistic_of, range(workload.questions))
    sheets: dict[str, list[Any]] = {
        "File_Paths": [
            ("Setting", "Value"),
            ("Data_File", "data.csv"),
            ("Output_File", "output/results.xlsx"),
            ("Weight_Variable", "weight"),
        ],
        "Study_Settings": [
            ("Setting", "Value"),
            ("Bootstrap_Iterations", workload.iterations),
            ("Multiple_Comparison_Adjustment", "Y"),
            ("Max_Questions", 5000),
            ("Generate_HTML_Report", "N"),
            ("random_seed", 1),
        ],
        "Question_Analysis": [
            ("Question_ID", "Statistic_Type", "Categories", *switches),
            *(
                (f"q{number}", kind, "4,5" if kind == "proportion" else "", *"YYYY")
                for number, kind in enumerate(kinds)
            ),
        ],
        "Banner": [("Variable",), *((name,) for name in GROUPS)],
    }
    config = folder / "confidence_config.xlsx"
    with xlsxwriter.Workbook(config) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return config
