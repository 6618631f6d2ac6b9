"""Work that is large enough to be spread over threads gives what its parts give alone."""

import numpy as np
from pytest import approx

import turas_stats as ts


def test_many_nps_posteriors_are_those_of_each_cell():
    n = np.r_[np.nan, np.arange(20.0, 130)]
    together = ts.nps_posterior(0.4, 0.2, n, seed=1)
    assert np.isnan(together.lower[0])
    for at in (1, 50, 51, 110):
        assert together.lower[at] == ts.nps_posterior(0.4, 0.2, n[at], seed=1).lower


def test_many_covariances_are_those_of_each_row():
    rng, person = np.random.default_rng(1), np.arange(10_000)
    scores, members = rng.normal(size=(25, len(person))), rng.random((11, len(person))) < 0.5
    design = ts.SampleDesign(person % 2, person, np.zeros(2))
    together = ts.related_columns(scores, None, members, design=design).covariance
    for row in (0, 10, 24):
        alone = ts.linearised_covariance(scores[row], np.ones(len(person)), members, design)
        assert together[row] == approx(alone)
