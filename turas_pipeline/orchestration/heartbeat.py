"""How a run shows that its process is alive, and how the daemon learns that it is not.

Neither of Dagster's launchers notices a process that was killed outright. Its run would stay
"started" and hold a place in the queue for good.
"""

import os
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import count
from typing import Any

import dagster as dg

from turas_pipeline.orchestration.internals import worker_health

WORKER_TAG = "turas/worker"
_BEAT_TAG = ".dagster/turas_heartbeat"  # the UI hides tags with this prefix
SILENT_POLLS = 4
_MOST_HEARD = 10_000


@contextmanager
def heartbeat(context: Any, step: str = "") -> Iterator[None]:
    """Beat twice for each of the run monitor's polls, while the block runs.

    `context` has an instance and a run. A `step` in a process of its own beats for itself too.
    """
    instance, run = context.instance, context.run
    if instance is None or run is None or not instance.run_monitoring_enabled:
        yield
        return
    done = threading.Event()

    tags = [_BEAT_TAG, f"{_BEAT_TAG}/{step}"] if step else [_BEAT_TAG]

    def beat() -> None:
        for number in count(1):
            if done.wait(instance.run_monitoring_poll_interval_seconds / 2):
                return
            with suppress(Exception):  # a busy database loses one beat, not all that follow
                instance.add_run_tags(run.run_id, dict.fromkeys(tags, f"{os.getpid()}.{number}"))

    worker = f"{socket.gethostname()}:{os.getpid()}"
    instance.add_run_tags(run.run_id, {WORKER_TAG: worker} | dict.fromkeys(tags, worker))
    thread = threading.Thread(target=beat, name="heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


class HeartbeatWatcher:
    """Gives a run launcher a health check. It counts polls, not seconds, so that neither another
    machine's clock nor a laptop's sleep can make a live run look dead."""

    @property
    def supports_check_run_worker_health(self) -> bool:
        return True

    def check_run_worker_health(self, run: dg.DagsterRun) -> Any:
        if _BEAT_TAG not in run.tags:  # another project's run
            return worker_health(alive=True)
        tags = [_BEAT_TAG, *(f"{_BEAT_TAG}/{step}" for step in self._steps_at_work(run))]
        silences = [self._silence(f"{run.run_id} {tag}", run.tags.get(tag)) for tag in tags]
        return worker_health(alive=max(silences) < SILENT_POLLS)

    def _steps_at_work(self, run: dg.DagsterRun) -> list[str]:
        if not any(tag.startswith(f"{_BEAT_TAG}/") for tag in run.tags):
            return []
        steps = self._instance.get_run_step_stats(run.run_id)  # type: ignore[attr-defined]
        return [step.step_key for step in steps if step.start_time and not step.end_time]

    def _silence(self, source: str, beat: str | None) -> int:
        """For how many polls the beat has stayed the same."""
        last, silent = self._heard.pop(source, (None, -1))
        self._heard[source] = (beat, silent + 1 if beat == last else 0)
        if len(self._heard) > _MOST_HEARD:  # the run polled longest ago has ended
            del self._heard[next(iter(self._heard))]
        return self._heard[source][1]

    @cached_property
    def _heard(self) -> dict[str, tuple[str | None, int]]:
        return {}
