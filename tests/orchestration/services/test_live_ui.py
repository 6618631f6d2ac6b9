"""`turas ui` with its real web server and daemon, driven in Chromium. Five studies share it."""

import shutil
import subprocess
from types import SimpleNamespace

import dagster as dg
import pytest
from filelock import FileLock

from tests.orchestration import servers
from tests.orchestration.trackers import (
    assert_same_numbers,
    is_batch,
    materializations,
    spoil,
    statuses,
    workbook,
    write_tracker,
    write_wave,
)
from turas_pipeline.orchestration.graph.layout import BATCH
from turas_pipeline.runs.stages import StudyRun

pytestmark = [pytest.mark.live, servers.posix_only]

LONG = {"extra": BATCH, "respondents": 3000}
EVERY_MINUTE = {"Refresh_Schedule": "* * * * *", "Bootstrap_Iterations": 10_000}
FROM_FAILURE = """mutation($run: String!) {
  launchRunReexecution(reexecutionParams: {parentRunId: $run, strategy: FROM_FAILURE}) {
    ... on LaunchRunSuccess { run { id } }
  }
}"""
START_SENSOR = """mutation($name: String!) {
  startSensor(sensorSelector: {
    repositoryLocationName: "turas", repositoryName: "__repository__", sensorName: $name
  }) { __typename }
}"""


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    broken = {"word": {"Statistic_Type": "meen"}}
    return SimpleNamespace(
        launched=write_tracker(folder / "launched", ["w1"], extra=BATCH),
        broken=write_tracker(folder / "broken", ["w1"], edits=broken),
        sensed=write_tracker(folder / "sensed", ["w1"]),
        timed=write_tracker(folder / "timed", ["w1"], **LONG, settings=EVERY_MINUTE),
        mended=write_tracker(folder / "mended", ["w1"]),
    )


@pytest.fixture(scope="module")
def ui(studies, tmp_path_factory):
    home = tmp_path_factory.mktemp("ui") / "home"
    with servers.turas_ui(home, vars(studies).values()) as served:
        yield served


@pytest.fixture
def page(browser, ui):
    with browser.new_context(base_url=ui.url, viewport={"width": 1400, "height": 900}) as context:
        context.set_default_timeout(1000 * servers.PATIENCE)
        context.route(lambda url: not url.startswith(ui.url), lambda route: route.abort())
        yield context.new_page()


def launch_everything(page, study):
    page.goto(f"/locations/turas/asset-groups/{study}/lineage")
    for asset in ("validated_config", "question_results", "workbook"):
        page.get_by_text(asset).first.wait_for()
    page.get_by_role("button", name="Materialize all").click()
    submit(page, page.get_by_role("button", name="Launch backfill"))


def submit(page, button):
    """Leaves the page afterwards: its polling would take a core from the runs."""
    with page.expect_response(
        lambda answer: "PartitionBackfill" in (answer.request.post_data or "")
    ):
        button.click()
    page.goto("about:blank")


def batches(records, config):
    return [each.dagster_run for each in records if is_batch(each.dagster_run, config)]


def test_a_launch_then_a_failed_question_then_only_that_question(ui, page, studies, tmp_path):
    config, book = studies.launched, workbook(studies.launched, "w1")
    by_command = shutil.copytree(config.parent, tmp_path / "by_command") / config.name
    assert len(statuses(ui.instance, config)) == BATCH + 3

    launch_everything(page, "launched")
    subprocess.run([*servers.TURAS, "run", "--quiet", by_command], check=True)
    status, runs = ui.backfill_ends(1)
    assert (status, len(batches(runs, config))) == ("COMPLETED_SUCCESS", 2)
    assert_same_numbers(book, workbook(by_command, "w1"))
    page.goto("/assets/launched/workbook")
    page.get_by_text(str(book)).first.wait_for()

    earlier = book.read_bytes()
    mend = spoil(config.parent / "wave_w1.csv")
    launch_everything(page, "launched")
    status, runs = ui.backfill_ends(2)
    unmade = {key: s for key, s in statuses(ui.instance, config).items() if s != "MATERIALIZED"}
    assert (status, unmade) == ("COMPLETED_FAILED", {"rating|w1": "FAILED"})
    assert book.read_bytes() == earlier
    (failed,) = (run for run in batches(runs, config) if run.is_failure)
    page.goto(f"/runs/{failed.run_id}")
    page.get_by_text("five").first.wait_for()

    mend()
    page.goto(f"/runs/b/{failed.tags['dagster/backfill']}")
    page.get_by_role("button", name="expand_more").click()
    submit(page, page.get_by_text("Re-execute from failure"))
    status, runs = ui.backfill_ends(3)
    (redone,) = batches(runs, config)
    assert status == "COMPLETED_SUCCESS" and "rating|w1" in redone.tags.values()
    assert set(statuses(ui.instance, config).values()) == {"MATERIALIZED"}
    assert book.read_bytes() != earlier and StudyRun(config).wave("w1").reports_current()


