"""Calls quoted beside an assertion were run in R 4.2.2."""

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

import turas_stats as ts

RATINGS = [7, 8, 6, 9, 7, 8] * 10
RECOMMEND = [10] * 42 + [8] * 38 + [5] * 20


def test_normal_and_wilson_intervals():
    assert ts.calculate_proportion_ci(0.5, 100).moe == approx(stats.norm.ppf(0.975) * 0.05)
    result = ts.calculate_proportion_ci(0.02, 50, method="wilson")
    assert (result.lower, result["upper"]) == approx(
        stats.binomtest(1, 50).proportion_ci(method="wilson")
    )
    assert (result.method, type(result.lower)) == ("wilson", float)


def test_a_normal_interval_without_width_points_to_wilson():
    with pytest.warns(UserWarning, match="wilson"):
        assert ts.calculate_proportion_ci(1, 100).lower == 1


def test_beta_posteriors():
    flat = ts.credible_interval_proportion(0.45, 100)  # qbeta(c(.025, .975), 46, 56)
    assert (flat.lower, flat.upper, flat.post_sd) == approx(
        (0.3560015981, 0.5477807813, stats.beta.std(46, 56))
    )
    informed = ts.credible_interval_proportion(0.45, 200, 0.9, 0.42)  # qbeta(c(.05, .95), 132, 168)
    assert (informed.lower, informed.upper) == approx((0.39315626415, 0.48729935909))
    assert (informed.prior_alpha, informed.prior_beta) == approx((42, 58))


def test_priors_that_are_certain_absent_or_worth_nothing():
    alpha, beta = ts.beta_prior([1, np.nan, 0.3], [20, 20, 0], uninformed=0.5)
    assert (alpha.tolist(), beta.tolist()) == ([20.5, 0.5, 0.5], [0.5, 0.5, 0.5])


def test_t_interval_warns_of_blanks_and_a_small_base():
    with pytest.warns(UserWarning) as caught:
        result = ts.calculate_mean_ci([7, 8, 6, 9, 7, 8, 10, 5, 7, 9, None])
    assert (result.lower, result.upper, result.df) == approx(
        (6.5229977685, 8.6770022315, 9)
    )  # t.test
    assert [str(warning.message)[:12] for warning in caught] == ["Left out 1 w", "The effectiv"]
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize("scale", [1, 1e-9, 1e9])
def test_weighted_mean(scale):
    i = np.arange(60)
    result = ts.calculate_mean_ci(i * 7 % 11, scale * (1 + i % 4 / 2))  # cov.wt(matrix(y), w)
    assert (result.mean, result.sd, result.effective_n) == approx(
        (5.080952381, 3.2277133575, 490 / 9)
    )


def test_normal_posterior_against_numerical_integration():
    grid = np.linspace(6, 9, 30_001)
    density = stats.norm.pdf(grid, 7, 1.2 / np.sqrt(50)) * stats.norm.pdf(
        7.5, grid, stats.sem(RATINGS)
    )
    cumulative = integrate.cumulative_trapezoid(density, grid, initial=0)
    result = ts.credible_interval_mean(RATINGS, prior_mean=7, prior_sd=1.2, prior_n=50)
    assert (result.lower, result.upper) == approx(
        np.interp([0.025, 0.975], cumulative / cumulative[-1], grid)
    )


def test_without_a_prior_the_posterior_is_the_data():
    result = ts.credible_interval_mean(RATINGS)
    assert (result.post_mean, result.post_sd) == approx((7.5, stats.sem(RATINGS)))
    cells = ts.normal_posterior([5, 5, np.nan], [1, 0, 1], np.nan, 0)
    assert cells.mean == approx([5, np.nan, np.nan], nan_ok=True)


def test_the_variance_of_an_nps_is_that_of_its_scores():
    result = ts.calculate_nps_ci(RECOMMEND)
    assert (result.nps, result.se) == approx((22, np.std([100] * 42 + [0] * 38 + [-100] * 20) / 10))
    assert (result.promoters, result.detractors, result.moe) == approx(
        (0.42, 0.2, 1.959964 * result.se)
    )


