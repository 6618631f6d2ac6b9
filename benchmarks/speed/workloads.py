"""Synthetic studies: weighted, with 20 banner columns and Holm's adjustment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd
import xlsxwriter

GROUPS = {"sex": 2, "age": 4, "area": 5, "plan": 3, "income": 5}
TARGETS = {name: dict.fromkeys(range(1, size + 1), 1 / size) for name, size in GROUPS.items()}
# Of every ten questions: its statistic, and the lowest and highest answer.
_CYCLE = [("proportion", 1, 5)] * 6 + [("mean", 1, 10)] * 3 + [("nps", 0, 10)]
_UNANSWERED = 0.03


@dataclass(frozen=True)
class Workload:
    """A long questionnaire has each answer and the mean, with margins only, and the web page.

    Any other has one figure for each question, by every method, and only the workbook.
    """

    about: str
    respondents: int
    questions: int
    iterations: int = 5_000
    is_long: bool = False
    settings: Mapping[str, Any] = field(default_factory=dict)
    launch: Literal["command", "recorded", "materialize", "refresh"] = "command"
    repeats: int = 1  # the median of this many cold runs

    def shrunk(self, by: int) -> "Workload":
        if by == 1:
            return self
        return replace(
            self,
            respondents=max(self.respondents // by, 500),
            questions=max(self.questions // by, 10),
            iterations=max(self.iterations // by, 1_000),
            repeats=1,
        )


_L = Workload("A large study", 10_000, 200, 10_000, repeats=5)
_W = Workload("A long questionnaire", 1_200, 300, is_long=True, repeats=5)
_RAKED = {"Weighting": "rim"}

WORKLOADS = {
    "S": Workload("A small study", 1_000, 10, repeats=5),
    "W": _W,
    "deck": replace(_W, about="W, with the deck", settings={"Generate_Slides": "Y"}, repeats=3),
    # A config holds at most 5,000 rows, which is 2,500 of these questions.
    "W-questions": replace(_W, about="W, with the most questions", questions=2_500, repeats=1),
    "W-respondents": replace(
        _W, about="W, with ten times the people", respondents=12_000, repeats=1
    ),
    "L": _L,
    "L-raked": replace(_L, about="L, raked on five variables", settings=_RAKED),
    "L-raked-design": replace(
        _L, about="L, with each replicate raked", settings={**_RAKED, "Variance_Method": "design"}
    ),
    "L-recorded": replace(_L, about="L, with DAGSTER_HOME set", launch="recorded"),
    "L-materialize": replace(_L, about="L, by Materialize all", launch="materialize", repeats=3),
    "L-refresh": replace(_L, about="L, by the refresh job", launch="refresh", repeats=3),
    "XL": replace(_L, about="A very large study", respondents=100_000, repeats=1),
    "wide": replace(_L, about="L, with ten times the questions", questions=2_000, repeats=1),
    "million": Workload("A million respondents", 1_000_000, 20, 1_000),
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
        _, lowest, highest = _CYCLE[0 if workload.is_long else question % len(_CYCLE)]
        chance = np.clip(liking + rng.uniform(-0.15, 0.05), 0.02, 0.98)
        answers = (lowest + rng.binomial(highest - lowest, chance)).astype(np.int8)
        columns[f"q{question}"] = pd.arrays.IntegerArray(answers, rng.random(n) < _UNANSWERED)
    return pd.DataFrame(columns)


def _question_rows(workload: Workload) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = []
    for number in range(workload.questions):
        name, kind = f"q{number}", statistic_of(number)
        if workload.is_long:
            rows += [(name, "proportion", "*", *"YNNY"), (name, "mean", "", *"YNNN")]
        else:
            rows.append((name, kind, "4,5" if kind == "proportion" else "", *"YYYY"))
    return rows


def write_workload(workload: Workload, folder: Path) -> Path:
    """Write the data and its config, and return the config's path."""
    folder.mkdir(parents=True, exist_ok=True)
    respondents(workload).to_csv(folder / "data.csv", index=False)
    switches = ["Run_MOE", "Run_Bootstrap", "Run_Credible", "Use_Wilson"]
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
            ("Generate_HTML_Report", "Y" if workload.is_long else "N"),
            ("random_seed", 1),
            *workload.settings.items(),
        ],
        "Question_Analysis": [
            ("Question_ID", "Statistic_Type", "Categories", *switches),
            *_question_rows(workload),
        ],
        "Banner": [("Variable",), *((name,) for name in GROUPS)],
    }
    if "Weighting" in workload.settings:
        sheets["Population_Margins"] = [
            ("Variable", "Category_Label", "Target_Prop"),
            *((name, *target) for name in TARGETS for target in TARGETS[name].items()),
        ]
    config = folder / "confidence_config.xlsx"
    with xlsxwriter.Workbook(config) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return config
