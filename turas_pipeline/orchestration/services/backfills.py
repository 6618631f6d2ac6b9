"""Changes to how Dagster's daemon runs a backfill, for which dagster.yaml has no setting.

Were Dagster to rename the interval or the function, a test would say so.
"""

import os
import sys
from collections.abc import Callable
from typing import Any

import dagster as dg

POLL_SECONDS = 3

Verdict = Callable[[str, dg.DagsterInstance, Any], bool]


def adjust_daemon() -> None:
    """Call it while the instance is built, which is before the daemon reads its interval."""
    daemon: Any = sys.modules.get("dagster._daemon.controller")
    if daemon is None:
        return
    # Dagster advances a backfill every 30 s, and from config to workbook is four such steps.
    daemon.DEFAULT_DAEMON_INTERVAL_SECONDS = POLL_SECONDS
    backfills: Any = sys.modules.get("dagster._core.execution.asset_backfill")
    ended = getattr(backfills, "backfill_runs_are_complete", None)
    if ended and not isinstance(ended, ConfirmedEnd):
        backfills.backfill_runs_are_complete = ConfirmedEnd(ended)
    # Runs side by side may commit their events out of order, so each tick looks back a little.
    os.environ.setdefault("ASSET_BACKFILL_CURSOR_OFFSET", "100")


class ConfirmedEnd:
    """A backfill's runs count as ended once the same runs have ended on two ticks.

    A tick reads the materializations first and the runs last. If a killed run's retry ends in
    between, Dagster fails the backfill on the stale reading and never launches the reports.
    """

    def __init__(self, ended: Verdict) -> None:
        self._ended = ended
        self._seen: dict[str, int] = {}

    def __call__(self, backfill_id: str, instance: dg.DagsterInstance, logger: Any) -> bool:
        before = self._seen.pop(backfill_id, None)
        if not self._ended(backfill_id, instance, logger):
            return False
        runs = instance.get_runs_count(dg.RunsFilter(tags={"dagster/backfill": backfill_id}))
        if runs != before:
            self._seen[backfill_id] = runs
        return runs == before
