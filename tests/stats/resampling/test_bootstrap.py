import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from turas_stats import _threads
from turas_stats.resampling import bases
from turas_stats.resampling.bootstrap import bootstrap_cells
from turas_stats.resampling.bootstrap_ci import (
    bootstrap_mean_ci,
    bootstrap_nps_ci,
    bootstrap_proportion_ci,
)
from turas_stats.resampling.replicates import Replicates

pytestmark = pytest.mark.filterwarnings("ignore:Left out", "ignore:The effective n")


def survey(seed, n=300, rows=4, columns=12):
    rng = np.random.default_rng(seed)
    scores = rng.integers(0, 5, (rows, n)).astype(float)
    scores[rng.random(scores.shape) < 0.1] = np.nan
    members = rng.random((columns, n)) < rng.uniform(0.01, 0.9, (columns, 1))
    return scores, rng.lognormal(0, 0.5, n), members


@settings(max_examples=15)
@given(st.integers(0, 10_000), st.sampled_from([7, 300, 5000]))
def test_the_products_equal_a_plain_loop_over_the_same_replicates(seed, n):
    scores, weights, members = survey(seed, n)
    replicates = Replicates(n, 260, seed)
    counts = np.vstack([replicates.draw(block, [np.arange(n)])[0] for block in replicates.blocks])
    assert (counts.sum(axis=1) == n).all()
    cells = bootstrap_cells(scores, weights, members, replicates, 0.9)
    for row, column in np.ndindex(cells.se.shape):
        base = members[column] & ~np.isnan(scores[row])
        drawn = counts[:, base] * weights[base]
        drawn = drawn[drawn.any(axis=1)]
        if not base.any():
            assert np.isnan(cells.lower[row, column])
            continue
        estimates = drawn @ scores[row, base] / drawn.sum(axis=1)
        got = [part[row, column] for part in (cells.lower, cells.upper, cells.se, cells.mean)]
        want = [*np.quantile(estimates, [0.05, 0.95]), estimates.std(ddof=1), estimates.mean()]
        assert got == pytest.approx(want, abs=1e-5)


@pytest.mark.parametrize("method", ["percentile", "bca"])
def test_a_cell_does_not_depend_on_its_company_or_on_threads(method, monkeypatch):
    scores, _, members = survey(3, n=2000)
    weights, replicates = np.ones(2000), Replicates(2000, 1000, 9)  # equal weights make ties
    together = bootstrap_cells(scores, weights, members, replicates, method=method)
    monkeypatch.setattr(_threads, "_MOST_THREADS", 1)
    alone = bootstrap_cells(scores[2:3], weights, members[5:], replicates, method=method)
    for name in ("lower", "upper", "se", "mean"):
        gap = np.abs(getattr(alone, name) - getattr(together, name)[2, 5:])
        assert (gap < 0.001 * alone.se).all()


@pytest.mark.parametrize("method", ["percentile", "bca"])
def test_limits_agree_with_scipys_bootstrap_on_skewed_weighted_data(method):
    rng = np.random.default_rng(4)
    values, weights = rng.lognormal(0, 1, 80), rng.lognormal(0, 0.4, 80)
    theirs = stats.bootstrap(
        (values, weights),
        lambda y, w, axis: np.average(y, weights=w, axis=axis),
        paired=True,
        n_resamples=60_000,
        method=method,
        rng=1,
    )
    ours = bootstrap_mean_ci(values, weights, B=60_000, seed=2, method=method)
    slack = 0.07 * theirs.standard_error  # the two methods' upper limits are 0.5 SE apart
    assert (ours.lower, ours.upper) == pytest.approx(tuple(theirs.confidence_interval), abs=slack)
    assert ours.boot_se == pytest.approx(theirs.standard_error, rel=0.02)
    assert ours.method == method


def test_an_unweighted_share_resamples_to_the_binomial():
    result = bootstrap_proportion_ci(["yes"] * 30 + ["no"] * 70 + [None], "yes", B=20_000, seed=1)
    limits = stats.binom.ppf([0.025, 0.975], 100, 0.3) / 100
    assert (result.lower, result.upper) == pytest.approx(tuple(limits), abs=1e-6)
    assert result.boot_samples.mean() == pytest.approx(result.boot_mean)


