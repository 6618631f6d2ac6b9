"""The sensors' and the schedule's ticks, and the job that they launch."""

from functools import partial

import dagster as dg
import pytest

from tests.orchestration.trackers import BAD_ROW, workbook, write_config, write_tracker, write_wave
from turas_pipeline.errors import OutputError
from turas_pipeline.orchestration import automation, factory, refresh
from turas_pipeline.orchestration.factory import build_definitions
from turas_pipeline.orchestration.graph.session import Session
from turas_pipeline.runs import inputs, watching
from turas_pipeline.runs.wave_reports import WaveRun

WEEKLY = {"Refresh_Schedule": "0 6 * * 1", "Refresh_Time_Zone": "Africa/Johannesburg"}


class Daemon:
    """Ticks a sensor or a schedule, keeps its cursor and executes what it asks for."""

    def __init__(self, config, instance):
        self.config, self.instance, self.cursor = config, instance, None
        self.repository = build_definitions([config]).get_repository_def()
        self.job = self.repository.get_job("tracker_refresh")

    def sense(self, name="refresh_on_change"):
        sensor = self.repository.get_sensor_def(f"tracker_{name}")
        context = dg.build_sensor_context(
            self.instance, self.cursor, repository_def=self.repository
        )
        tick = sensor.evaluate_tick(context)
        self.cursor = tick.cursor
        return self._execute(self.repository.get_job(sensor.job_name), tick, "dagster/sensor_name")

    def strike(self):
        schedule = self.repository.get_schedule_def("tracker_refresh_on_schedule")
        context = dg.build_schedule_context(self.instance, repository_def=self.repository)
        return self._execute(self.job, schedule.evaluate_tick(context), "dagster/schedule_name")

    def _execute(self, job, tick, origin):
        """Why the tick did nothing, or else how its run ended."""
        if not tick.run_requests:
            return tick.skip_message
        tags = {**tick.run_requests[0].tags, origin: "tick"}
        result = job.execute_in_process(instance=self.instance, tags=tags, raise_on_error=False)
        return result.dagster_run.status.value


@pytest.fixture
def pauses(monkeypatch):
    """What happens during each wait for files to settle."""
    happenings = []
    monkeypatch.setattr(watching, "sleep", lambda seconds: happenings and happenings.pop(0)())
    return happenings


@pytest.fixture
def daemon(tmp_path, pauses):
    # The contexts of a tick need an instance that can be opened again.
    with dg.instance_for_test() as instance:
        yield Daemon(write_tracker(tmp_path / "tracker", ["w1"], settings=WEEKLY), instance)


def half_copied(folder):
    file = write_wave(folder, "w2")
    whole = file.read_bytes()
    file.write_bytes(whole[: whole.index(b"\n", 2000) + 1])
    return lambda: file.write_bytes(whole)


def test_the_sensor_waits_for_a_copy_and_then_has_nothing_to_do(daemon):
    assert "waiting" in daemon.sense()
    finish = half_copied(daemon.config.parent)
    assert "waiting" in daemon.sense()
    finish()
    assert "waiting" in daemon.sense()
    assert daemon.sense() == "SUCCESS"
    assert workbook(daemon.config, "w2").exists()
    assert [daemon.sense(), daemon.sense()] == [
        "Every report is up to date.",
        "No file has changed.",
    ]


def test_the_schedule_lets_a_copy_finish(daemon, pauses):
    schedule = daemon.repository.get_schedule_def("tracker_refresh_on_schedule")
    assert (schedule.cron_schedule, schedule.execution_timezone) == tuple(WEEKLY.values())
    pauses.append(half_copied(daemon.config.parent))
    assert daemon.strike() == "SUCCESS"
    made = daemon.instance.fetch_materializations(dg.AssetKey(["tracker", "survey_data"]), limit=1)
    assert made.records[0].asset_materialization.metadata["Respondents used"].value == 200
    assert daemon.strike() == "Every report is up to date."


