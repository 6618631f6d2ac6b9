"""Expected values are the output of the R package cicalc 0.2.0 unless a test says otherwise."""

from functools import partial

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import turas_stats as ts

ONE_GROUP = {
    "wald": ts.ci_prop_wald,
    "wald_cc": partial(ts.ci_prop_wald, correct=True),
    "wilson": ts.ci_prop_wilson,
    "wilson_cc": partial(ts.ci_prop_wilson, correct=True),
    "agresti_coull": ts.ci_prop_agresti_coull,
    "clopper_pearson": ts.ci_prop_clopper_pearson,
    "jeffreys": ts.ci_prop_jeffreys,
    "mid_p": ts.ci_prop_mid_p,
}
TWO_GROUPS = {
    "wald": ts.ci_prop_diff_wald,
    "wald_cc": partial(ts.ci_prop_diff_wald, correct=True),
    "haldane": ts.ci_prop_diff_haldane,
    "jeffreys_perks": ts.ci_prop_diff_jp,
    "mee": ts.ci_prop_diff_mee,
    "miettinen_nurminen": ts.ci_prop_diff_mn,
    "newcombe": ts.ci_prop_diff_nc,
    "newcombe_cc": partial(ts.ci_prop_diff_nc, correct=True),
    "anderson_hauck": ts.ci_prop_diff_ha,
}


def arms(x1, n1, x2, n2):
    return ts.expand([x1, x2], [n1, n2]), np.repeat(["treat", "control"], [n1, n2])


def limits(result):
    return approx((result.conf_low, result.conf_high), abs=1e-7)


def stratified(method, x1, n1, x2=(), n2=(), conf_level=0.95):
    x, strata = ts.expand([*x1, *x2], [*n1, *n2]), np.repeat(range(len(n1)), n1)
    if method.startswith("wilson"):
        weights = np.ones(len(n1)) / len(n1) if method.endswith("weights") else None
        return ts.ci_prop_wilson_strata(x, strata, weights, conf_level, correct="cc" in method)
    by, strata = np.repeat([1, 2], [sum(n1), sum(n2)]), [*strata, *np.repeat(range(len(n2)), n2)]
    if method == "mantel_haenszel_sato":
        return ts.ci_prop_diff_mh_strata(x, by, strata, conf_level)
    return ts.ci_prop_diff_mn_strata(x, by, strata, method[3:].replace("_", " "), conf_level, 0.1)


def reference(shared, name):
    rows = list(pd.read_csv(shared / "reference" / f"{name}.csv").itertuples())
    assert rows
    return rows


def test_every_reference_interval_of_one_proportion(shared):
    for row in reference(shared, "proportion_intervals"):
        result = ONE_GROUP[row.method](ts.expand(row.x, row.n), row.conf_level)
        assert (row.lower, row.upper) == limits(result), row


def test_every_reference_interval_of_a_difference(shared):
    for row in reference(shared, "difference_intervals"):
        result = TWO_GROUPS[row.method](*arms(row.x1, row.n1, row.x2, row.n2), row.conf_level)
        assert (row.lower, row.upper) == limits(result), row


def test_every_reference_delta_test(shared):
    for row in reference(shared, "difference_tests"):
        result = TWO_GROUPS[row.method](*arms(row.x1, row.n1, row.x2, row.n2), delta=row.delta)
        assert result.statistic == approx(row.statistic, abs=1e-6), row
        assert result.p_value == approx(row.p_smaller_tail, rel=1e-5), row


def test_every_reference_stratified_interval(shared):
    for row in reference(shared, "stratified_intervals"):
        counts = [list(map(int, cell.split())) for cell in row[2:6] if isinstance(cell, str)]
        result = stratified(row.method, *counts, conf_level=row.conf_level)
        assert (row.lower, row.upper) == limits(result), row
        assert result.estimate == approx(row.estimate, abs=1e-7), row
        if not np.isnan(row[-1]):
            assert result.statistic == approx(row[-1], abs=1e-6), row


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("wald", (0.2521901262, 0.3637794555)),
        ("wald_cc", (0.2502889855, 0.3656805962)),
        ("wilson", (0.2552885199, 0.366209577)),
        ("wilson_cc", (0.2535086823, 0.368176201)),
        ("agresti_coull", (0.2552206652, 0.3662774317)),
        ("clopper_pearson", (0.2527367456, 0.3676219226)),
        ("jeffreys", (0.254521935, 0.3656474992)),
        ("mid_p", (0.2544021049, 0.3657734743)),
    ],
)
def test_81_of_263(method, expected):
    result = ONE_GROUP[method](ts.expand(81, 263))
    assert expected == limits(result)
    assert (result.n, result.N, result.estimate, result["conf.level"]) == (81, 263, 81 / 263, 0.95)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("wald", (0.01460024044, 0.1639711881)),
        ("wald_cc", (-0.0115697103, 0.1901411389)),
        ("haldane", (-0.003927448872, 0.1462622421)),
        ("jeffreys_perks", (-0.01647400107, 0.1595346277)),
        # cicalc's upper limit runs to 1 here; this one maximises the likelihood directly.
        ("mee", (-0.03132706877, 0.1925600139)),
        ("miettinen_nurminen", (-0.03259656174, 0.1933309767)),
        ("newcombe", (-0.0381371479, 0.1925600139)),
        ("newcombe_cc", (-0.06670853926, 0.2036982857)),
        ("anderson_hauck", (-0.003317039286, 0.1818884679)),
    ],
)
def test_5_of_56_against_0_of_29(method, expected):
    result = TWO_GROUPS[method](*arms(5, 56, 0, 29))
    assert expected == limits(result)
    centred = method in ("haldane", "jeffreys_perks")
    assert result.estimate == approx(np.mean(expected) if centred else 5 / 56)
    assert (result.n, result.N, result.p_value) == ((5, 0), (56, 29), None)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("wilson_strata", (0.4696690941, 0.5826403339)),
        ("wilson_strata_cc", (0.4641325252, 0.5884529842)),
        ("wilson_strata_equal_weights", (0.4038718426, 0.5252879031)),
        ("mn_score", (-0.01924444606, 0.14196853)),
        ("mn_summary_score", (-0.01214292112, 0.1472386993)),
        ("mantel_haenszel_sato", (-0.01954338802, 0.1422395151)),
    ],
)
def test_three_strata(method, expected):
    second = () if method.startswith("wilson") else ([51, 9, 60], [110, 60, 105])
    assert expected == limits(stratified(method, [40, 12, 88], [90, 45, 130], *second))