def test_a_broken_config_shows_what_to_mend(ui, page):
    ended = dg.RunsFilter(job_name="broken_check_config", statuses=[dg.DagsterRunStatus.FAILURE])
    servers.wait_for(lambda: ui.instance.get_runs(ended), "the config's check")
    page.goto("/assets/broken/validated_config?view=checks")
    page.get_by_text("meen").first.wait_for()


def test_a_dropped_file_becomes_its_workbook_by_sensor_and_by_schedule(ui, studies):
    started = ui.ask(START_SENSOR, name="sensed_refresh_on_change")
    assert started["startSensor"]["__typename"] == "Sensor"
    origins = {studies.sensed: "dagster/sensor_name", studies.timed: "dagster/schedule_name"}

    def refreshed(wave):
        return all(
            wave in {made.partition_key for made in materializations(ui.instance, c, "html_report")}
            and workbook(c, wave).exists()
            for c in origins
        )

    servers.wait_for(lambda: refreshed("w1"), "the first wave's reports")
    for config in origins:
        write_wave(config.parent, "w2", extra=BATCH)
    servers.wait_for(lambda: refreshed("w2"), "the new wave's reports")
    for config, origin in origins.items():
        refreshes = dg.RunsFilter(job_name=f"{config.parent.name}_refresh")
        assert {origin in run.tags for run in ui.instance.get_runs(refreshes)} == {True}
        assert statuses(ui.instance, config)["aware|w2"] == "MATERIALIZED"


def test_two_batches_of_one_scheduled_refresh_are_at_work_at_once(ui):
    done = dg.RunsFilter(job_name="timed_refresh", statuses=[dg.DagsterRunStatus.SUCCESS])
    first = servers.wait_for(lambda: ui.instance.get_runs(done), "the schedule's refresh")[-1]
    steps = ui.instance.get_run_step_stats(first.run_id)
    one, other = (step for step in steps if "_compute[" in step.step_key)
    assert "dagster/schedule_name" in first.tags
    assert max(one.start_time, other.start_time) < min(one.end_time, other.end_time)


def test_a_failed_refresh_is_executed_again_from_its_failure_and_can_be_stopped(ui, studies):
    config = studies.mended
    mend = spoil(config.parent / "wave_w1.csv")
    failed = ui.run_ends(ui.launch("mended_refresh"))
    assert failed.is_failure and statuses(ui.instance, config)["rating|w1"] == "FAILED"

    mend()
    again = ui.run_ends(
        ui.ask(FROM_FAILURE, run=failed.run_id)["launchRunReexecution"]["run"]["id"]
    )
    assert again.is_success and again.step_keys_to_execute == ["mended_write_reports"]
    assert set(statuses(ui.instance, config).values()) == {"MATERIALIZED"}
    assert StudyRun(config).wave("w1").reports_current()

    workbook(config, "w1").unlink()
    with FileLock(StudyRun(config).store.folder / "publish.lock"):  # so the run cannot end first
        run_id = ui.launch("mended_refresh")
        servers.wait_for(lambda: ui.instance.get_run_step_stats(run_id), "a start")
        ui.ask("mutation($run: String!) { terminateRun(runId: $run) { __typename } }", run=run_id)
        assert ui.run_ends(run_id).status == dg.DagsterRunStatus.CANCELED
