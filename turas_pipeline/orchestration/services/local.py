"""The run queue and the launcher that dagster.yaml names."""

import os
from typing import Any

import dagster as dg

from turas_pipeline.orchestration.services.backfills import adjust_daemon
from turas_pipeline.orchestration.services.heartbeat import HeartbeatWatcher


def runs_at_once(cores: int) -> int:
    """A batch's bootstrap uses every core, so more runs than this only cost memory. Two at least,
    so that one can read or write while another computes.

    >>> [runs_at_once(cores) for cores in (1, 2, 8, 64)]
    [2, 2, 4, 8]
    """
    return min(8, max(2, cores // 2))


class MachineQueue(dg.QueuedRunCoordinator):
    """Dagster's queue, as long as this machine can take unless max_concurrent_runs is set."""

    def __init__(self, max_concurrent_runs: int | None = None, **options: Any) -> None:
        if max_concurrent_runs is None:
            max_concurrent_runs = runs_at_once(os.cpu_count() or 1)
        super().__init__(max_concurrent_runs, **options)
        adjust_daemon()


class LocalLauncher(HeartbeatWatcher, dg.DefaultRunLauncher):
    """Dagster's own launcher, which also notices a killed run."""
