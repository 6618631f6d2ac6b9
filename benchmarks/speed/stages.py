"""Time each stage of one cold run. It is a process of its own, so that imports count."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.speed.processes import own_peak_mb
from turas_pipeline.cli.run import collect_garbage_rarely


def main(config: str) -> None:
    collect_garbage_rarely()
    stages: dict[str, list[float]] = {}

    @contextmanager
    def stage(name: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        earlier = stages.get(name, [0])[0]
        stages[name] = [earlier + time.perf_counter() - start, own_peak_mb()]

    with stage("imports"):
        import turas_pipeline.orchestration.in_process  # noqa: F401
        from turas_pipeline.analysis import questions
        from turas_pipeline.runs.stages import StudyRun

    untimed = questions.bootstrap_cells

    def timed(*arguments: Any) -> Any:
        with stage("bootstrap"):
            return untimed(*arguments)

    questions.bootstrap_cells = timed  # type: ignore[assignment]
    with stage("config"):
        run = StudyRun(config, force=True)
        wave = run.wave(run.waves[0].name)
    with stage("data"):
        wave.survey()
    with stage("other statistics"):
        list(wave.compute(list(run.study.questions)))
    stages["other statistics"][0] -= stages.get("bootstrap", [0])[0]
    with stage("tables"):
        wave.report()
    for asset in dict.fromkeys(kind.asset for kind in wave.paths):
        with stage(asset):
            wave.publish(asset)
    print(json.dumps(stages))


if __name__ == "__main__":
    main(sys.argv[1])
