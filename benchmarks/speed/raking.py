"""Raking a large file, beside the time to read it and beside other software."""

import time
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.speed.peers import run_r
from benchmarks.speed.workloads import TARGETS
from turas_pipeline.config.loader import load_study
from turas_pipeline.readers.files import read_data
from turas_pipeline.survey.respondents import Names, Respondents
from turas_pipeline.survey.waves import find_waves
from turas_pipeline.survey.weighting.rim import make_rim_weights
from turas_stats.weighting.raking import rake

READING, IN_A_RUN = "Reading the file", "Raking in a run"


class Raked(NamedTuple):
    task: str
    seconds: float
    largest_gap: float | None = None  # between a target and its weighted share


def time_raking(config: Path, with_peers: bool) -> Iterator[Raked]:
    """Everyone starts from equal weights, which is all that weightipy's simple call takes."""
    study = load_study(config)
    (wave,) = find_waves(study)
    seconds, table = _timed(lambda: read_data(wave.data_file, study.settings))
    yield Raked(READING, seconds)

    def in_a_run() -> Any:
        people = Respondents(Names(study, wave.name), table)
        return make_rim_weights(people, wave, np.ones(len(people)), []).raked.weights

    data = pd.read_csv(wave.data_file, usecols=list(TARGETS))
    tasks = {IN_A_RUN: in_a_run, "`turas_stats.rake`": lambda: rake(data, TARGETS).weights}
    if with_peers and find_spec("weightipy"):
        import weightipy

        tasks["weightipy"] = lambda: weightipy.weight(data, weightipy.scheme_from_dict(TARGETS))
    for task, work in tasks.items():
        seconds, weights = _timed(work)
        yield Raked(task, seconds, _largest_gap(data, np.asarray(weights)))
    if with_peers and (printed := run_r("rake.R", wave.data_file, *TARGETS)):
        yield Raked("R survey", *printed)


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    tries = []
    for _ in range(3):
        start = time.perf_counter()
        result = work()
        tries.append(time.perf_counter() - start)
    return median(tries), result


def _largest_gap(data: pd.DataFrame, weights: np.ndarray) -> float:
    return max(
        abs(weights[data[name] == code].sum() / weights.sum() - share)
        for name, shares in TARGETS.items()
        for code, share in shares.items()
    )