def test_all_promoters_fall_back_to_the_dirichlet_interval():
    result = ts.calculate_nps_ci([10] * 40)
    assert result.method == "dirichlet"
    assert 70 < result.lower < result.upper < 100


def test_dirichlet_interval_against_scipy():
    draws = stats.dirichlet([43, 21, 39]).rvs(400_000, random_state=1) @ [100, -100, 0]
    result = ts.credible_interval_nps(RECOMMEND)
    assert (result.lower, result.upper) == approx(np.quantile(draws, [0.025, 0.975]), abs=0.7)
    assert (result.post_mean, result.post_sd) == approx((draws.mean(), draws.std()), abs=0.04)


def test_a_cells_dirichlet_interval_does_not_depend_on_its_neighbours():
    cells = ts.nps_posterior([[0.1, np.nan, 0.42]], 0.2, [30.5, 9, 100], seed=-7)
    assert cells.lower[0, 2] == ts.nps_posterior(0.42, 0.2, 100, seed=-7).lower
    assert np.isnan(cells.lower[0, 1]) and np.isnan(ts.nps_posterior(0.4, 0.2, 0).upper)


def test_a_prior_as_precise_as_the_data_pulls_an_nps_halfway():
    se = ts.calculate_nps_ci(RECOMMEND).se
    result = ts.credible_interval_nps(RECOMMEND, prior_mean=30, prior_sd=se)
    assert (result.post_mean, result.post_sd) == approx((26, se / np.sqrt(2)))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.calculate_proportion_ci(1.5, 100), "p must be between 0 and 1, got 1.5"),
        (lambda: ts.calculate_proportion_ci(np.nan, 100), "p must be one number, got nan"),
        (lambda: ts.calculate_proportion_ci(0.5, 0), "n must be above 0, got 0"),
        (lambda: ts.calculate_proportion_ci(0.5, 99, method="z"), "method must.*'normal'.*got 'z'"),
        (lambda: ts.calculate_mean_ci([np.nan]), "values must hold an answer"),
        (lambda: ts.calculate_mean_ci([1, 2], [1, -1]), "weights must be at least 0, got -1"),
        (lambda: ts.credible_interval_mean(RATINGS, prior_mean=7), "prior_sd must.*got None"),
        (lambda: ts.credible_interval_proportion(0.5, 99, 0.9, 42), "prior_mean must.*got 42"),
        (lambda: ts.credible_interval_proportion(0.5, 99, 0.9, 0.4, 0), "prior_n must.*got 0"),
        (lambda: ts.calculate_nps_ci([9, "Refused"]), "values must be 0 to 10.*got 'Refused'"),
        (lambda: ts.bootstrap_proportion_ci([1, 2], None), "categories must hold.*got None"),
        (lambda: ts.ci_prop_wald([0, 1], correct="FALSE"), "correct must.*got 'FALSE'"),
        (lambda: ts.calculate_nps_ci([9, 11]), "values must be 0 to 10.*got 11"),
        (lambda: ts.calculate_nps_ci([6], [6, 9]), "detractor_codes both hold 6"),
        (lambda: ts.credible_interval_nps(RECOMMEND, prior_mean=120), "prior_mean must.*got 120"),
    ],
)
def test_impossible_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_code_matches_as_text_or_as_a_number():
    # c("10", "8", "5") %in% c(9, 10) is TRUE FALSE FALSE
    assert ts.calculate_nps_ci([str(answer) for answer in RECOMMEND]).nps == approx(22)
    typed, plain = (ts.bootstrap_proportion_ci(RECOMMEND, code, seed=1) for code in ("10", 10))
    assert typed.lower == plain.lower > 0.3
    words = ["fan"] * 42 + ["neither"] * 38 + ["critic"] * 20
    assert ts.calculate_nps_ci(words, "fan", "critic").nps == approx(22)
