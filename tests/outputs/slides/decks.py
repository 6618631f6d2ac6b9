"""Synthetic studies for the deck's tests, and ways to read a deck back."""

from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pptx

from tests.builders import question, write_study
from tests.outputs.workbooks import AWKWARD, written
from tests.presentation.surveys import SCALE, asked, item, options
from turas_pipeline.outputs.slides.render import write_slides

LONG = "that goes on at some length about the service, the staff and the price of it all"
BRANDS = [f"Brand {number} {LONG}" for number in range(1, 41)]
ITEMS = [f"Statement {number} {LONG}" for number in range(1, 25)]
ODD = [*AWKWARD, "bell\x07 and\x0b tab"]


def crowded(folder, **settings):
    """Two waves of long lists, long labels, odd text, a wide banner and a question nobody got."""
    rng, n = np.random.default_rng(3), 1600
    half, wave = np.tile([1, 2], n // 2), np.repeat(["W1", "W2"], n // 2)
    data = {
        "wave": wave,
        "half": half,
        "shop": rng.integers(1, 31, n),
        "brand": np.where(half == 1, rng.integers(1, 41, n), rng.integers(1, 13, n)),
        "odd": rng.choice(ODD, n),
        "mood": np.minimum(5, rng.integers(1, 6, n) + (wave == "W2")),
        "balance": rng.normal(-40, 30, n) * half,
        "nobody": rng.integers(1, 3, n),
        **{f"s{k}": np.minimum(5, rng.integers(1, 6, n) + half - 1) for k in range(24)},
        **{f"t{a}_{b}": rng.random(n) < 0.2 * half for a in range(3) for b in range(18)},
    }
    described = [
        asked("brand", f"Which of these, {LONG * 6}?", "Single_Response", Role="key"),
        asked("odd", "What & <why>?", "Single_Response", Section='"Odd" & <ends>'),
        asked("mood", "How do you feel?", "Likert", Better="high"),
        asked("balance", "What is your balance?", "Numeric"),
        asked("said", "Rate each.", "Grid", Items=", ".join(f"s{k}" for k in range(24))),
        *(item(f"s{k}", label) for k, label in enumerate(ITEMS)),
        asked("traits", "Which are …?", "Grid", Items="t0, t1, t2"),
    ]
    for a in range(3):
        ticks = [f"t{a}_{b}" for b in range(18)]
        described += [{**item(f"t{a}", f"Trait {a}", "Multi_Mention"), "Items": ", ".join(ticks)}]
        described += (item(name, f"Manufacturer {b}", "") for b, name in enumerate(ticks))
    nets = ("5", "4,5", "3,4,5", "1,2")
    rows = [
        *(question(name, Categories="*") for name in ("brand", "odd", "mood", "said", "traits")),
        *(question("mood", Categories=codes, Description=f"Net {codes}") for codes in nets),
        question("mood", "mean"),
        question("said", Categories="4,5", Description="Good or very good"),
        question("balance", "mean"),
        question("nobody", Categories="1", Filter="half > 5"),
    ]
    return write_study(
        folder,
        pd.DataFrame(data).astype({name: int for name in data if name[0] == "t"}),
        rows,
        {"Wave_Variable": "wave", "Project_Name": f"A & B <study> {LONG * 3}", **settings},
        Questions=described,
        Options=[*options("brand", BRANDS), *options("said", SCALE), *options("mood", SCALE)],
        Banner=[{"Variable": "half", "Group_Label": "Half"}, {"Variable": "shop"}],
    )


class Deck:
    def __init__(self, report, template=None):
        if template:
            paths = replace(report.study.paths, slides_template=template)
            report = replace(report, study=replace(report.study, paths=paths))
        self.content = written(report, write_slides)
        self.file = pptx.Presentation(BytesIO(self.content))
        self.slides = list(self.file.slides)
        self.titles = [slide.shapes.title.text for slide in self.slides]

    def about(self, wording):
        """The slides of the question that has these words."""
        return [s for s in self.slides if any(wording in q.text for q in named(s, "Question"))]

    @property
    def charts(self):
        return [chart for slide in self.slides for chart in charts(slide)]


def named(slide, name):
    return [shape for shape in slide.shapes if shape.name == name]


def charts(slide):
    return [shape.chart for shape in slide.shapes if shape.has_chart]


def text_of(slide):
    return " ".join(slide.element.xpath(".//a:t/text()"))


def cells(shape):
    return [[cell.text for cell in row.cells] for row in shape.table.rows]


def sheet(chart):
    return openpyxl.load_workbook(BytesIO(chart.part.chart_workbook.xlsx_part.blob)).active


def data(chart):
    """The columns of a chart's sheet, by their headings."""
    return {heading: values for heading, *values in sheet(chart).iter_cols(values_only=True)}


def cached(chart, path):
    """The numbers that the chart itself holds at a place, by their points."""
    points = chart.element.xpath(f"{path}//c:pt")
    return {int(point.get("idx")): float(point[0].text) for point in points}


def labels(chart):
    """Each point's label: its number format, or its text."""
    return chart.element.xpath(".//c:dLbl/c:numFmt/@formatCode | .//c:dLbl//a:t/text()")


def parts(content):
    """Each part of a package by its name, with those of the workbooks inside it."""
    with ZipFile(BytesIO(content)) as package:
        for name in package.namelist():
            if name.endswith(".xlsx"):
                yield from ((f"{name}/{inner}", xml) for inner, xml in parts(package.read(name)))
            elif name.endswith((".xml", ".rels")):
                yield name, package.read(name)
