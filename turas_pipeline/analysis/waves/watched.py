"""What keeps a regression check from passing only because it could not look."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from turas_pipeline.statistics import statistic_named
from turas_stats._types import Bools

_CONFIG_ROW = ["question_id", "position"]


def with_absent_answers(
    cells: Mapping[str, pd.DataFrame], baselines: Sequence[str]
) -> dict[str, pd.DataFrame]:
    """A watched answer of a `*` row has a share of 0 in a wave where nobody gave it.

    A new answer cannot have dropped, so it gets a baseline only if it is watched for a rise.
    """
    latest = list(cells)[-1]
    before = pd.concat(_watched_answers(cells[wave]) for wave in baselines)
    now = _watched_answers(cells[latest])
    watched = pd.concat([before, now[now["regression_check"] == "rise"]]).drop_duplicates("row_key")
    return {**cells, **{wave: _with_zeros(cells[wave], watched) for wave in (*baselines, latest)}}


def _watched_answers(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[(cells["regression_check"] != "") & (cells["is_answer"] | cells["is_net"])]


def _with_zeros(cells: pd.DataFrame, watched: pd.DataFrame) -> pd.DataFrame:
    absent = watched[~watched["row_key"].isin(cells["row_key"])]
    if absent.empty:
        return cells
    # Any other answer of the same config row has the same bases.
    bases = cells.drop_duplicates([*_CONFIG_ROW, "column"]).drop(columns=["row_key", "description"])
    zeros = absent[["row_key", "description", *_CONFIG_ROW]].merge(bases, on=_CONFIG_ROW)
    nobody = zeros["value"] * 0  # still blank where the base is empty or hidden
    return pd.concat([cells, zeros.assign(value=nobody, sd=nobody)], ignore_index=True)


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
