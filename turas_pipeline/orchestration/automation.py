"""The job, the sensors and the schedule that keep a study up to date unattended."""

import json
import os
import time
from collections.abc import Callable, Iterator
from typing import Any

import dagster as dg
from pydantic import Field

from turas_pipeline.config.loader import read_study
from turas_pipeline.errors import OutputError, TurasError
from turas_pipeline.orchestration.graph import display
from turas_pipeline.orchestration.graph.layout import CONFIG, GraphKeys
from turas_pipeline.orchestration.graph.records import Recorded
from turas_pipeline.orchestration.runner import run_study
from turas_pipeline.orchestration.services.heartbeat import heartbeat
from turas_pipeline.runs.plan import RunPlan
from turas_pipeline.runs.stages import StudyRun
from turas_pipeline.runs.watching import glance, settle_seconds, wait_until_settled

INPUTS_TAG = "turas/inputs"  # the signature of the files that a refresh read
UNWRITTEN_TAG = "turas/unwritten"  # it failed at the output, so the same inputs may yet succeed
RETRY_SECONDS = 600
WATCH_VARIABLE = "TURAS_WATCH"

Decision = dg.RunRequest | dg.SkipReason


class RefreshConfig(dg.Config):
    force: bool = Field(False, description="Compute everything again, current or not.")
    allow_partial: bool = Field(False, description="Write the reports though questions failed.")


@dg.resource
def _alive(context: dg.InitResourceContext) -> Iterator[None]:
    with heartbeat(context):
        yield


def refresh_job(layout: GraphKeys) -> dg.JobDefinition:
    """One launch for the whole study. A schedule cannot ask for a backfill, and an asset job
    cannot span assets whose partitions differ."""

    @dg.op(name=f"{layout.name}_bring_up_to_date", required_resource_keys={"heartbeat"})
    def bring_up_to_date(context: dg.OpExecutionContext, config: RefreshConfig) -> None:
        instance, run = context.instance, context.run
        try:
            settled = run.tags.get(INPUTS_TAG) if "dagster/sensor_name" in run.tags else None
            signature = wait_until_settled(layout.config, settled)
            instance.add_run_tags(run.run_id, {INPUTS_TAG: signature})
            summary = run_study(
                layout.config,
                force=config.force,
                allow_partial=config.allow_partial,
                instance=instance,
                name=layout.name,
            )
        except TurasError as error:
            if isinstance(error, OutputError):
                instance.add_run_tags(run.run_id, {UNWRITTEN_TAG: "true"})
            raise dg.Failure(str(error), allow_retries=False) from error
        if summary.failures:
            raise dg.Failure("\n".join(summary.failures), allow_retries=False)
        waves = [
            {"Wave": wave.wave, "Computed": len(wave.computed), "Workbook": wave.workbook}
            for wave in summary.waves
        ]
        context.add_output_metadata({"Waves": display.table(waves)})

    @dg.job(
        name=_refresh_name(layout),
        description="Brings every wave's reports up to date, as `turas run` does.",
        resource_defs={"heartbeat": _alive},
        executor_def=dg.in_process_executor,
    )
    def refresh() -> None:
        bring_up_to_date()

    return refresh


def refresh_sensor(layout: GraphKeys, job: dg.JobDefinition) -> dg.SensorDefinition:
    def decide(context: dg.SensorEvaluationContext, signature: str) -> tuple[Decision, bool]:
        last = _last_refresh(context.instance, layout)
        if last and last.dagster_run.tags.get(INPUTS_TAG) == signature:
            if last.dagster_run.status == dg.DagsterRunStatus.CANCELED:
                return dg.SkipReason("The refresh of these files was cancelled."), True
            waited = time.time() - (last.end_time or time.time())
            if _unwritten(last.dagster_run) and waited < RETRY_SECONDS:
                return dg.SkipReason("A report could not be written; trying again soon."), False
        decision = _refresh_if_needed(context.instance, layout, signature, last)
        # These files are not done with until a refresh has ended and nothing is left to try.
        ended = last is None or last.dagster_run.is_finished
        return decision, ended and isinstance(decision, dg.SkipReason)

    return _settled_sensor(
        layout,
        "refresh_on_change",
        "Brings the reports up to date when a data file or the config is new or has changed.",
        job,
        decide,
        running=os.environ.get(WATCH_VARIABLE) != "0",
    )


