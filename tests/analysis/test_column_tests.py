"""Outside values are SciPy's."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.analysis.samples import WEIGHTED, analysed, cell, counts, pair, respondents, said
from tests.builders import question
from turas_pipeline.analysis.cells.pairs import banner_letters

SHARE = [question("q", Categories=1)]
MEAN = [question("score", "mean")]
THREE = counts(a={1: 30, 2: 70}, b={1: 42, 2: 58}, c={1: 60, 2: 40})


@pytest.mark.parametrize(("test", "equal_var"), [("welch", False), ("student", True)])
def test_means_and_total_against_everyone_else(tmp_path, test, equal_var):
    data = respondents()
    report = analysed(tmp_path, data, MEAN, {"Mean_Test": test})
    a, b, c = (data.score[data.g == g] for g in "abc")
    assert pair(report, "a", "c").p == pytest.approx(
        stats.ttest_ind(c, a, equal_var=equal_var).pvalue
    )
    versus, rest = pair(report, "Total", "a"), pd.concat([b, c])
    assert versus.p == pytest.approx(stats.ttest_ind(a, rest, equal_var=equal_var).pvalue)
    assert versus.difference == pytest.approx(a.mean() - data.score.mean())
    limits = np.array(stats.ttest_ind(a, rest, equal_var=equal_var).confidence_interval())
    assert [versus.diff_lower, versus.diff_upper] == pytest.approx(limits * len(rest) / len(data))
    assert cell(report, "a").group_p == pytest.approx(
        stats.f_oneway(a, b, c, equal_var=False).pvalue
    )


def test_pooled_z_fisher_and_the_overall_chi_square(tmp_path):
    table = [[30, 70], [42, 58], [60, 40]]
    pooled = analysed(tmp_path, THREE, SHARE, {"Proportion_Test": "pooled"})
    assert pair(pooled, "a", "b").p == pytest.approx(
        stats.chi2_contingency(table[:2], correction=False).pvalue
    )
    assert cell(pooled, "b").group_p == pytest.approx(stats.chi2_contingency(table).pvalue)
    exact = analysed(tmp_path, THREE, SHARE, {"Proportion_Test": "fisher"})
    assert pair(exact, "a", "b").p == pytest.approx(stats.fisher_exact(table[:2]).pvalue)
    assert pair(exact, "a", "b").odds_ratio == pytest.approx(
        stats.fisher_exact(table[1::-1]).statistic
    )


def test_permutation_is_near_welch(tmp_path):
    data = respondents(150)
    found = pair(
        analysed(tmp_path, data, MEAN, {"Mean_Test": "permutation", "Bootstrap_Iterations": 5000}),
        "a",
        "b",
    )
    welch = stats.ttest_ind(data.score[data.g == "a"], data.score[data.g == "b"], equal_var=False)
    assert found.p == pytest.approx(welch.pvalue, abs=0.03)
    assert "ermutation" in found.test


def test_letters_at_two_levels_and_arrows(tmp_path):
    report = analysed(tmp_path, THREE, SHARE, {"Second_Significance_Level": 0.1})
    assert report.cells.letter.tolist() == ["", "A", "B", "C"]
    assert report.cells.higher_than.tolist() == ["", "", "a", "A B"]  # b over a has p = 0.075
    assert report.cells.vs_total.tolist() == ["", "lower", "", "higher"]


def test_letters_go_on_past_z():
    letters = banner_letters(704)
    assert [letters[at] for at in (0, 1, 26, 27, 52, 53, 702, 703)] == [
        "",
        "A",
        "Z",
        "AA",
        "AZ",
        "BA",
        "ZZ",
        "AAA",
    ]


@pytest.mark.parametrize(("family", "size"), [("row", 9), ("banner_group", 6), ("study", 18)])
def test_adjustment_families(tmp_path, family, size):
    settings = {
        "Multiple_Comparison_Adjustment": "Y",
        "adjustment_method": "Bonferroni",
        "Adjustment_Family": family,
    }
    report = analysed(
        tmp_path, respondents(), [*MEAN, question("rec", "nps")], settings, banner="gh"
    )
    found = pair(report, "a", "c")
    assert found.adjusted_p == pytest.approx(size * found.p, rel=1e-9, abs=0)


def test_an_untested_pair_says_why_and_does_not_count(tmp_path):
    data = counts(a={1: 10, 2: 20}, b={1: 20, 2: 10}, c={1: 29}, d={None: 3})
    settings = {"Min_Base": 30, "Compare_To_Total": "N", "multiple_comparison_adjust": "Y"}
    report = analysed(tmp_path, data, SHARE, settings)
    assert pair(report, "a", "b").adjusted_p == pair(report, "a", "b").p
    assert pair(report, "a", "c").untested == "Below the minimum base"
    assert pair(report, "a", "d").untested == "Empty base"
    assert "Total" not in set(report.comparisons.base_column)
    assert report.cells.tested.tolist() == [False, True, True, False, False]
    assert said(report, "Low_Power")


def test_within_group_tests_can_be_switched_off(tmp_path):
    report = analysed(tmp_path, THREE, SHARE, {"Compare_Within_Group": "N"})
    assert set(report.comparisons.base_column) == {"Total"}
    assert set(report.cells.higher_than) == {""}


def test_overlapping_columns_are_related_estimates(tmp_path):
    data = respondents()
    banner = [{"Variable": "g", "Codes": codes, "Label": codes} for codes in ("a,b", "b,c", "c")]
    report = analysed(
        tmp_path, data, [question("yes", Categories=1), *MEAN], paths=WEIGHTED, banner=banner
    )

    def difference(y, w, first, second, axis=-1):
        return np.average(y, axis, w * second) - np.average(y, axis, w * first)

    sample = (data.yes, data.w, data.g != "c", data.g != "a")
    se = stats.bootstrap(sample, difference, paired=True, method="basic", rng=1).standard_error
    found = pair(report, "a,b", "b,c")
    assert (found.diff_upper - found.difference) / 1.96 == pytest.approx(se, rel=0.03)
    assert (found.test, pair(report, "a,b", "b,c", 1).test) == ("Related t", "Related t")
    assert pair(report, "a,b", "c").test == "Unpooled z"  # these two share nobody
    assert cell(report, "c").group_p < 0.05


def test_clustered_differences_are_the_paired_t_of_balanced_clusters(tmp_path):
    data = respondents(120).assign(site=np.arange(120) // 10, g=["a", "b"] * 60)
    found = pair(analysed(tmp_path, data, MEAN, {"Cluster_Variable": "site"}), "a", "b")
    means = data.pivot_table("score", "site", "g")
    paired = stats.ttest_rel(means.b, means.a)
    assert found.p == pytest.approx(paired.pvalue)
    assert (found.diff_lower, found.diff_upper) == pytest.approx(paired.confidence_interval())


@pytest.mark.parametrize(
    ("method", "expected"),
    [  # cicalc 0.2.0, ci_prop_diff_mn_strata and ci_prop_diff_mh_strata
        ("score", (0.06134806353, -0.01924444606, 0.14196853)),
        ("summary_score", (0.06754788908, -0.01214292112, 0.1472386993)),
        ("mantel_haenszel", (0.06134806353, -0.01954338802, 0.1422395151)),
    ],
)
def test_adjust_for_gives_stratified_differences(tmp_path, method, expected):
    strata = [(40, 90, 51, 110), (12, 45, 9, 60), (88, 130, 60, 105)]
    data = pd.concat(
        counts(b={1: x1, 2: n1 - x1}, a={1: x2, 2: n2 - x2}).assign(s=number)
        for number, (x1, n1, x2, n2) in enumerate(strata)
    )
    rows = [question("q", Categories=1, Adjust_For="s")]
    report = analysed(tmp_path, data, rows, {"Stratified_Method": method})
    found, column = pair(report, "a", "b"), cell(report, "b")
    assert (found.difference, found.diff_lower, found.diff_upper) == pytest.approx(
        expected, abs=1e-6
    )
    assert column.method == "Stratified Wilson"
    assert column.lower < column.value == pytest.approx(140 / 265)
    plain = stats.binomtest(140, 265).proportion_ci(method="wilson")
    assert plain.low < column.lower < column.upper < plain.high  # strata explain some variance


@pytest.fixture
def kidney_stones():
    """Simpson's paradox, in the counts of Charig et al. (1986): a wins in each stratum."""
    return pd.concat(
        [
            counts(a={1: 81, 2: 6}, b={1: 234, 2: 36}).assign(s="small"),
            counts(a={1: 192, 2: 71}, b={1: 55, 2: 25}).assign(s="large"),
        ]
    )


