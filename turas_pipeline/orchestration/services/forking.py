"""Launching a run by forking it from a process that has done the imports already.

Dagster starts a new interpreter for each run, and importing takes longer than most of our runs.
"""

import multiprocessing
import multiprocessing.forkserver
import os
import signal
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import dagster as dg

from turas_pipeline.orchestration import PRELOAD, internals
from turas_pipeline.orchestration.heartbeat import heartbeat

FORK_VARIABLE = "TURAS_FORK_RUNS"  # set by `turas ui`, whose daemon shares the code's environment
_FORKED_TAG = ".dagster/turas_forked"
_CANCEL_POLL_SECONDS = 1


def can_fork() -> bool:
    return os.environ.get(FORK_VARIABLE) == "1" and sys.platform != "win32"


def warm_up() -> None:
    """Returns at once; the imports go on beside the caller."""
    multiprocessing.set_forkserver_preload([PRELOAD])
    multiprocessing.forkserver.ensure_running()


class ForkingLauncher:
    """Lets a run launcher fork some of its runs on the daemon's machine."""

    _instance: Any

    def fork(self, run: dg.DagsterRun, environment: Mapping[str, str] = {}) -> None:
        warm_up()
        self._instance.add_run_tags(run.run_id, {_FORKED_TAG: run.run_id})
        arguments = (
            self._instance.get_ref(),
            run.run_id,
            dict(environment),
            internals.fork_server(),
        )
        multiprocessing.get_context("forkserver").Process(target=_execute, args=arguments).start()

    def terminate(self, run_id: str) -> bool:
        run = self._instance.get_run_by_id(run_id)
        if run and run.tags.get(_FORKED_TAG) == run_id and not run.is_finished:
            self._instance.report_run_canceling(run)
            return True
        return super().terminate(run_id)  # type: ignore[misc]


def _execute(reference: Any, run_id: str, environment: dict[str, str], server: dict) -> None:
    os.environ.update(environment)
    internals.join_fork_server(server)  # for the steps of a refresh
    with dg.DagsterInstance.from_ref(reference) as instance:
        done = threading.Event()
        threading.Thread(target=_stop_if_asked, args=(instance, run_id, done), daemon=True).start()
        context: Any = SimpleNamespace(instance=instance, run=instance.get_run_by_id(run_id))
        with heartbeat(context), internals.quick_events(instance):
            internals.execute_run(instance, run_id)
            done.set()


def _stop_if_asked(instance: dg.DagsterInstance, run_id: str, done: threading.Event) -> None:
    """Terminate in the UI only marks the run. So does the daemon, when a step's worker is gone."""
    while not done.wait(_CANCEL_POLL_SECONDS):
        with suppress(Exception):  # a busy database is asked again
            run = instance.get_run_by_id(run_id)
            stopped = run is None or run.status.value in ("CANCELING", "CANCELED", "FAILURE")
            if stopped and not done.wait(_CANCEL_POLL_SECONDS):  # unless it is ending by itself
                return os.kill(os.getpid(), signal.SIGINT)
