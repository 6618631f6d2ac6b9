"""The instance configs, the heartbeat, and what `turas ui` does before it starts Dagster."""

import logging
import os
import runpy
import signal
import socket
import time
from importlib.util import find_spec
from types import SimpleNamespace

import dagster as dg
import pytest
import yaml
from click.testing import CliRunner
from dagster._core.launcher import WorkerStatus
from filelock import FileLock

from tests.orchestration.servers import ROOT, free_port, home_from
from tests.orchestration.trackers import statuses
from turas_pipeline.cli.ui import ui
from turas_pipeline.errors import InputError, TurasError
from turas_pipeline.orchestration import heartbeat, internals
from turas_pipeline.orchestration.services import local, server


@dg.job
def idle():
    pass


def test_the_checkouts_home_is_the_one_that_turas_ui_makes(tmp_path):
    server.prepare_home(tmp_path)
    ours, checkouts = (home / "dagster.yaml" for home in (tmp_path, ROOT / "dagster_home"))
    assert yaml.safe_load(ours.read_text()) == yaml.safe_load(checkouts.read_text())
    with dg.DagsterInstance.from_config(str(tmp_path)) as instance:
        assert not instance.telemetry_enabled
        queue = instance.get_concurrency_config().run_queue_config
    assert queue.max_concurrent_runs == local.runs_at_once(os.cpu_count())

    ours.write_text("telemetry: {enabled: false}")
    server.prepare_home(tmp_path)
    assert ours.read_text() == "telemetry: {enabled: false}"


def test_a_backfill_polls_often_and_ends_only_on_a_fresh_reading(monkeypatch, instance):
    from dagster._core.execution import asset_backfill
    from dagster._daemon import controller

    monkeypatch.setattr(controller, "DEFAULT_DAEMON_INTERVAL_SECONDS", 30)  # raises if it is gone
    local.MachineQueue()
    local.MachineQueue()
    assert controller.DEFAULT_DAEMON_INTERVAL_SECONDS == internals.POLL_SECONDS

    def tick(new_run=None):
        if new_run:
            instance.create_run_for_job(idle, status=new_run, tags={"dagster/backfill": "b"})
        return asset_backfill.backfill_runs_are_complete("b", instance, logging.getLogger())

    ended = dg.DagsterRunStatus.SUCCESS
    assert [tick(ended), tick(ended), tick()] == [False, False, True]
    assert [tick(dg.DagsterRunStatus.STARTED), tick(), tick()] == [False, False, False]


def test_the_workspace_loads_the_example(monkeypatch):
    monkeypatch.delenv("TURAS_STUDIES", raising=False)
    (location,) = yaml.safe_load((ROOT / "workspace.yaml").read_text())["load_from"]
    definitions = runpy.run_path(find_spec(location["python_module"]["module_name"]).origin)["defs"]
    specs = definitions.resolve_all_asset_specs()
    assert {spec.key.path[0] for spec in specs} == {"brand_tracker"}
    assert len(specs) >= 11 and all(spec.description for spec in specs)


def test_a_run_is_dead_only_once_its_heartbeat_stops(tmp_path, monkeypatch):
    instance = dg.DagsterInstance.local_temp(str(tmp_path), {"run_monitoring": {"enabled": True}})
    monkeypatch.setattr(type(instance), "run_monitoring_poll_interval_seconds", 0.02)
    run, launcher = instance.create_run_for_job(idle), local.LocalLauncher()

    def tags():
        return instance.get_run_by_id(run.run_id).tags

    def polls(count, wait_for_a_beat=False):
        for _ in range(count):
            before = tags()
            while wait_for_a_beat and tags() == before:
                time.sleep(0.005)
            yield launcher.check_run_worker_health(instance.get_run_by_id(run.run_id)).status

    assert launcher.supports_check_run_worker_health
    assert set(polls(9)) == {WorkerStatus.RUNNING}  # a run that never beat is not ours to judge
    with heartbeat.heartbeat(SimpleNamespace(instance=instance, run=run)):
        assert set(polls(9, wait_for_a_beat=True)) == {WorkerStatus.RUNNING}
    assert WorkerStatus.NOT_FOUND in polls(heartbeat.SILENT_POLLS + 1)


