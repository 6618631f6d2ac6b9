"""What keeps a regression check from passing only because it could not look."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from turas_pipeline.statistics import statistic_named
from turas_stats._types import Bools

_CONFIG_ROW = ["question_id", "position"]


def with_vanished_answers(
    cells: Mapping[str, pd.DataFrame], baselines: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """A watched answer of a `*` row that nobody gave in the last wave has a share of 0 there."""
    wave, now = list(cells.items())[-1]
    if not baselines:
        return dict(cells)
    before = pd.concat(cells[name][cells[name]["regression_check"] != ""] for name in baselines)
    gone = before[~before["row_key"].isin(now["row_key"])].drop_duplicates("row_key")
    if gone.empty:
        return dict(cells)
    # Any other answer of the same config row has the same bases.
    bases = now.drop_duplicates([*_CONFIG_ROW, "column"]).drop(columns=["row_key", "description"])
    zeros = gone[["row_key", "description", *_CONFIG_ROW]].merge(bases, on=_CONFIG_ROW)
    nobody = zeros["value"] * 0  # still blank where the base is empty or hidden
    zeros = zeros.assign(value=nobody, sd=nobody)
    return {**cells, wave: pd.concat([now, zeros], ignore_index=True)}


def out_of_reach(
    checks: Mapping[str, np.ndarray], lowest: np.ndarray, highest: np.ndarray
) -> Bools:
    """Where no result could be past the threshold.

    A statistic without limits of its own is held to the lowest and highest answers given.
    """
    limits = [statistic_named(name).limits for name in checks["statistic"]]
    least, most = np.array(limits).reshape(-1, 2).T
    threshold = checks["threshold"]
    below = np.where(np.isfinite(least), threshold <= least, threshold < lowest)
    above = np.where(np.isfinite(most), threshold >= most, threshold > highest)
    return np.where(checks["check"] == "drop", below, above)
