import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

from turas_stats.estimation.design import SampleDesign, linearised_covariance
from turas_stats.weighting.raking import RakingError, rake

# The margins of the 6,194 schools of `apipop`, in R's survey package.
SCHOOLS = {
    "stype": {"E": 4421 / 6194, "H": 755 / 6194, "M": 1018 / 6194},
    "sch.wide": {"No": 1072 / 6194, "Yes": 5122 / 6194},
    "meal_band": {"Low": 1799 / 6194, "Middle": 2038 / 6194, "High": 2357 / 6194},
}
HALVES = {0: 0.5, 1: 0.5}


def synthetic(seed, n=400, sizes=(2, 3, 4)):
    rng = np.random.default_rng(seed)
    data = pd.DataFrame({f"v{at}": rng.permutation(n) % size for at, size in enumerate(sizes)})
    targets = {
        name: dict(enumerate(rng.dirichlet(np.full(size, 8))))
        for name, size in zip(data, sizes, strict=True)
    }
    return data, targets, rng.lognormal(0, 0.4, n)


def constraints(data, targets):
    pairs = [(name, code) for name in targets for code in targets[name]]
    inside = np.array([data[name] == code for name, code in pairs], dtype=float)
    return inside, np.array([targets[name][code] for name, code in pairs])


def test_design_errors_are_those_of_r_survey(shared):
    # R survey 4.1.1: svymean and svyby on calibrate(design, calfun = "raking").
    data = pd.read_csv(shared / "studies/schools_raked/schools.csv")
    result, n = rake(data, SCHOOLS), len(data)
    design = SampleDesign(np.zeros(n, int), np.arange(n), np.zeros(1), result.calibration)
    members = np.array([np.ones(n, bool), data.stype == "H", data["yr.rnd"] == "Yes"])
    variances = linearised_covariance(data.api00.to_numpy(float), result.weights, members, design)
    assert np.average(data.api00, weights=result.weights) == pytest.approx(663.4976099)
    assert np.sqrt(variances.diagonal()) == pytest.approx([5.379774808, 18.41014445, 21.53290615])


def test_bounded_weights_are_those_of_r_survey(shared):
    # R survey 4.1.1: calibrate(design, calfun = "raking", bounds = c(0.62, 2.6)).
    data = pd.read_csv(shared / "studies/schools_raked_bounded/schools.csv")
    result = rake(data, SCHOOLS, data.start, min_factor=0.62, max_factor=2.6)
    assert (result.weights.min(), result.weights.max()) == pytest.approx((0.62, 7.554616637))
    assert result.efficiency * len(data) == pytest.approx(135.9774396)
    assert np.average(data.api00, weights=result.weights) == pytest.approx(642.7541)


@given(st.integers(0, 10_000))
def test_unbounded_weights_are_those_of_iterative_proportional_fitting(seed):
    data, targets, start = synthetic(seed)
    weights = start.copy()
    for _, (inside, share) in itertools.product(range(40), zip(*constraints(data, targets))):  # noqa: B905
        weights[inside > 0] *= share * start.sum() / (inside @ weights)
    assert rake(data, targets, start).weights == pytest.approx(weights, rel=1e-8)


@given(
    st.integers(0, 10_000), st.sampled_from([12, 30, 200]), st.floats(0.05, 0.8), st.floats(1.2, 4)
)
def test_targets_are_met_exactly_when_a_linear_program_says_they_can_be(seed, n, least, most):
    data, targets, start = synthetic(seed, n)
    inside, shares = constraints(data, targets)
    program = optimize.linprog(
        np.zeros(n), A_eq=inside * start / start.sum(), b_eq=shares, bounds=(least, most)
    )
    if not program.success:
        with pytest.raises(RakingError):
            rake(data, targets, start, least, most)
        return
    result = rake(data, targets, start, least, most)
    assert inside @ result.weights / start.sum() == pytest.approx(shares, abs=1e-10)
    assert least <= result.factors.min() <= result.factors.max() <= most


def test_a_rare_category_can_take_a_huge_factor():
    result = rake({"v": [0] * 99_999 + [1]}, {"v": HALVES})
    assert result.weights[-1] == pytest.approx(50_000)


