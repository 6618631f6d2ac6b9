import numpy as np
from pytest import approx

import turas_stats as ts
from turas_stats.estimation.units import effective_units


def test_effective_clusters_follow_each_rows_own_base():
    cluster = np.array([1, 0, 2, 0, 1, 0])
    design = ts.SampleDesign(0 * cluster, cluster, np.zeros(1))
    answered = np.array([cluster >= 0, cluster < 2, cluster >= 0])
    units = effective_units(answered, np.ones(6), np.array([cluster >= 0, cluster == 2]), design)
    assert units.ravel() == approx([36 / 14, 1, 25 / 13, np.nan, 36 / 14, 1], nan_ok=True)


def test_kish_is_called_too_small_only_where_answers_follow_the_weights():
    rng = np.random.default_rng(1)
    weights = np.minimum(rng.lognormal(size=1000), 8)
    unrelated = 1.0 * (rng.random((400, 1000)) < 0.1)
    following = 1.0 * (rng.random((100, 1000)) < 0.04 * weights)
    assert np.isfinite(ts.kish_understatement(unrelated, weights)).mean() < 0.02
    ratios = ts.kish_understatement(following, weights)
    assert np.isfinite(ratios).mean() > 0.6
    row = np.nanargmax(ratios)
    share = weights / weights.sum()
    linearised = np.linalg.norm(share * (following[row] - share @ following[row]))
    assert ratios[row] == approx(
        linearised / ts.summarise(following[row], weights, "proportion").se
    )


def test_equal_weights_one_answer_and_an_empty_base_raise_no_doubt():
    scores = np.array([np.arange(50.0), np.ones(50), np.full(50, np.nan)])
    assert np.isnan(ts.kish_understatement(scores, np.full(50, 0.3))).all()
