import numpy as np
import pytest
from pytest import approx

import turas_stats as ts


def test_an_unknown_statistic_is_refused_and_never_taken_for_another():
    cells = ts.cell_moments(np.array([[1.0, 0, 1]]), np.ones(3), np.ones((1, 3), dtype=bool))
    for call in (ts.statistic_kind, cells.summary, lambda name: ts.summarise([1, 0], None, name)):
        with pytest.raises(ValueError, match=r"statistic must be one of .* got 'mode'"):
            call("mode")


@pytest.mark.parametrize("name", ["proportion", "mean", "nps"])
def test_pooled_summaries_are_those_of_the_merged_answers(name):
    kind, rng = ts.statistic_kind(name), np.random.default_rng(1)
    scores = rng.choice(kind.scores or range(11), 90).astype(float)
    parts = np.arange(90) // 40 == np.arange(3)[:, None]
    merged = ts.pool(ts.cell_moments(scores[None], np.ones(90), parts).summary(name))[0]
    assert merged.value == approx(kind.scale * scores.mean())
    assert merged.sd == approx(kind.scale * scores.std(ddof=int(kind.free_spread)))
