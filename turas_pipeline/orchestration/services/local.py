"""The run queue and the launcher that dagster.yaml names."""

import os
from typing import Any

import dagster as dg

from turas_pipeline.orchestration.heartbeat import HeartbeatWatcher
from turas_pipeline.orchestration.internals import adjust_daemon, is_daemon
from turas_pipeline.orchestration.services import forking
from turas_pipeline.runs.batches import runs_at_once


class MachineQueue(dg.QueuedRunCoordinator):
    """Dagster's queue, as long as this machine can take unless max_concurrent_runs is set."""

    def __init__(self, max_concurrent_runs: int | None = None, **options: Any) -> None:
        if max_concurrent_runs is None:
            max_concurrent_runs = runs_at_once(os.cpu_count() or 1)
        super().__init__(max_concurrent_runs, **options)
        adjust_daemon()


class LocalLauncher(HeartbeatWatcher, forking.ForkingLauncher, dg.DefaultRunLauncher):
    """Dagster's own launcher, which also notices a killed run. Under `turas ui` it forks each run
    from a warm process."""

    def __init__(self, inst_data: Any = None) -> None:
        super().__init__(inst_data)
        if forking.can_fork() and is_daemon():
            forking.warm_up()

    def launch_run(self, context: Any) -> None:
        if forking.can_fork():
            self.fork(context.dagster_run)
        else:
            super().launch_run(context)