def test_an_adjusted_effect_points_the_way_of_its_difference(tmp_path, kidney_stones):
    rows = [question("q", Categories=1, Adjust_For="s")]
    found = pair(analysed(tmp_path, kidney_stones, rows), "a", "b")
    weights = [87 * 270 / 357, 263 * 80 / 343]
    a, b = np.average([[81 / 87, 192 / 263], [234 / 270, 55 / 80]], axis=1, weights=weights)
    assert found.comp_value > found.base_value
    assert found.difference == pytest.approx(b - a)
    assert found.effect_size == pytest.approx(2 * (np.arcsin(b**0.5) - np.arcsin(a**0.5)))
    assert found.odds_ratio == pytest.approx(b / (1 - b) * (1 - a) / a)
    se = abs(found.difference) / stats.norm.isf(found.p / 2)
    assert found.detectable == pytest.approx(se * stats.norm.ppf([0.975, 0.8]).sum())


def test_pairs_that_cannot_be_adjusted_say_so(tmp_path, kidney_stones):
    nets = [
        {"Group_Label": "Nets", "Label": label, "Filter": rule}
        for label, rule in (("wide", 'g == "a" | s == "small"'), ("narrow", 'g == "b"'))
    ]
    rows = [question("q", Categories=1, Adjust_For="s")]
    report = analysed(tmp_path, kidney_stones, rows, banner=["s", *nets])
    assert pair(report, "large", "small").untested == "No stratum in common"
    overlapping, apart = (notice.message for notice in said(report, "Not_Adjusted"))
    assert overlapping.startswith("1 of this row's column tests are not adjusted for s")
    assert apart.startswith("3 of this row's pairs of columns have no value of s")


