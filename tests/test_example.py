"""The example is what its script writes, and its stored reports are what Turas writes today."""

import re
import runpy
import shutil
from html.parser import HTMLParser
from pathlib import Path

import pandas as pd
import pytest
from pptx import Presentation
from python_calamine import CalamineWorkbook

from tests.builders import analyse_wave, read_table
from turas_pipeline.config.loader import load_study
from turas_pipeline.orchestration.runner import run_study

EXAMPLES = Path(__file__).parents[1] / "examples"
TRACKER = EXAMPLES / "brand_tracker"
LATEST = "2025-Q4"
# What differs from one run or machine to the next.
STAMPS = re.compile(
    r"\d{4}-\d\d-\d\d[ T][\d:]+|\d{1,2} [A-Z][a-z]+ 20\d\d|\d+\.\d+\.\d+(\+\w+)?|\b[0-9a-f]{12,}\b"
)
NUMERAL = re.compile(r"(\d+(?:[.,]\d+)?)")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    copy = tmp_path_factory.mktemp("example") / "brand_tracker"
    return shutil.copytree(TRACKER, copy, ignore=shutil.ignore_patterns("output"))


@pytest.fixture(scope="module")
def output(folder):
    for ending in ("", "_comma", "_raked"):
        run_study(folder / f"confidence_config{ending}.xlsx", waves=[LATEST])
    return folder / "output"


def test_the_example_is_what_its_script_writes(tmp_path):
    runpy.run_path(str(EXAMPLES / "make_example.py"))["write_example"](tmp_path)
    for path in tmp_path.glob("data/*.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(path), pd.read_csv(TRACKER / "data" / path.name))
    configs = sorted(tmp_path.glob("*.xlsx"))
    assert len(configs) == 3
    for path in configs:
        study = load_study(TRACKER / path.name)
        assert (study.inputs, study.notices) == (load_study(path).inputs, ())


def test_the_example_holds_one_real_drop(output):
    def failed(wave):
        checks = analyse_wave(output.parent / "confidence_config.xlsx", wave).checks
        on_total = checks[(checks["banner_column"] == "Total") & (checks["verdict"] == "FAIL")]
        return on_total["question_id"].tolist()

    assert [failed(wave) for wave in ("2025-Q2", "2025-Q3", LATEST)] == [[], [], ["speed"]]


def test_its_own_weights_meet_the_targets(output):
    weights = pd.read_csv(output / f"results_raked_{LATEST}_weights.csv")
    people = pd.read_csv(TRACKER / "data" / f"wave_{LATEST}.csv")
    assert weights.iloc[:, 0].tolist() == people["id"].tolist()
    young_men = (people["gender"] == "Male") & (people["age"] == "18-34")
    assert weights["Rim_Weight"][young_men].sum() / len(people) == pytest.approx(0.145)
    medians = read_table(output / f"results_raked_{LATEST}.xlsx", "Medians_Detail")
    assert medians["Question_ID"].unique().tolist() == ["spend"]


def cells(path):
    book = CalamineWorkbook.from_path(str(path))
    for name in book.sheet_names:
        yield name
        yield from (cell for row in book.get_sheet_by_name(name).to_python() for cell in row)


def page_texts(path):
    texts = []
    parser = HTMLParser()
    parser.handle_data = lambda text: texts.extend(text.splitlines())
    # The panels' data are packed, so the least change in a figure changes all their bytes.
    parser.feed(re.sub(r"[A-Za-z0-9+/]{200,}=*", "", path.read_text("utf-8")))
    return texts


def slide_texts(path):
    for slide in Presentation(path).slides:
        for shape in slide.shapes:
            if shape.has_text_frame:
                yield shape.text_frame.text
            elif getattr(shape, "has_chart", False):
                for plot in shape.chart.plots:
                    yield from (value for series in plot.series for value in series.values)


def alike(stored, fresh):
    """A bootstrap's last digit may differ between processors, and so may a rounded figure."""
    if isinstance(stored, float) and isinstance(fresh, float):
        return stored == pytest.approx(fresh, rel=1e-3, abs=1e-4)
    if stored == fresh:
        return True
    then, now = (NUMERAL.split(STAMPS.sub("", str(text))) for text in (stored, fresh))
    return then[::2] == now[::2] and all(
        abs(int(re.sub(r"\D", "", a)) - int(re.sub(r"\D", "", b))) <= 1
        for a, b in zip(then[1::2], now[1::2], strict=True)
    )


def test_the_comparison_can_tell_reports_apart():
    assert alike("62,1% on 3 May 2026", "62,2% on 14 June 2027")
    assert not alike("62.1%", "62.4%") and not alike("fell 3", "rose 3") and not alike(0.62, 0.63)


@pytest.mark.parametrize("name", ["results", "results_comma"])
@pytest.mark.parametrize(
    ("ending", "read"), [("xlsx", cells), ("html", page_texts), ("pptx", slide_texts)]
)
def test_the_stored_reports_are_current(output, name, ending, read):
    file = f"{name}_{LATEST}.{ending}"
    stored, fresh = (list(read(place / file)) for place in (EXAMPLES / "reports", output))
    different = [pair for pair in zip(stored, fresh, strict=False) if not alike(*pair)]
    assert (different[:3], len(stored)) == ([], len(fresh)), "Renew them: make sample-reports"
