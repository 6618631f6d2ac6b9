"""Synthetic studies for the workbook's tests, and ways to read a workbook back."""

from dataclasses import replace
from io import BytesIO

import numpy as np
import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook

from tests.builders import question, write_study
from turas_pipeline.outputs.workbook.render import write_workbook

AWKWARD = [
    "=1+1",
    "@SUM(A1)",
    "- none -",
    "https://example.invalid/",
    "<r>rich</r>",
    "R&D <b> “é” 日本語 🙂",
    "_x0041_",
    "007",
]


def tracker(folder, **settings):
    """Three weighted waves. The NPS falls in the last, and the North is always more aware."""
    rng, n = np.random.default_rng(7), 600
    waves = []
    for wave, liking, liked in (("W1", 8.2, 0.4), ("W2", 8.2, 0.4), ("W3", 7.2, 0.6)):
        region = rng.choice(["North", "South", "Isles"], n, p=[0.48, 0.48, 0.04])
        answers = {
            "wave": wave,
            "w": rng.uniform(0.5, 1.8, n),
            "region": region,
            "aware": (rng.random(n) < np.where(region == "North", 0.8, 0.4)).astype(int),
            "liked": (rng.random(n) < liked).astype(int),
            "rating": rng.choice([1, 2, 3, 4, 5, 9], n),
            "recommend": rng.normal(liking, 2, n).round().clip(0, 10).astype(int),
        }
        waves.append(pd.DataFrame(answers))
    every = {"Run_Bootstrap": "Y", "Run_Credible": "Y"}
    return write_study(
        folder,
        pd.concat(waves),
        [
            question("aware", Categories="1", Description="Aware", Use_Wilson="Y", **every),
            question("liked", Categories="1", Run_MOE="N", Run_Bootstrap="Y"),
            question("rating", Categories="4,5", Exclude_Codes="9", Description="Top two"),
            question("rating", "mean", Exclude_Codes="9", Prior_Mean=3.1, Prior_SD=1.5, **every),
            question("recommend", "nps", Description="NPS", Regression_Check="drop", **every),
        ],
        {
            "Wave_Variable": "wave",
            "Multiple_Comparison_Adjustment": "Y",
            "Multiple_Comparison_Method": "Holm",
            "Project_Name": "Synthetic tracker",
            **settings,
        },
        {"Weight_Variable": "w"},
        Banner=[
            {"Variable": "region", "Group_Label": "Region", "Codes": name, "Label": name}
            for name in ("North", "South", "Isles")
        ]
        + [{"Group_Label": "Region", "Label": "Nobody", "Filter": "rating > 99"}],
        Population_Margins=[
            {"Variable": "region", "Category_Label": c, "Category_Code": c, "Target_Prop": p}
            for c, p in (("North", 0.4), ("South", 0.56), ("Isles", 0.04))
        ],
    )


def plain(folder, **settings):
    """One unweighted proportion, 1 of 8, and no banner."""
    return write_study(folder, {"q": [1] + [2] * 7}, [question("q", Categories="1")], settings)


def with_settings(report, **settings):
    study = replace(report.study, settings=report.study.settings.model_copy(update=settings))
    return replace(report, study=study)


def written(report, write=write_workbook):
    file = BytesIO()
    write(report, file)
    return file.getvalue()


def values(content):
    """Each sheet's rows, as calamine reads them."""
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python(False) for name in book.sheet_names}


def styled(content):
    return openpyxl.load_workbook(BytesIO(content))


def table(rows):
    """The rows down to the first empty one, and the notes below it."""
    end = next(index for index, row in enumerate(rows) if not any(cell != "" for cell in row))
    return pd.DataFrame(rows[1:end], columns=rows[0]), [row[0] for row in rows[end + 1 :]]


def text_of(rows):
    return "\n".join(str(cell) for row in rows for cell in row if cell != "")
