"""Whole studies against R's survey package, version 4.5, on the synthetic sample below.

    clustered <- svydesign(~site, strata = ~area, fpc = ~sites, weights = ~w, data = d)
    simple <- svydesign(~1, weights = ~w, data = d)
    raked <- function(design) calibrate(design, ~sex + factor(age), sum(d$w) * c(1, .5, .35, .25),
                                        calfun = "raking", epsilon = 1e-12)

Each figure is for everyone, and then for subset(design, g == "a").

    m <- svymean(~spend, design); c(coef(m), SE(m), confint(m, df = degf(design)))
    svycontrast(svyby(~spend, ~g, design, svymean, covmat = TRUE), c(-1, 1))
    median <- svyquantile(~spend, design, .5, qrule = "hf2")
    reach <- qt(.975, degf(design)) * SE(svymean(~as.numeric(spend <= median), design))
    svyquantile(~spend, design, .5 + c(-1, 1) * reach, qrule = "math")
"""

import numpy as np
import pandas as pd
import pytest

from tests.analysis.samples import WEIGHTED, analysed, cell, pair
from tests.builders import question

CLUSTERED = {"Cluster_Variable": "site", "Strata_Variable": "area", "FPC_Variable": "sites"}
RAKED = {"Weighting": "rim", "Variance_Method": "design"}
TARGETS = [
    ("sex", "f", 0.5),
    ("sex", "m", 0.5),
    ("age", 0, 0.4),
    ("age", 1, 0.35),
    ("age", 2, 0.25),
]
FROM_R = {
    "clustered": {
        "settings": CLUSTERED,
        "means": [
            (78.58234611, 2.253502183, 73.95854156, 83.20615065),
            (78.79271896, 2.500722425, 73.66166038, 83.92377755),
        ],
        "shares": [(0.3865883807, 0.02283424595), (0.3966836735, 0.0301046052)],
        "medians": [(78.231, 74.162, 83.307), (77.121, 71.293, 85.225)],
        "difference": (-0.3304692053, 0.8829030685),
    },
    "raked": {
        "settings": RAKED,
        "means": [
            (81.44184057, 1.792122373, 77.91746357, 84.96621756),
            (80.98187885, 2.999812897, 75.08246499, 86.88129271),
        ],
        "shares": [(0.4120933975, 0.02785257328), (0.4228989973, 0.0470508085)],
        "medians": [(81.329, 76.326, 86.236), (78.075, 70.086, 91.253)],
        "difference": (0.7267083145, 0.8534503664),
    },
    "clustered and raked": {
        "settings": CLUSTERED | RAKED,
        "means": [
            (81.44184057, 1.903452185, 77.53627929, 85.34740185),
            (80.98187885, 2.124010527, 76.62376924, 85.33998847),
        ],
        "shares": [(0.4120933975, 0.02072423849), (0.4228989973, 0.03097457805)],
        "medians": [(81.329, 77.01, 85.225), (78.075, 73.324, 86.097)],
        "difference": (0.7267083145, 0.7770619793),
    },
}


def sample():
    i = np.arange(360)
    site = i // 12
    sex = np.where((i * 7 + site) % 10 < 4, "m", "f")
    age = (i * i + 3 * site) % 7 // 3
    spend = (i * 37 % 101) + 15 * age + 10 * (sex == "m") + site * 13 % 29 + i / 1000
    return pd.DataFrame({"site": site, "sex": sex, "age": age, "spend": spend}).assign(
        area=site % 3,
        sites=40 + 20 * (site % 3),
        w=1 + (i * 11 % 17) / 10,
        g=np.where(i * 5 % 11 < 4, "a", "b"),
        big=(spend > 90).astype(int),
    )


@pytest.mark.parametrize("design", FROM_R)
def test_without_the_cluster_correction_the_figures_are_rs(tmp_path, design):
    expected = FROM_R[design]
    rows = [question("spend", "mean"), question("spend", "median"), question("big", Categories=1)]
    margins = [
        {"Variable": name, "Category_Label": str(code), "Target_Prop": share}
        for name, code, share in TARGETS
    ]
    settings = {**expected["settings"], "Cluster_Correction": "N"}
    report = analysed(tmp_path, sample(), rows, settings, WEIGHTED, Population_Margins=margins)
    figures = {
        "means": ["value", "se", "lower", "upper"],
        "medians": ["value", "lower", "upper"],
        "shares": ["value", "se"],
    }
    for row, (name, columns) in enumerate(figures.items()):
        for column, values in zip(("Total", "a"), expected[name], strict=True):
            assert cell(report, column, row)[columns].tolist() == pytest.approx(values, rel=1e-8)
    found = pair(report, "a", "b")
    assert (found.difference, found.p) == pytest.approx(expected["difference"], rel=1e-7)
