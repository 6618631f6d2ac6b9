"""A study on real PostgreSQL, Redis and two Celery workers, one of which dies."""

import os
import signal
import sys
from collections import Counter
from contextlib import ExitStack, contextmanager

import dagster as dg
import pytest

from tests.orchestration import servers
from tests.orchestration.trackers import (
    assert_same_numbers,
    is_batch,
    materializations,
    statuses,
    workbook,
    write_tracker,
)
from turas_pipeline.orchestration.factory import build_definitions
from turas_pipeline.orchestration.graph.layout import BATCH
from turas_pipeline.orchestration.heartbeat import WORKER_TAG
from turas_pipeline.orchestration.runner import run_study

pytestmark = [pytest.mark.live, servers.posix_only]

LAUNCH = """mutation($assets: [AssetKeyInput!]) {
  launchPartitionBackfill(backfillParams: {assetSelection: $assets, allPartitions: true}) {
    __typename
  }
}"""


@contextmanager
def worker(name, folder):
    log = folder / f"{name}.log"
    app = "turas_pipeline.orchestration.services.worker"
    command = [sys.executable, "-m", "celery", "-A", app, "worker", "-c", "1", "-n", name]
    with servers.running([*command, "-l", "info"], log) as process:
        yield process, log


def worker_process(run):
    return int(run.tags[WORKER_TAG].rpartition(":")[2])


def kill_one_in_mid_batch(instance, config):
    """Freezes a worker to look at its batch, and kills it if that is begun but far from done."""
    under_way = dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED])

    def done_of(run):
        made = instance.all_logs(run.run_id, dg.DagsterEventType.ASSET_MATERIALIZATION)
        return len(made)

    for run in instance.get_runs(under_way):
        if is_batch(run, config) and done_of(run):
            run = instance.get_run_by_id(run.run_id)
            group = os.getpgid(worker_process(run))
            os.killpg(group, signal.SIGSTOP)
            if done_of(run) < BATCH - 1:
                os.killpg(group, signal.SIGKILL)
                return run, group
            os.killpg(group, signal.SIGCONT)


def test_a_study_survives_the_death_of_a_worker(tmp_path, monkeypatch):
    for module in ("dagster_celery", "dagster_postgres"):
        pytest.importorskip(module, reason="the extra `cluster` is not installed")
    config, local, refreshed = (
        write_tracker(tmp_path / name, extra=2 * BATCH - 3) for name in "abc"
    )
    home = servers.home_from("cluster/dagster.yaml", tmp_path / "home")
    run_study(local)

    with ExitStack() as stack:
        monkeypatch.setenv("TURAS_POSTGRES_URL", stack.enter_context(servers.postgres(tmp_path)))
        monkeypatch.setenv("TURAS_REDIS_URL", stack.enter_context(servers.redis(tmp_path)))
        monkeypatch.setenv("TURAS_STUDIES", f"{config}{os.pathsep}{refreshed}")
        monkeypatch.setenv("TURAS_WORKERS", "2")
        monkeypatch.setenv("DAGSTER_HOME", str(home))
        with dg.DagsterInstance.get() as instance:  # creates the tables before anyone can race to
            instance.get_runs()
        workers = [stack.enter_context(worker(name, tmp_path)) for name in ("one", "two")]
        ui = stack.enter_context(servers.turas_ui(home, [config, refreshed]))
        for process, log in workers:
            servers.wait_until_it_says(process, log, "ready.")

        refresh = ui.run_ends(ui.launch("c_refresh"))
        started = ui.instance.all_logs(refresh.run_id, dg.DagsterEventType.ENGINE_EVENT)
        takers = {
            log.dagster_event.engine_event_data.metadata["Celery worker"].value
            for log in started
            if "Celery worker" in log.dagster_event.engine_event_data.metadata
            and "_compute[" in log.step_key
        }
        assert refresh.is_success and takers == {"celery@one", "celery@two"}

        keys = build_definitions([config]).resolve_asset_graph().materializable_asset_keys
        launched = ui.ask(LAUNCH, assets=[{"path": key.path} for key in keys])
        assert launched["launchPartitionBackfill"]["__typename"] == "LaunchBackfillSuccess"
        victim, killed = servers.wait_for(
            lambda: kill_one_in_mid_batch(ui.instance, config), "a batch to begin", pause=0.05
        )
        status, records = ui.backfill_ends(1)

        assert status == "COMPLETED_SUCCESS"
        assert set(statuses(ui.instance, config).values()) == {"MATERIALIZED"}
        runs = {record.dagster_run.run_id: record.dagster_run for record in records}
        assert runs[victim.run_id].status == dg.DagsterRunStatus.FAILURE
        (retry,) = (run for run in runs.values() if run.parent_run_id == victim.run_id)
        assert {killed, os.getpgid(worker_process(retry))} == {each.pid for each, _ in workers}
        made = materializations(ui.instance, config, "question_results")
        by_worker = Counter(worker_process(runs[record.run_id]) for record in made)
        assert by_worker.keys() == {worker_process(victim), worker_process(retry)}

    for wave in ("w1", "w2"):
        assert_same_numbers(workbook(config, wave), workbook(local, wave))
        assert_same_numbers(workbook(refreshed, wave), workbook(local, wave))