def test_blanks_keep_their_share_of_the_start():
    with pytest.warns(UserWarning, match="sex is blank for 1"):
        result = rake({"sex": ["F", "F", "M", None]}, {"sex": {"F": 0.25, "M": 0.75}}, [1, 1, 2, 3])
    assert result.weights == pytest.approx([0.5, 0.5, 3, 3])


def test_a_nested_target_may_repeat_a_simple_one():
    data = {"a": [0, 0, 1, 1, 1], "b": [0, 1, 0, 1, 1]}
    nested = {(0, 0): 0.1, (0, 1): 0.4, (1, 0): 0.3, (1, 1): 0.2}
    weights = rake(data, {("a", "b"): nested, "a": HALVES}).weights
    assert weights == pytest.approx([0.5, 2, 1.5, 0.5, 0.5])


def test_rounded_targets_are_rescaled():
    assert rake({"v": [0, 1]}, {"v": {0: 0.5025, 1: 0.5025}}).weights == pytest.approx([1, 1])


def test_the_bound_that_a_refusal_offers_is_the_tightest_that_works():
    data = {"v": [0] * 7 + [1] * 3}
    with pytest.raises(RakingError, match=r"'1' needs an average factor of 1.67. Raise it to 1.67"):
        rake(data, {"v": HALVES}, max_factor=1.5)
    with pytest.raises(RakingError, match=r"Lower it to 0.71 or less"):
        rake(data, {"v": HALVES}, min_factor=0.8)
    with pytest.raises(RakingError, match="both bounds"):
        rake(data, {"v": HALVES}, min_factor=0.8, max_factor=1.5)


@pytest.mark.parametrize(
    ("young", "words"),
    [
        (0.3, r"age is 'young' \(target 30%\) has job 'student' \(target 20%\)\."),
        (0.2, "no weight"),
    ],
)
def test_a_conflict_names_its_categories_and_no_bystander(young, words):
    data = {
        "sex": [0, 1] * 3,
        "age": ["young"] * 2 + ["old"] * 4,
        "job": ["student"] * 4 + ["worker"] * 2,
    }
    targets = {
        "sex": HALVES,
        "age": {"young": young, "old": 1 - young},
        "job": {"student": 0.2, "worker": 0.8},
    }
    with pytest.raises(RakingError, match=words) as caught:
        rake(data, targets, max_factor=5)
    assert "sex" not in str(caught.value)


def test_a_conflict_of_three_variables_names_all_three():
    data = dict(zip("abc", np.eye(3, dtype=int), strict=True))
    with pytest.raises(RakingError, match="a, b and c conflict"):
        rake(data, {name: {0: 0.6, 1: 0.4} for name in data})


@pytest.mark.parametrize(
    ("targets", "options", "words"),
    [
        ({"v": {0: 0.5, 1: 0.49}}, {}, "add up to 99%"),
        ({"v": {0: 0.5, 1: 0.4, 2: 0.1}}, {}, "'2' has a target, but nobody"),
        ({"v": {0: 1}}, {}, "answer 1 of v has no target"),
        ({"v": {0: 1, 1: 0}}, {}, "target of 0"),
        ({"v": {0: 1, 1: np.nan}}, {}, "must be numbers"),
        ({"w": HALVES}, {}, "lacks 'w'"),
        ({}, {}, "at least one"),
        ({"v": HALVES}, {"weights": [1, 0]}, "weights must be above 0"),
        ({"v": HALVES}, {"weights": [1, np.nan]}, "weights must be above 0"),
        ({"v": HALVES}, {"weights": [1]}, "length"),
        ({"v": HALVES}, {"min_factor": 1.1}, "min_factor"),
        ({"v": HALVES}, {"max_factor": 0.9}, "max_factor"),
    ],
)
def test_impossible_arguments_are_named(targets, options, words):
    with pytest.raises(ValueError, match=words):
        rake({"v": [0, 1]}, targets, **options)


def test_only_a_rim_variable_on_the_whole_sample_is_fixed():
    data, targets, start = synthetic(1)
    calibration = rake(data, targets, start).calibration
    scores, everyone = (data.v1 == 0).to_numpy(float), np.ones(len(data), bool)
    assert calibration.fixes(scores, everyone)
    assert not calibration.fixes(scores, (data.v0 == 0).to_numpy())
    assert not calibration.fixes(start, everyone)
