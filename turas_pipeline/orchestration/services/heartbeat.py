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

import dagster as dg
from dagster._core.launcher import CheckRunHealthResult, WorkerStatus

WORKER_TAG = "turas/worker"
_BEAT_TAG = ".dagster/turas_heartbeat"  # the UI hides tags with this prefix
SILENT_POLLS = 4


@contextmanager
def heartbeat(context: dg.InitResourceContext) -> Iterator[None]:
    """Beat twice for each of the run monitor's polls, while the block runs."""
    instance, run = context.instance, context.run
    if instance is None or run is None or not instance.run_monitoring_enabled:
        yield
        return
    done = threading.Event()

    def beat() -> None:
        for number in count(1):
            if done.wait(instance.run_monitoring_poll_interval_seconds / 2):
                return
            with suppress(Exception):  # a busy database loses one beat, not all that follow
                instance.add_run_tags(run.run_id, {_BEAT_TAG: str(number)})

    worker = f"{socket.gethostname()}:{os.getpid()}"
    instance.add_run_tags(run.run_id, {WORKER_TAG: worker, _BEAT_TAG: "0"})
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

    def check_run_worker_health(self, run: dg.DagsterRun) -> CheckRunHealthResult:
        beat = run.tags.get(_BEAT_TAG)
        if beat is None:  # another project's run
            return CheckRunHealthResult(WorkerStatus.RUNNING)
        last, silent = self._heard.pop(run.run_id, (None, 0))
        silent = silent + 1 if beat == last else 0
        if silent >= SILENT_POLLS:
            return CheckRunHealthResult(WorkerStatus.NOT_FOUND, "The run's process is gone.")
        self._heard[run.run_id] = (beat, silent)
        if len(self._heard) > 10_000:  # the run polled longest ago has ended
            del self._heard[next(iter(self._heard))]
        return CheckRunHealthResult(WorkerStatus.RUNNING)

    @cached_property
    def _heard(self) -> dict[str, tuple[str | None, int]]:
        return {}