@pytest.mark.parametrize(
    ("alternative", "p"),
    [
        ("smaller", 0.004129144),
        ("greater", 0.004129144),
        ("less", 0.995870856),
        ("two.sided", 0.008258288),
    ],
)
def test_each_of_several_deltas_is_tested(alternative, p):
    result = ts.ci_prop_diff_mn(*arms(56, 70, 48, 80), delta=[-0.1, 0], alternative=alternative)
    assert result.statistic == approx([3.921070124, 2.641323272])
    assert result.p_value[1] == approx(p)


def test_one_stratum_of_independent_binomials_is_the_wald_interval():
    result = ts.ci_prop_diff_mh_strata(*arms(56, 70, 48, 80), ["all"] * 150, sato_var=False)
    assert limits(result) == (0.05750489915, 0.3424951009)
    assert result.variance == approx(0.8 * 0.2 / 70 + 0.6 * 0.4 / 80)


@pytest.mark.parametrize(
    ("by", "groups"),
    [
        (["z", "z", "a", "a"], ("z", "a")),
        ([2, 2, 1, 1], (1, 2)),
        ([True, True, False, False], (False, True)),
        (pd.Categorical(["z", "z", "a", "a"], ["unused", "a", "z"]), ("a", "z")),
    ],
)
def test_groups_are_ordered_as_in_cicalc(by, groups):
    result = ts.ci_prop_diff_wald([1, 1, 0, 1], by)
    assert result.groups == groups
    assert result.estimate == (0.5 if groups[0] == by[0] else -0.5)


def test_every_way_to_give_two_strata_variables_agrees():
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(
        {"x": rng.random(80) < 0.4, "f": rng.choice(["b", "a"], 80), "g": rng.choice([2, 1], 80)},
        index=np.arange(80)[::-1],
    )
    named = ts.ci_prop_wilson_strata("x", ["f", "g"], data=frame)
    assert named.strata == (("a", 1), ("b", 1), ("a", 2), ("b", 2))
    joined = frame.g.astype(str) + frame.f
    for strata in (frame[["f", "g"]], [frame.f, frame.g], [*frame.f, *frame.g], joined):
        assert ts.ci_prop_wilson_strata(frame.x, strata).weights == approx(named.weights)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.expand(11, 10), "x must be at most n, got 11"),
        (lambda: ts.expand(1.5, 10), "x must be a whole number, got 1.5"),
        (lambda: ts.expand([1, 2], [10]), "n must have the length of x"),
        (lambda: ts.ci_prop_wald([]), "x must hold at least one"),
        (lambda: ts.ci_prop_wald([0, 2]), "x must be 0, 1.*got 2"),
        (lambda: ts.ci_prop_wald(pd.Series([True, None], dtype="boolean")), "x must.*got nan"),
        (lambda: ts.ci_prop_wald(["yes"]), "x must be numeric.*yes"),
        (lambda: ts.ci_prop_wald("q"), "x must be a vector unless data is given, got 'q'"),
        (lambda: ts.ci_prop_wald("q", data={"p": [1]}), "x must name a column of data, got 'q'"),
        (lambda: ts.ci_prop_wilson([1], 1.5), "conf_level must.*got 1.5"),
        (lambda: ts.ci_prop_diff_mn([1, 0, 1], [1, 2, 3]), r"by must.*2 groups, got 3: \[1, 2, 3"),
        (lambda: ts.ci_prop_diff_mn([1, 0, 1], ["a", None, "b"]), "by must have no blanks"),
        (lambda: ts.ci_prop_diff_mn([1, 0, 1], [1, 2]), "by must have the length of x"),
        (lambda: ts.ci_prop_diff_mn([1, 0], [1, 2], delta=1), "delta must.*got 1"),
        (lambda: ts.ci_prop_diff_mee([1, 0], [1, 2], alternative="up"), "alternative must.*'up'"),
        (lambda: ts.ci_prop_diff_mn_strata([1, 0], [1, 2], [1, 2]), "strata must include one"),
        (lambda: ts.ci_prop_diff_mn_strata([1, 0], [1, 2], [1, 1], "mh"), "method must.*'mh'"),
        (lambda: ts.ci_prop_wilson_strata([1, 0], [1, 2], [1]), "weights must be 2 numbers"),
        (lambda: ts.ci_prop_wilson_strata([1, 0], [1, 2], [0, 0]), "weights must.*more than 0"),
        (lambda: ts.ci_prop_wilson_strata([1, 0], [1, 2], max_iterations=0), "max_iterations"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
