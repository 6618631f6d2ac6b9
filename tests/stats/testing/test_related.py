"""Complete pairs are held to SciPy, and the rest to a plain loop over the published formulas."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import turas_stats as ts

STATISTICS = ("proportion", "mean", "nps")
i = np.arange(48)
# The respondents of estimation/test_design.py, where R's calls are given.
Y = ((i * i * 7 + i // 4 * 3) % 11).astype(float)
W = 1 + (i * 5) % 7 / 4
GROUPS = (i * i + i // 3) % 3 == np.arange(3)[:, None]
DESIGN = ts.SampleDesign(i // 16, i // 4, 4 / np.array([10, 20, 40]))


def draw(rng, statistic, shape):
    scores = ts.statistic_kind(statistic).scores or range(1, 6)
    return rng.choice(scores, shape, p=rng.dirichlet(np.ones(len(scores)))).astype(float)


def clusters_of(codes):
    return ts.SampleDesign(0 * codes, codes, np.zeros(1))


def by_the_book(y_a, y_b, w, statistic, columns, unit=None):
    """The p-value and the margin in score units, one respondent and one cluster at a time."""
    clustered, unit = unit is not None, np.arange(len(w)) if unit is None else unit
    in_a, in_b = ~np.isnan(y_a), ~np.isnan(y_b)
    a, b = (w * inside / w[inside].sum() for inside in (in_a, in_b))
    y_a, y_b = np.nan_to_num(y_a), np.nan_to_num(y_b)
    parts = [a, b]
    if columns and (in_a & in_b).any():
        parts.append(w * (in_a ^ in_b) / w[in_a ^ in_b].sum())
    kish = [1 / (part @ part) for part in parts]
    units = [1 / np.sum(np.bincount(unit, part) ** 2) for part in parts]
    k_a, k_b = (np.sqrt(g / (g - 1)) for g in units[:2])
    influence = k_a * a * (y_a - a @ y_a) - k_b * b * (y_b - b @ y_b)
    df = min(min(units) - 1, unit.max() if clustered else np.inf)
    tests = [(np.linalg.norm(np.bincount(unit, influence)), stats.t(df))]

    mean, square = (np.average([a @ y_a**k, b @ y_b**k], weights=kish[:2]) for k in (1, 2))
    thin = {"proportion": min(kish) * min(mean, 1 - mean) < 30, "nps": min(kish) < 100}
    if thin.get(statistic):
        both = in_a & in_b
        gap = np.average((y_a - y_b)[both] ** 2, weights=w[both]) if both.any() else 0
        tests.append((np.sqrt((square - mean**2) * np.sum((a - b) ** 2) + gap * a @ b), stats.norm))
    tests = [(se, law) for se, law in tests if se > 1e-9]
    p = max(2 * law.sf(abs(a @ y_a - b @ y_b) / se) for se, law in tests)
    return p, max(law.isf(0.025) * se for se, law in tests)


def test_complete_pairs_get_scipys_paired_t_test():
    first, second = np.random.default_rng(1).integers(1, 8, (2, 40))
    result, expected = ts.sig_test_related(first, second), stats.ttest_rel(first, second)
    assert (result.statistic, result.p_value, result.df) == approx((*expected, 39))
    assert (result.lower, result.upper) == approx(tuple(expected.confidence_interval()))


@pytest.mark.parametrize("table", [(20, 12, 3, 25), (5, 1, 0, 54), (300, 40, 61, 200)])
def test_the_pooled_test_of_complete_pairs_is_mcnemars(table):
    first, second = np.repeat([1, 1, 0, 0], table), np.repeat([1, 0, 1, 0], table)
    mcnemar, paired = stats.chisquare(table[1:3]).pvalue, stats.ttest_rel(first, second).pvalue
    pooled = ts.sig_test_related(first, second, None, "proportion", method="pooled")
    assert (pooled.test, pooled.p_value) == ("Related z", approx(mcnemar))
    thin = sum(table) < 100
    default = ts.sig_test_related(first, second, None, "proportion")
    assert default.p_value == approx(max(mcnemar, paired) if thin else paired)


@pytest.mark.parametrize("clustered", [False, True])
@pytest.mark.parametrize("statistic", STATISTICS)
@pytest.mark.parametrize("n", [80, 900])
def test_columns_and_items_follow_the_formulas(n, statistic, clustered):
    rng = np.random.default_rng(n)
    w, unit = rng.lognormal(0, 0.5, n), rng.permutation(n) // 5 if clustered else None
    design, scale = clusters_of(unit) if clustered else None, ts.statistic_kind(statistic).scale
    y = np.where(rng.random((3, n)) < 0.2, np.nan, draw(rng, statistic, (3, n)))
    members = rng.random((3, n)) < [[0.3], [0.6], [0.9]]
    members[1] &= ~members[0]
    first, second = np.triu_indices(3, 1)
    columns = ts.related_columns(y, w, members, statistic, design).compare(first, second)
    items = ts.related_items(y, w, statistic, design).compare(first, second)
    assert columns.shared.tolist() == [[False, True, True]] * 3
    for pair, (a, b) in enumerate(zip(first, second, strict=True)):
        found = items.p_value[pair], (items.upper - items.difference)[pair] / scale
        assert found == approx(by_the_book(y[a], y[b], w, statistic, False, unit))
        for row in range(3):
            sides = np.where(members[[a, b]], y[row], np.nan)
            margin = (columns.upper - columns.difference)[row, pair] / scale
            expected = by_the_book(*sides, w, statistic, True, unit)
            assert (columns.p_value[row, pair], margin) == approx(expected)


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.integers(1, 120), st.sampled_from(STATISTICS), st.booleans())
def test_the_p_value_and_the_interval_never_disagree(seed, n, statistic, clustered):
    rng = np.random.default_rng(seed)
    y = np.where(rng.random((4, n)) < rng.random(), np.nan, draw(rng, statistic, (4, n)))
    w, members = rng.lognormal(0, 1, n), rng.random((4, n)) < rng.random((4, 1))
    design, level = clusters_of(np.arange(n) // 4) if clustered else None, rng.uniform(0.2, 0.99)
    first, second = np.triu_indices(4, 1)
    for sides in (
        ts.related_columns(y, w, members, statistic, design),
        ts.related_items(y, 1e6 * w, statistic, design),
    ):
        found, swapped = sides.compare(first, second, level), sides.compare(second, first, level)
        assert np.array_equal(found.p_value < 1 - level, (found.lower > 0) | (found.upper < 0))
        assert np.array_equal(np.isnan(found.p_value), ~(found.lower < found.upper))
        assert swapped.lower == approx(-found.upper, nan_ok=True)


def test_a_small_column_in_which_nobody_said_yes_is_no_finding():
    said, small = np.arange(600) >= 588, np.arange(600) < 30
    sides = ts.related_columns(said, None, [small, small | ~small], "proportion")
    assert sides.compare(0, 1, method="observed").p_value < 0.01
    assert sides.compare(0, 1).p_value > 0.4


def test_columns_that_nearly_coincide_rest_on_those_in_just_one():
    person = np.arange(605)
    ratings = np.where(person < 600, person % 5, 4)
    assert ts.sig_test_overlap(ratings, person >= 0, person < 600).df == approx(4)
    one_apart = ts.related_columns(ratings, None, [person < 601, person < 600]).compare(0, 1)
    assert one_apart.too_few.item()
    assert np.isnan(one_apart.p_value.item())


def test_all_against_none_is_decided_by_the_pooled_variance():
    result = ts.sig_test_related([1] * 200, [0] * 200, None, "proportion")
    assert (result.test, result.p_value) == ("Related z", approx(stats.chisquare([200, 0]).pvalue))


def test_a_finite_population_shrinks_the_pooled_variance():
    first, second = i % 3 == 0, i % 5 == 0
    quarter = ts.SampleDesign(0 * i, i, np.array([0.75]))
    plain, finite = (
        ts.related_items([first, second], None, "proportion", design).compare(0, 1, 0.95, "pooled")
        for design in (None, quarter)
    )
    assert finite.se == approx(plain.se / 2)


def test_without_the_cluster_correction_the_figures_are_r_surveys():
    sides = ts.related_columns(Y, W, GROUPS, "mean", DESIGN, cluster_correction=False)
    pair = sides.compare(1, 0)  # svycontrast(b, c(-1, 1, 0))
    assert (pair.se.item(), pair.df.item()) == approx((1.09137, 9), abs=1e-5)
    assert sides.overall().p_value == approx([0.0852089704966])
    assert (sides.cell_stretch.tolist(), sides.cell_df.tolist()) == ([[1] * 3], [[9] * 3])
    assert sides.design_summary.se[0, 0] ** 2 == approx(0.8314896969697)


def test_a_cell_in_equal_clusters_gets_the_t_interval_of_their_means():
    sides = ts.related_columns(Y, None, [i < 12, i < 4], "mean", clusters_of(i // 4))
    cells = sides.design_summary
    interval = ts.t_interval(cells.value, cells.se * sides.cell_stretch, sides.cell_df)
    expected = stats.ttest_1samp(Y[:12].reshape(3, 4).mean(axis=1), 0).confidence_interval()
    assert (interval.lower[0, 0], interval.upper[0, 0]) == approx(tuple(expected))
    assert np.isnan([interval.lower[0, 1], sides.compare(0, 1).p_value.item()]).all()


def test_strata_alone_leave_a_cells_interval_as_r_has_it():
    sides = ts.related_columns(Y, W, GROUPS, "mean", ts.SampleDesign(i // 16, i, np.zeros(3)))
    assert (sides.cell_stretch.tolist(), sides.cell_df.tolist()) == ([[1] * 3], [[45] * 3])


def test_the_overall_test_is_the_pairs_own_for_two_sides_and_simes_for_more():
    sides = ts.related_columns(Y, W, GROUPS, "mean", DESIGN)
    pairs = sides.compare([0, 0, 1], [1, 2, 2]).p_value[0]
    assert sides.overall([True, True, False]).p_value == approx([pairs[0]])
    assert sides.overall().p_value == approx([stats.false_discovery_control(pairs).min()])
    assert np.isnan(sides.overall([True, False, False]).p_value).all()


def test_two_answers_that_the_raking_fixes_are_not_tested():
    sex, everyone = np.arange(400) % 5 < 2, np.arange(400)
    raked = ts.rake({"sex": sex}, {"sex": {True: 0.45, False: 0.55}})
    design = ts.SampleDesign(0 * everyone, everyone, np.zeros(1), raked.calibration)
    assert not ts.sig_test_related(sex, ~sex, raked.weights, "proportion", design=design).tested


def test_respondents_without_weight_are_in_no_base():
    weights = np.r_[0, np.nan, W[2:]]
    expected = ts.sig_test_related(Y[2:], Y[::-1][2:], W[2:])
    assert ts.sig_test_related(Y, Y[::-1], weights).upper == approx(expected.upper)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.sig_test_related([1, 2], [1]), "values2 must have the length of values1"),
        (lambda: ts.sig_test_related([1, 2], [1, 0], None, "proportion"), "among .* got 2"),
        (lambda: ts.sig_test_related([1, 2], [1, 0], method="pooled"), "method must.*'pooled'"),
        (lambda: ts.related_items([Y, Y], W[1:]), "weights must cover the 48 .* got 47"),
        (lambda: ts.related_items([[1, 2]], design=DESIGN), "design must cover the 2 .* got 48"),
        (lambda: ts.related_items([Y, Y]).compare(0, 2), "first and second must.*0 to 1, got 2"),
        (lambda: ts.related_columns(Y, W, GROUPS.T), "members must be columns × 48"),
        (lambda: ts.related_columns(Y, W, [i]), "members must be true or false.*got 2"),
        (lambda: ts.related_columns([[Y]], W, GROUPS), "scores must be rows × respondents"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
