"""Synthetic studies for the web page's tests, and a way to read a page without a browser."""

import base64
import json
import zlib
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

import numpy as np
import pandas as pd

from tests.builders import question, write_study
from tests.outputs.workbooks import written
from turas_pipeline.outputs.page.render import write_page

ODD_LABELS = [
    "=1+1",
    "</script><script>document.title='ran'</script>",
    "../x",
    '"=2+2"',
    "<!-- <img src=x> R&D “é” 日本語 🙂",
    "1-5",
]
LONG = "Customers who visited a branch in the last twelve months and spoke to an adviser"


def odd(folder):
    """Two waves in which every name that a user can type looks like markup, a path or a formula."""
    rng, n = np.random.default_rng(3), 600
    data = {
        "wave": np.repeat(["<b>1", "<b>2"], n // 2),
        "kind": rng.integers(0, len(ODD_LABELS), n),
        "../q": rng.integers(0, 2, n),
    }
    return write_study(
        folder,
        data,
        [question("../q", Categories="1", Description=f" {t}", Notes=f" {t}") for t in ODD_LABELS],
        {"Wave_Variable": "wave", "Project_Name": "</title><i>P", "Research_House": "<u>House"},
        Banner=[
            # The space keeps the config's own cell from being a formula.
            {"Variable": "kind", "Group_Label": "</select>", "Codes": code, "Label": f" {label}"}
            for code, label in enumerate(ODD_LABELS)
        ],
    )


def wide(folder):
    """Long labels, 60 banner columns (one empty, one of two people), commas and a pale brand."""
    rng, n = np.random.default_rng(5), 3000
    store = rng.integers(1, 41, n)
    data = pd.DataFrame(
        {
            "wave": rng.choice([f"Fieldwork in month {m:02} of 2025" for m in range(1, 4)], n),
            "w": rng.lognormal(0, 0.6, n),
            "store": store,
            "segment": rng.integers(1, 18, n),
            "used": (rng.random(n) < store / 50).astype(int),
            "spend": rng.lognormal(7, 1, n).round(2),
            "recommend": rng.integers(4, 11, n),
        }
    ).sort_values("wave", ignore_index=True)
    data.loc[n - 2 :, "segment"] = 18
    every = {"Run_Bootstrap": "Y", "Run_Credible": "Y"}
    return write_study(
        folder,
        data,
        [
            question("used", Categories="1", Description=f"{LONG}, as a share of all", **every),
            question("spend", "mean", Description="Ausgabenbereitschaftsentwicklung" * 2, **every),
            question("recommend", "nps", Regression_Check="drop", **every),
            question("used", Categories="7", Description="An answer nobody gave"),
            question("spend", "mean", Description="Asked of nobody", Base_Filter="store > 99"),
        ],
        {
            "Wave_Variable": "wave",
            "decimal_separator": ",",
            "Sampling_Method": "Quota",
            "Brand_Colour": "#ffe600",
            "Accent_Colour": "#ffffff",
            "Project_Name": f"A synthetic study of {LONG.lower()}",
        },
        {"Weight_Variable": "w"},
        Banner=[{"Variable": "store", "Group_Label": "Store"}]
        + [
            {"Variable": "segment", "Group_Label": LONG, "Codes": c, "Label": f"{c}. {LONG}"}
            for c in range(1, 19)
        ]
        + [{"Group_Label": LONG, "Label": "Nobody", "Filter": "store > 99"}],
    )


def staff(folder, small_team, **settings):
    """Two waves of teams of 3, 6, 40 and 40. The two smallest have five 1s between them."""
    ones = [small_team, 5 - small_team, 10, 30]
    sizes = [3, 6, 40, 40]
    happy = [int(n < count) for count, size in zip(ones, sizes, strict=True) for n in range(size)]
    wave = pd.DataFrame({"team": np.repeat(list("abcd"), sizes), "happy": happy})
    wave["score"] = 3 + 4 * wave["happy"]
    return write_study(
        folder,
        pd.concat([wave.assign(wave="W1"), wave.assign(wave="W2")]),
        [
            question("happy", Categories="*", Run_Credible="Y"),
            question("score", "mean", Regression_Check="drop"),
        ],
        {"Wave_Variable": "wave", **settings},
        Banner=[{"Variable": "team"}],
    )


class _Tree(HTMLParser):
    def __init__(self):
        super().__init__()
        self.tree = TreeBuilder()
        self.handle_data = self.tree.data
        self.open = []

    def handle_starttag(self, tag, attributes):
        self.tree.start(tag, dict(attributes))
        self.open.append(tag)
        if tag in ("meta", "link", "input"):
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.tree.end(tag)


def parsed(report):
    """The page's root element. Every tag must be closed, in order."""
    parser = _Tree()
    parser.feed(written(report, write_page).decode())
    assert not parser.open
    return parser.tree.close()


def unpacked(page, name):
    """The lines of JSON that the page holds deflated."""
    content = zlib.decompress(base64.b64decode(page.find(f".//script[@id='{name}']").text))
    return [json.loads(line) for line in content.splitlines()]


def panels(page):
    """What the script builds each interval panel from, by the panel's title."""
    return {panel["title"]: panel for card in unpacked(page, "panels") for panel in card}


def cards(page):
    return {card.get("data-id"): card for card in having(page, "card")}


def text(element):
    return " ".join("".join(element.itertext()).split())


def having(root, name):
    """The elements that have a class."""
    return [each for each in root.iter() if name in each.get("class", "").split()]


def rows(table):
    return [[text(cell) for cell in row] for row in table.iter("tr")]