def test_equal_figures_differ_by_exactly_nothing(tmp_path):
    data = respondents(200)
    twins = pd.concat([data.assign(g="a"), data[::-1].assign(g="b", w=data.w[::-1] * 3)])
    rows = [*MEAN, question("yes", Categories=1), question("rec", "nps")]
    assert not analysed(tmp_path, twins, rows, paths=WEIGHTED).comparisons.difference.any()


def test_a_row_may_have_its_own_significance_level(tmp_path):
    report = analysed(
        tmp_path, THREE, [*SHARE, question("q", Categories=1, Significance_Level=0.1)]
    )
    assert [cell(report, "b", row).higher_than for row in (0, 1)] == ["", "A"]  # p = 0.075


def test_shares_and_means_may_have_their_own_minimum_bases(tmp_path):
    rows = [*SHARE, question("q", "mean")]
    report = analysed(tmp_path, THREE, rows, {"Min_Base": 150, "Min_Base_Mean": 50})
    assert [pair(report, "a", "b", row).untested for row in (0, 1)] == [
        "Below the minimum base",
        "",
    ]


@pytest.mark.parametrize(("preset", "equal_var"), [(None, True), ("wincross", False)])
@pytest.mark.filterwarnings("ignore:Precision loss")
def test_a_means_interval_follows_its_test_where_one_column_is_constant(
    tmp_path, preset, equal_var
):
    data = counts(a={3: 4}, b={1: 60, 2: 15, 5: 25})
    report = analysed(tmp_path, data, [question("q", "mean")], {"Significance_Preset": preset})
    outside = stats.ttest_ind(data.q[4:], data.q[:4], equal_var=equal_var)
    found = pair(report, "a", "b")
    assert found.p == pytest.approx(outside.pvalue)
    assert (found.diff_lower, found.diff_upper) == pytest.approx(outside.confidence_interval())