@pytest.fixture
def started(tmp_path, monkeypatch):
    """Stands in for `dagster dev`, which the live tests start."""
    calls = []
    monkeypatch.setattr(os, "environ", {**os.environ, "DAGSTER_HOME": str(tmp_path / "home")})
    monkeypatch.setattr(server, "_announce", lambda port, say: None)
    monkeypatch.setattr(server, "_run_dagster_dev", lambda workspace, port: calls.append(port))
    return calls


def test_turas_ui_registers_partitions_and_tells_of_a_broken_config(tracker, tmp_path, started):
    (tmp_path / "junk.xlsx").write_text("not a workbook")
    port = free_port()
    result = CliRunner().invoke(ui, [str(tracker), str(tmp_path / "junk.xlsx"), f"--port={port}"])
    assert (result.exit_code, started) == (0, [port])
    assert "junk needs mending" in result.stderr
    assert os.environ["DAGSTER_DISABLE_TELEMETRY"]
    with dg.DagsterInstance.from_config(str(tmp_path / "home")) as instance:
        assert len(statuses(instance, tracker)) == 6


def test_turas_ui_refuses_a_taken_port_a_taken_home_and_an_unusable_one(tracker, tmp_path, started):
    def serve(port, home):
        server.serve([tracker], port, home, True, print)

    with socket.create_server((server.HOST, 0)) as taken, pytest.raises(InputError, match="in use"):
        serve(taken.getsockname()[1], tmp_path)
    with FileLock(tmp_path / "ui.lock"), pytest.raises(InputError, match="already running"):
        serve(free_port(), tmp_path)
    with pytest.raises(InputError, match="cannot keep its history"):
        serve(free_port(), tracker / "under_a_file")
    assert started == []


def test_a_worker_takes_its_broker_from_the_instance(tmp_path, monkeypatch):
    pytest.importorskip("dagster_celery", reason="the extra `cluster` is not installed")
    worker = "turas_pipeline.orchestration.services.worker"
    home = home_from("cluster/dagster.yaml", tmp_path / "home")
    settings = yaml.safe_load((home / "dagster.yaml").read_text())
    del settings["storage"]
    (home / "dagster.yaml").write_text(yaml.safe_dump(settings))
    broker = f"redis://127.0.0.1:{free_port()}/3"
    monkeypatch.setenv("TURAS_REDIS_URL", broker)
    monkeypatch.setenv("DAGSTER_HOME", str(home))
    monkeypatch.delenv("TURAS_STUDIES", raising=False)
    with pytest.raises(SystemExit, match="Set TURAS_STUDIES"):
        runpy.run_module(worker)

    monkeypatch.setenv("TURAS_STUDIES", "study.xlsx")
    app = runpy.run_module(worker)["app"]
    assert (app.conf.broker_url, app.conf.worker_disable_prefetch) == (broker, True)
    with dg.DagsterInstance.get() as instance:  # as for a run of `turas run`, which has no task
        assert not instance.run_launcher.get_run_worker_debug_info(
            instance.create_run_for_job(idle)
        )

    (home / "dagster.yaml").unlink()
    with pytest.raises(SystemExit, match="ClusterLauncher"):
        runpy.run_module(worker)


def test_a_second_signal_lets_dagster_finish_stopping(tmp_path, monkeypatch):
    from dagster._cli.dev import dev_command

    handlers = {}

    def interrupted_twice(*_, **__):
        with pytest.raises(KeyboardInterrupt):
            handlers[signal.SIGINT]()
        handlers[signal.SIGTERM]()

    monkeypatch.setattr(signal, "signal", handlers.__setitem__)
    monkeypatch.setattr(dev_command, "main", interrupted_twice)
    server._run_dagster_dev(tmp_path, 1)
    monkeypatch.setattr(dev_command, "main", lambda *_, **__: None)
    with pytest.raises(TurasError, match="stopped by itself"):
        server._run_dagster_dev(tmp_path, 1)


def test_a_home_in_use_keeps_its_history_and_gets_no_settings(tracker, tmp_path, started):
    (home := tmp_path / "home").mkdir()
    with dg.DagsterInstance.from_config(str(home)) as theirs:
        run_id = idle.execute_in_process(instance=theirs).run_id
    server.serve([tracker], free_port(), home, True, print)
    assert not (home / "dagster.yaml").exists()
    with dg.DagsterInstance.get() as served:
        assert isinstance(served.run_launcher, local.LocalLauncher) and served.all_logs(run_id)
    with dg.DagsterInstance.from_config(str(home)) as theirs:
        assert len(statuses(theirs, tracker)) == 6