def test_nps_se_has_the_covariance():
    result = bootstrap_nps_ci([10] * 420 + [7] * 380 + [0] * 200, B=20_000, seed=1)
    assert result.boot_se == pytest.approx(100 * np.sqrt((0.62 - 0.22**2) / 1000), rel=0.02)


@pytest.mark.parametrize(
    "call", [bootstrap_mean_ci, bootstrap_nps_ci, lambda data: bootstrap_proportion_ci(data, 9)]
)
def test_the_caller_is_warned_of_blanks_and_of_a_small_base(call):
    with pytest.warns(UserWarning, match="Left out 1|under 30") as caught:
        call([9, 3, 7, np.nan])
    assert [each.filename for each in caught] == [__file__] * 2


def test_a_seed_repeats_and_no_seed_does_not():
    values = np.arange(50.0) ** 1.5
    assert bootstrap_mean_ci(values, seed=1).lower == bootstrap_mean_ci(values, seed=1).lower
    assert bootstrap_mean_ci(values).boot_mean != bootstrap_mean_ci(values).boot_mean


def test_bca_gives_way_where_it_is_undefined():
    result = bootstrap_mean_ci([4, 4, 4], seed=1, method="bca")
    assert (result.lower, result.upper, result.method) == (4, 4, "percentile")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: bootstrap_mean_ci([np.nan]), "values must hold"),
        (lambda: bootstrap_mean_ci([1, 2], B=1), "B must"),
        (lambda: bootstrap_mean_ci([1, 2], conf_level=1.5), "conf_level.*1.5"),
        (lambda: bootstrap_mean_ci([1, 2], method="basic"), "method.*basic"),
        (lambda: bootstrap_nps_ci([0, 9, 11]), "values.*11"),
        (lambda: bootstrap_nps_ci([6, 9], promoter_codes=[6, 9]), "both hold 6"),
    ],
)
def test_impossible_arguments_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_shared_and_nearly_whole_bases_give_what_a_plain_product_does(monkeypatch):
    monkeypatch.setattr(bases, "_WORTH_SPARSE", 0)
    rng, replicates = np.random.default_rng(2), Replicates(2000, 200, 1)
    scores, weights = rng.normal(size=(6, 2000)), rng.lognormal(0, 0.5, 2000)
    members = rng.random((9, 2000)) < [[1], *[[0.3]] * 7, [0.04]]
    scores[rng.random(scores.shape) < [[0.02], [0.5], [0], [0.03], [0], [0]]] = np.nan
    scores[4], scores[5, members[8]] = 1 - scores[1], np.nan
    found = bases.distinct_bases(scores, weights, members, replicates)
    assert (len(found.whole), len(found.gaps)) == (3, 3)
    drawn = replicates.multipliers(slice(0, 200))[0] * weights[:, None]
    cells = bootstrap_cells(scores, weights, members, replicates)
    assert np.isnan(cells.se[5, 8])
    for column, inside in enumerate(members):
        own = scores[:5, inside]
        estimates = np.nan_to_num(own) @ drawn[inside] / (~np.isnan(own) @ drawn[inside])
        assert cells.se[:5, column] == pytest.approx(estimates.std(axis=1, ddof=1), rel=1e-4)


@pytest.mark.parametrize("conf_level", [0.5, 0.8, 0.95, 0.999])
@pytest.mark.parametrize("iterations", [2, 17, 40, 41, 1000, 1001])
def test_the_limits_are_numpys_quantiles_of_the_replicates(iterations, conf_level):
    values = np.random.default_rng(5).normal(size=60)
    result = bootstrap_mean_ci(values, B=iterations, conf_level=conf_level, seed=3)
    limits = np.quantile(result.boot_samples, [(1 - conf_level) / 2, (1 + conf_level) / 2])
    assert (result.lower, result.upper) == pytest.approx(tuple(limits), abs=1e-6)
