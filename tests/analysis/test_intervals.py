"""Outside values are SciPy's."""

import numpy as np
import pytest
from scipy import stats

from tests.analysis.samples import (
    ALL_METHODS,
    WEIGHTED,
    analysed,
    cell,
    counts,
    kish,
    respondents,
    said,
)
from tests.builders import question

EVERY_STATISTIC = [
    question("yes", Categories=1, **ALL_METHODS),
    question("score", "mean", **ALL_METHODS),
    question("rec", "nps", **ALL_METHODS),
]


@pytest.mark.parametrize(
    ("cells", "settings", "scipy_name", "shown"),
    [
        ({"Use_Wilson": "Y"}, {}, "wilson", "Wilson"),
        ({"CI_Method": "clopper_pearson"}, {"CI_Method": "wald"}, "exact", "Clopper-Pearson"),
        ({}, {"CI_Method": "wilson_cc"}, "wilsoncc", "Wilson, continuity-corrected"),
        ({}, {"CI_Method": "auto"}, "wilson", "Wilson"),
    ],
)
def test_the_config_picks_the_interval(tmp_path, cells, settings, scipy_name, shown):
    rows = [question("q", Categories=1, **cells)]
    total = cell(analysed(tmp_path, counts(a={1: 12, 2: 68}), rows, settings))
    limits = stats.binomtest(12, 80).proportion_ci(method=scipy_name)
    assert (total.lower, total.upper, total.method) == pytest.approx((*limits, shown))


def test_weighted_intervals_use_the_effective_n(tmp_path):
    data = respondents()
    report = analysed(tmp_path, data, EVERY_STATISTIC, paths=WEIGHTED)
    own = data[data.g == "b"]
    n, p = kish(own.w), np.average(own.yes, weights=own.w)
    share, mean = cell(report, "b"), cell(report, "b", 1)
    assert (share.lower, share.upper) == pytest.approx(
        stats.norm.interval(0.95, p, np.sqrt(p * (1 - p) / n))
    )
    assert (share.cred_lower, share.cred_upper) == pytest.approx(
        stats.beta.interval(0.95, 1 + p * n, 1 + (1 - p) * n)
    )
    se = np.sqrt(np.cov(own.score, aweights=own.w) / n)
    assert (mean.lower, mean.upper) == pytest.approx(
        stats.t.interval(0.95, n - 1, np.average(own.score, weights=own.w), se)
    )


@pytest.mark.parametrize("seed", [1, None, -7])
def test_rescaled_weights_change_no_interval_or_test(tmp_path, seed):
    data, settings = respondents(), {"random_seed": seed}
    first, second = (
        analysed(tmp_path, data.assign(w=data.w * factor), EVERY_STATISTIC, settings, WEIGHTED)
        for factor in (1, 1234.5)
    )
    figures = first.cells.select_dtypes(float).columns.drop("weighted_n")
    assert np.allclose(first.cells[figures], second.cells[figures], atol=1e-4, equal_nan=True)
    assert np.allclose(first.comparisons.p, second.comparisons.p)
    assert first.profile.seed_derived == (seed is None)


def test_no_interval_has_zero_width(tmp_path):
    rows = [
        question("q", kind, Categories=10, **ALL_METHODS) for kind in ("proportion", "mean", "nps")
    ]
    report = analysed(tmp_path, counts(a={10: 40}, b={3: 20, 9: 20}, c={None: 5}, d={8: 1}), rows)
    share, mean, nps = (cell(report, "a", row) for row in range(3))
    assert (share.method, share.upper) == ("Wilson", 1)
    assert share.lower == pytest.approx(stats.binomtest(40, 40).proportion_ci(method="wilson").low)
    assert np.isnan([share.boot_lower, mean.lower, mean.cred_lower, nps.boot_lower]).all()
    assert "Interval left blank" in mean.warning
    assert (nps.method, nps.lower) == ("Dirichlet", nps.cred_lower)
    assert 70 < nps.lower < nps.upper <= 100
    assert np.isnan([cell(report, "c", row).value for row in range(3)]).all()
    assert cell(report, "c").warning == "No respondents"
    assert cell(report, "d", 1).value == 8
    assert np.isnan(cell(report, "d", 1).lower)


def test_typed_priors(tmp_path):
    data = respondents(200)
    rows = [
        question("yes", Categories=1, Run_Credible="Y", Prior_Mean=0.9),
        question("score", "mean", Run_Credible="Y", Prior_Mean=5.2, Prior_SD=1, Prior_N=20),
        question("rec", "nps", Run_Credible="Y", Prior_Mean=10, Prior_SD=15, Prior_N=450),
    ]
    report = analysed(tmp_path, data, rows)
    share, mean, nps = (cell(report, row=row) for row in range(3))
    x = data.yes.sum()
    assert (share.cred_lower, share.cred_upper) == pytest.approx(
        stats.beta.interval(0.95, 90 + x, 210 - x)
    )
    assert mean.cred_mean == pytest.approx(
        np.average([5.2, data.score.mean()], weights=[20, stats.sem(data.score) ** -2])
    )
    assert nps.cred_mean == pytest.approx(np.average([10, nps.value], weights=[15**-2, nps.se**-2]))
    assert (share.prior_n, nps.prior_n, nps.prior_type) == (100, 450, "Informed")
    assert {(n.question_id, n.banner_column) for n in said(report, "Prior_Dominates")} == {
        ("yes", g) for g in "abc"
    }
    assert "Prior conflicts" in share.warning
    assert "Prior conflicts" not in mean.warning


def test_jeffreys_prior_and_bca(tmp_path):
    settings = {"Uninformed_Prior": "jeffreys", "Bootstrap_Method": "bca"}
    total = cell(
        analysed(
            tmp_path,
            counts(a={1: 12, 2: 68}),
            [question("q", Categories=1, **ALL_METHODS)],
            settings,
        )
    )
    assert total.cred_lower == pytest.approx(stats.beta.ppf(0.025, 12.5, 68.5))
    assert total.boot_method == "BCa"


def test_a_clustered_share_gets_t_in_place_of_z(tmp_path):
    data = respondents(120).assign(site=np.arange(120) // 10)
    data["g"] = np.where(data.site == 0, "one site", "others")
    report = analysed(tmp_path, data, EVERY_STATISTIC, {"Cluster_Variable": "site"})
    # With equal clusters, the design's interval is the t interval of the clusters' own means.
    sites = data.assign(rec=100 * ((data.rec > 8) * 1 - (data.rec < 7))).groupby("site")
    for row, name in enumerate(["yes", "score", "rec"]):
        limits = stats.ttest_1samp(sites[name].mean(), 0).confidence_interval()
        assert (cell(report, row=row).lower, cell(report, row=row).upper) == pytest.approx(limits)
    assert "Under two clusters" in cell(report, "one site").warning
    assert report.profile.design_df == 11
