"""The same bootstrap by other software, timed on a few questions and scaled to the whole."""

import shutil
import subprocess
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from benchmarks.speed.workloads import GROUPS, Workload, statistic_of

SAMPLED = (0, 6, 9)  # a share, a mean and an NPS
# Beyond these many respondents × replicates, a peer draws fewer replicates and is scaled up.
_SCIPY_DRAWS = 100_000_000
_WEIGHT_MATRIX = 5_000_000


def sampled_scores(folder: Path) -> pd.DataFrame:
    data = pd.read_csv(
        folder / "data.csv", usecols=["weight", *GROUPS, *(f"q{n}" for n in SAMPLED)]
    )
    for number in SAMPLED:
        answers = data.pop(f"q{number}")
        scores = {
            "proportion": answers >= 4,
            "mean": answers,
            "nps": (answers >= 9) * 1 - (answers <= 6),
        }
        data[f"y{number}"] = scores[statistic_of(number)].astype(float).where(answers.notna())
    return data


def scipy_seconds(data: pd.DataFrame, workload: Workload) -> float:
    replicates = min(workload.iterations, _SCIPY_DRAWS // workload.respondents)
    columns = [data, *(part for name in GROUPS for _, part in data.groupby(name))]
    start = time.perf_counter()
    for number in SAMPLED:
        for column in columns:
            base = column.dropna(subset=f"y{number}")
            stats.bootstrap(
                (base[f"y{number}"].to_numpy(), base["weight"].to_numpy()),
                lambda y, w, axis: (y * w).sum(axis) / w.sum(axis),
                n_resamples=replicates,
                vectorized=True,
                paired=True,
                method="percentile",
                rng=1,
            )
    return _scaled(0, time.perf_counter() - start, replicates, workload)


def svy_seconds(data: pd.DataFrame, workload: Workload) -> float | None:
    if not find_spec("svy"):
        return None
    import polars
    import svy

    replicates = min(workload.iterations, _WEIGHT_MATRIX // workload.respondents)
    frame = polars.from_pandas(data.assign(unit=np.arange(len(data))))
    start = time.perf_counter()
    sample = svy.Sample(frame, svy.Design(wgt="weight", psu="unit"))
    sample = sample.weighting.create_bs_wgts(n_reps=replicates, rstate=1)
    drawn = time.perf_counter()
    for number in SAMPLED:
        for by in (None, *GROUPS):
            sample.estimation.mean(f"y{number}", by=by, method="replication", drop_nulls=True)
    return _scaled(drawn - start, time.perf_counter() - drawn, replicates, workload)


def r_survey_seconds(data: pd.DataFrame, workload: Workload, folder: Path) -> float | None:
    replicates = min(workload.iterations, _WEIGHT_MATRIX // workload.respondents)
    data.to_csv(folder / "peer.csv", index=False)
    if not (printed := run_r("survey.R", folder / "peer.csv", replicates, *GROUPS)):
        return None
    drawing, estimating = printed
    return _scaled(drawing, estimating, replicates, workload)


def run_r(script: str, *arguments: object) -> list[float]:
    """The numbers that a script of this folder prints; none without R and its survey package."""
    if not shutil.which("Rscript"):
        return []
    command = ["Rscript", Path(__file__).with_name(script), *arguments]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if "no package called" in done.stderr:
        return []
    done.check_returncode()
    return [float(word) for word in done.stdout.split()]


def _scaled(drawing: float, estimating: float, replicates: int, workload: Workload) -> float:
    """Shared replicates are drawn once, however many questions there are."""
    return (
        (drawing + estimating * workload.questions / len(SAMPLED))
        * workload.iterations
        / replicates
    )
