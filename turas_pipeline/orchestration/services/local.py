"""The run queue and the launcher that dagster.yaml names."""

import os
import sys
from typing import Any

import dagster as dg

from turas_pipeline.orchestration.services.heartbeat import HeartbeatWatcher

BACKFILL_POLL_SECONDS = 3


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
        _quicken_backfills()


class LocalLauncher(HeartbeatWatcher, dg.DefaultRunLauncher):
    """Dagster's own launcher, which also notices a killed run."""


def _quicken_backfills() -> None:
    """The daemon advances a backfill every 30 s, and has no setting for it. From config to workbook
    is four such steps. It builds its queue before it reads the interval, so this is in time; were
    the constant to go, backfills would merely be slower."""
    if daemon := sys.modules.get("dagster._daemon.controller"):
        daemon.DEFAULT_DAEMON_INTERVAL_SECONDS = BACKFILL_POLL_SECONDS  # type: ignore[attr-defined]
