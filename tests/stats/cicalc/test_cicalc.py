"""Expected values are the output of the R package cicalc 0.2.0 unless a test says otherwise."""

import tomllib
from functools import partial
from pathlib import Path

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


def reference(name):
    """Each method of each case in a file of cicalc's output: its name, arguments and result."""
    text = (Path(__file__).parent / "reference" / f"{name}.toml").read_text("utf-8")
    cases = [(case.pop("results"), case) for case in tomllib.loads(text)["case"]]
    assert cases
    return [(method, case, found) for results, case in cases for method, found in results.items()]


def counts(case):
    return arms(case["x1"], case["n1"], case["x2"], case["n2"])


def test_every_reference_interval_of_one_proportion():
    for method, case, expected in reference("one_group"):
        x, n, level = case["x"], case["n"], case["conf_level"]
        result = ONE_GROUP[method](ts.expand(x, n), level)
        assert tuple(expected) == limits(result), (method, case)
        assert (result.n, result.N, result.estimate, result["conf.level"]) == (x, n, x / n, level)


def test_every_reference_interval_of_a_difference():
    for method, case, expected in reference("two_groups"):
        result = TWO_GROUPS[method](*counts(case), case["conf_level"])
        assert tuple(expected) == limits(result), (method, case)


def test_every_reference_delta_test():
    for method, case, (statistic, p) in reference("delta_tests"):
        result = TWO_GROUPS[method](*counts(case), delta=case["delta"])
        assert result.statistic == approx(statistic, abs=1e-6), (method, case)
        assert result.p_value == approx(p, rel=1e-5), (method, case)


def test_every_reference_stratified_interval():
    for method, case, (estimate, lower, upper, *statistic) in reference("strata"):
        result = stratified(method, **case)
        assert (lower, upper) == limits(result), (method, case)
        assert result.estimate == approx(estimate, abs=1e-7), (method, case)
        if statistic:
            assert [result.statistic] == approx(statistic, abs=1e-6), (method, case)


@pytest.mark.parametrize("method", TWO_GROUPS)
def test_only_beals_intervals_report_their_centre_as_the_estimate(method):
    result = TWO_GROUPS[method](*arms(5, 56, 0, 29))
    centred = method in ("haldane", "jeffreys_perks")
    assert result.estimate == approx(
        (result.conf_low + result.conf_high) / 2 if centred else 5 / 56
    )
    assert (result.n, result.N, result.p_value) == ((5, 0), (56, 29), None)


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