@pytest.mark.parametrize("cells", [BAD_ROW, {"Statistic_Type": "meen"}])
def test_bad_input_is_tried_once_until_it_changes(daemon, cells):
    write_config(daemon.config.parent, edits={"word": cells})
    daemon.sense()
    assert daemon.sense() == "FAILURE"
    assert "mend them" in daemon.sense() and "mend them" in daemon.strike()
    write_config(daemon.config.parent)
    daemon.sense()
    assert daemon.sense() == "SUCCESS"


def test_a_workbook_left_open_is_tried_again_later(daemon, monkeypatch):
    def open_in_excel(wave, asset):
        raise OutputError("It is open in Excel.", passing=True)

    monkeypatch.setattr(refresh, "Session", partial(Session, retry_waits=()))
    daemon.sense()
    with monkeypatch.context() as patch:
        patch.setattr(WaveRun, "publish", open_in_excel)
        assert daemon.sense() == "FAILURE"
    assert "trying again soon" in daemon.sense()
    monkeypatch.setattr(automation, "RETRY_SECONDS", 0)
    assert daemon.sense() == "SUCCESS"


def test_a_refresh_under_way_or_cancelled_is_not_doubled(daemon):
    tags = {refresh.INPUTS_TAG: watching.glance(daemon.config).signature}
    run = daemon.instance.create_run_for_job(daemon.job, tags=tags)
    daemon.sense()
    assert daemon.sense() == daemon.strike() == "A refresh is under way."
    daemon.instance.report_run_canceled(run)
    assert "cancelled" in daemon.sense()


def test_the_other_sensor_keeps_the_partitions_in_step_and_computes_nothing(daemon):
    write_wave(daemon.config.parent, "w2")
    ticks = [daemon.sense("check_on_change") for _ in range(3)]
    assert ticks[1:] == ["SUCCESS", "No file has changed."]
    assert daemon.instance.get_dynamic_partitions("tracker_waves") == ["w1", "w2"]
    assert not (daemon.config.parent / "output").exists()


def test_a_refresh_does_not_wait_for_files_that_a_sensor_has_seen_at_rest(daemon, pauses):
    assert [daemon.sense("check_on_change") for _ in range(2)][-1] == "SUCCESS"
    pauses.append(lambda: None)
    assert daemon.strike() == "SUCCESS" and len(pauses) == 1


def test_files_that_never_settle_end_the_wait(tracker, pauses, monkeypatch):
    monkeypatch.setenv("TURAS_SETTLE_SECONDS", "900")
    pauses += [lambda n=n: write_wave(tracker.parent, "w2", respondents=n) for n in (10, 20)]
    with pytest.raises(OutputError, match="keep changing"):
        watching.wait_until_settled(tracker)


def test_a_schedule_needs_its_setting_and_survives_a_fault_elsewhere(tracker, monkeypatch):
    assert not build_definitions([tracker]).schedules
    write_config(tracker.parent, edits={"word": {"Statistic_Type": "meen"}}, settings=WEEKLY)
    assert len(build_definitions([tracker]).schedules) == 1
    monkeypatch.setattr(factory, "read_study", lambda config: 1 / 0)
    assert build_definitions([tracker]).assets


def test_a_crash_is_tried_again(daemon, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(WaveRun, "publish", lambda wave, asset: 1 / 0)
        assert daemon.strike() == "FAILURE"
    daemon.sense()
    assert "trying again soon" in daemon.sense()
    assert daemon.strike() == "SUCCESS"


def test_a_tick_reads_no_data_and_still_misses_a_deleted_report(daemon, monkeypatch):
    daemon.strike()
    with monkeypatch.context() as patch:
        patch.setattr(inputs, "file_hash", lambda path: pytest.fail(f"{path} was read"))
        daemon.sense()
        assert daemon.sense() == daemon.strike() == "Every report is up to date."
    workbook(daemon.config, "w1").unlink()
    assert daemon.strike() == "SUCCESS" and workbook(daemon.config, "w1").exists()