def config_sensor(layout: GraphKeys) -> dg.SensorDefinition:
    return _settled_sensor(
        layout,
        "check_on_change",
        "Checks the config after a change, keeps the partitions in step and marks what is stale.",
        dg.define_asset_job(f"{layout.name}_check_config", [layout.key(CONFIG)]),
        lambda context, signature: (dg.RunRequest(), True),
        running=True,
    )


def refresh_schedules(layout: GraphKeys, job: dg.JobDefinition) -> list[dg.ScheduleDefinition]:
    """One if the config has a Refresh_Schedule. A fault elsewhere in the config leaves it be."""
    study, _ = read_study(layout.config)
    if study is None or not study.settings.refresh_schedule:
        return []

    @dg.schedule(
        name=f"{layout.name}_refresh_on_schedule",
        description="Brings the reports up to date at the times of Refresh_Schedule.",
        cron_schedule=study.settings.refresh_schedule,
        execution_timezone=study.settings.refresh_time_zone,
        job=job,
        default_status=dg.DefaultScheduleStatus.RUNNING,
    )
    def schedule(context: dg.ScheduleEvaluationContext) -> Decision:
        last = _last_refresh(context.instance, layout)
        return _refresh_if_needed(context.instance, layout, glance(layout.config).signature, last)

    return [schedule]


def _settled_sensor(
    layout: GraphKeys,
    name: str,
    description: str,
    job: Any,
    decide: Callable[[dg.SensorEvaluationContext, str], tuple[Decision, bool]],
    running: bool,
) -> dg.SensorDefinition:
    """Calls `decide` once the files are the same on two ticks, until it says it is done."""

    @dg.sensor(
        name=f"{layout.name}_{name}",
        description=description,
        job=job,
        minimum_interval_seconds=settle_seconds(),
        default_status=dg.DefaultSensorStatus["RUNNING" if running else "STOPPED"],
    )
    def sensor(context: dg.SensorEvaluationContext) -> Decision:
        signature = glance(layout.config).signature
        seen, done = json.loads(context.cursor or "[null, false]")
        decision: Decision
        if signature != seen:
            decision, done = dg.SkipReason("Files changed; waiting for any copy to finish."), False
        elif done:
            decision = dg.SkipReason("No file has changed.")
        else:
            decision, done = decide(context, signature)
        context.update_cursor(json.dumps([signature, done]))
        return decision

    return sensor


def _refresh_if_needed(
    instance: dg.DagsterInstance, layout: GraphKeys, signature: str, last: dg.RunRecord | None
) -> Decision:
    if last and not last.dagster_run.is_finished:
        return dg.SkipReason("A refresh is under way.")
    if last and last.dagster_run.tags.get(INPUTS_TAG) == signature:
        run = last.dagster_run
        if run.status == dg.DagsterRunStatus.FAILURE and not _unwritten(run):
            return dg.SkipReason(f"These files failed in run {run.run_id[:8]}: mend them.")
    study = StudyRun(layout.config)
    try:
        if RunPlan(study, recorded=Recorded(instance, layout, study)).idle:
            return dg.SkipReason("Every report is up to date.")
    except TurasError:
        pass  # the run puts the fault where people look: on the asset's check
    return dg.RunRequest(tags={INPUTS_TAG: signature})


def _refresh_name(layout: GraphKeys) -> str:
    return f"{layout.name}_refresh"


def _last_refresh(instance: dg.DagsterInstance, layout: GraphKeys) -> dg.RunRecord | None:
    records = instance.get_run_records(dg.RunsFilter(job_name=_refresh_name(layout)), limit=1)
    return records[0] if records else None


def _unwritten(run: dg.DagsterRun) -> bool:
    return run.status == dg.DagsterRunStatus.FAILURE and UNWRITTEN_TAG in run.tags
