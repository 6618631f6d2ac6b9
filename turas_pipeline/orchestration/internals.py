"""Every use of Dagster's private parts, and one of Python's.

Run the tests before allowing a newer minor version. Each function imports what it needs, so that
a part which Dagster moves breaks one feature and not every command.
"""

import os
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import Any

import dagster as dg

POLL_SECONDS = 1
# Capturing a step's output would take the terminal away from the progress bar.
NO_COMPUTE_LOGS = {
    "module": "dagster._core.storage.noop_compute_log_manager",
    "class": "NoOpComputeLogManager",
}
_FORK_SERVER_KEYS = ("_forkserver_address", "_forkserver_authkey")

Verdict = Callable[[str, dg.DagsterInstance, Any], bool]


def latest_tag(
    instance: dg.DagsterInstance, key: dg.AssetKey, event: dg.DagsterEventType, tag: str
) -> dict[str, str]:
    """The tag of each partition's latest event, in one query."""
    tags = instance.event_log_storage.get_latest_tags_by_partition(key, event, [tag])
    return {partition: values[tag] for partition, values in tags.items()}


def mark_attempt(
    instance: dg.DagsterInstance, run: dg.DagsterRun, key: dg.AssetKey, partition: str | None
) -> None:
    """The UI shows a partition as failed when a failed run meant to make it. Only a job of assets
    says so by itself."""
    from dagster._core.events import AssetMaterializationPlannedData

    planned = AssetMaterializationPlannedData(key, partition=partition)
    event = dg.DagsterEvent.build_asset_materialization_planned_event(run.job_name, "", planned)
    instance.report_dagster_event(event, run.run_id)


@contextmanager
def quick_events(instance: dg.DagsterInstance) -> Iterator[None]:
    """Keep SQLite's connections open while the block runs.

    Dagster makes new engines for each event, which compile their statements again and flush the
    database when they close. That is nine tenths of the cost of recording a question.
    """
    storage: Any = instance.event_log_storage
    is_sharded = hasattr(storage, "conn_string_for_shard") and hasattr(storage, "_connect")
    if not is_sharded or "_connect" in vars(storage):
        yield
        return
    import sqlalchemy

    connect, engines = storage._connect, {}

    @contextmanager
    def kept_open(shard: str) -> Iterator[Any]:
        if shard not in engines:
            with connect(shard):  # creates the tables
                url = storage.conn_string_for_shard(shard)
            engines[shard] = sqlalchemy.create_engine(url, connect_args={"timeout": 60})
            sqlalchemy.event.listen(engines[shard], "connect", _flush_rarely)
        with engines[shard].begin() as connection:
            yield connection

    # It also asks the database for its tables and columns at each event.
    has_columns = storage.has_asset_key_index_cols()
    replaced = {
        "_connect": kept_open,
        "has_table": cache(storage.has_table),
        "_has_asset_key_index_cols_on_connection": lambda _connection: has_columns,
    }
    vars(storage).update(replaced)
    try:
        yield
    finally:
        for name in replaced:
            delattr(storage, name)
        for engine in engines.values():
            engine.dispose()


def _flush_rarely(connection: Any, _: object) -> None:
    """With a write-ahead log, a power cut can then lose the last events but not the database."""
    connection.execute("PRAGMA synchronous = NORMAL")


def worker_health(alive: bool) -> Any:
    """What a run launcher's health check must return."""
    from dagster._core.launcher import CheckRunHealthResult, WorkerStatus

    if alive:
        return CheckRunHealthResult(WorkerStatus.RUNNING)
    return CheckRunHealthResult(WorkerStatus.NOT_FOUND, "The run's process is gone.")


def execute_run(instance: dg.DagsterInstance, run_id: str) -> None:
    """What the command `dagster api execute_run` does, in this process."""
    from dagster._cli.api import _execute_run_command_body
    from dagster._utils.interrupts import capture_interrupts

    with capture_interrupts():
        _execute_run_command_body(run_id, instance, lambda _event: None, False)


def import_for_runs() -> None:
    """What Dagster imports only once a run begins. A part that has moved is left out."""
    for module in ("_cli.api", "_core.storage.sqlite_storage", "_core.executor.multiprocess"):
        with suppress(ImportError):
            import_module(f"dagster.{module}")
    dg.DagsterInstance.ephemeral().dispose()


def dagster_dev(arguments: Sequence[str]) -> None:
    """What the command `dagster dev` does, in this process."""
    from dagster._cli.dev import dev_command

    warnings.filterwarnings("ignore", "Function `dev_command` is superseded")  # by `dg dev`
    dev_command.main(list(arguments), standalone_mode=False)


def fork_server() -> dict[str, Any]:
    """How to reach this process's fork server, for `join_fork_server`."""
    from multiprocessing import forkserver

    state = vars(getattr(forkserver, "_forkserver", forkserver))
    return {key: state[key] for key in _FORK_SERVER_KEYS if key in state}


def join_fork_server(reached_by: Mapping[str, Any]) -> None:
    """Fork this process's children from the server that it came from. Python would start another,
    which must do all the imports again."""
    from multiprocessing import forkserver

    if reached_by:
        vars(forkserver._forkserver).update(reached_by, ensure_running=lambda: None)


def is_daemon() -> bool:
    """Whether `dagster dev` started this process as its daemon."""
    started_as = getattr(sys.modules["__main__"].__spec__, "name", "")
    return started_as == "dagster._daemon.__main__"


def adjust_daemon() -> None:
    """Changes to backfills, for which dagster.yaml has no setting. Call it while the instance is
    built, which is before the daemon reads its interval."""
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
