"""Synthetic respondents for the analysis tests."""

import numpy as np
import pandas as pd

from tests.builders import analyse_wave, write_study

ALL_METHODS = {"Run_Bootstrap": "Y", "Run_Credible": "Y"}
WEIGHTED = {"Weight_Variable": "w"}


def respondents(n=600, seed=0, shift=0.0):
    rng = np.random.default_rng(seed)
    group = rng.choice(list("abc"), n)
    mood = rng.normal(shift + 0.5 * (group == "c"), 1)
    return pd.DataFrame(
        {
            "g": group,
            "h": rng.choice(["x", "y"], n),
            "w": rng.lognormal(0, 0.4, n).round(4),
            "yes": (mood > 0).astype(int),
            "score": (5 + mood).round(2),
            "rec": np.clip(np.rint(7.5 + 2 * mood), 0, 10).astype(int),
        }
    )


def counts(**columns):
    """Respondents from each column's answers, given as {answer: how many gave it}."""
    rows = [(g, a) for g, answers in columns.items() for a, n in answers.items() for _ in range(n)]
    return pd.DataFrame(rows, columns=["g", "q"])


def analysed(folder, data, questions, settings=None, paths=None, banner=("g",), **sheets):
    rows = [row if isinstance(row, dict) else {"Variable": row} for row in banner]
    sheets |= {"Banner": rows} if rows else {}
    return analyse_wave(write_study(folder, data, questions, settings, paths, **sheets))


def tracker(folder, waves, questions, settings=None, wave=None, **sheets):
    for number, data in enumerate(waves, start=1):
        data.to_csv(folder / f"wave_{number}.csv", index=False)
    paths = {"Data_File": "wave_{wave}.csv"}
    sheets = {"Banner": [{"Variable": "g"}], **sheets}
    return analyse_wave(write_study(folder, None, questions, settings, paths, **sheets), wave)


def cell(report, column="Total", row=0):
    return report.cells[report.cells["banner_column"] == column].iloc[row]


def pair(report, base, other, row=0):
    tests = report.comparisons
    return tests[(tests["base_column"] == base) & (tests["comparison_column"] == other)].iloc[row]


def said(report, kind):
    return [notice for notice in report.notices if notice.kind == kind]


def kish(weights):
    return weights.sum() ** 2 / (weights**2).sum()
