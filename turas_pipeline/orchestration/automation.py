"""The sensors and the schedule that keep a study up to date unattended.

A tick has a minute at most, so it looks at the files' sizes and times and never reads any data.
"""

import json
import os
import time
from collections.abc import Callable
from typing import Any

import dagster as dg

from turas_pipeline.config.loader import read_study
from turas_pipeline.config.study import Study
from turas_pipeline.orchestration.graph.layout import CONFIG, GraphKeys
from turas_pipeline.orchestration.refresh import CODE_TAG, INPUTS_TAG, REFUSED_TAG
from turas_pipeline.runs.fingerprints import code_version
from turas_pipeline.runs.watching import glance, reports_are_there, settle_seconds

RETRY_SECONDS = 600
WATCH_VARIABLE = "TURAS_WATCH"

Decision = dg.RunRequest | dg.SkipReason


def refresh_sensor(layout: GraphKeys, job: dg.JobDefinition) -> dg.SensorDefinition:
    def decide(context: dg.SensorEvaluationContext, signature: str) -> tuple[Decision, bool]:
        last = _last_refresh(context.instance, layout)
        if last and last.dagster_run.tags.get(INPUTS_TAG) == signature:
            if last.dagster_run.status == dg.DagsterRunStatus.CANCELED:
                return dg.SkipReason("The refresh of these files was cancelled."), True
            waited = time.time() - (last.end_time or time.time())
            may_pass = last.dagster_run.is_failure and not _refused(last.dagster_run, signature)
            if may_pass and waited < RETRY_SECONDS:
                return dg.SkipReason("The last refresh did not finish; trying again soon."), False
        decision = _refresh_if_needed(layout, signature, last)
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
        dg.define_asset_job(layout.check_name, [layout.key(CONFIG)]),
        lambda context, signature: (dg.RunRequest(tags={INPUTS_TAG: signature}), True),
        running=True,
    )


def refresh_schedules(
    layout: GraphKeys, job: dg.JobDefinition, study: Study | None = None
) -> list[dg.ScheduleDefinition]:
    """One if the config has a Refresh_Schedule. A fault elsewhere in the config leaves it be."""
    study = study or read_study(layout.config)[0]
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
        return _refresh_if_needed(layout, glance(layout.config).signature, last)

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


def _refresh_if_needed(layout: GraphKeys, signature: str, last: dg.RunRecord | None) -> Decision:
    if run := last.dagster_run if last else None:
        if not run.is_finished:
            return dg.SkipReason("A refresh is under way.")
        if _refused(run, signature):
            return dg.SkipReason(f"These files failed in run {run.run_id[:8]}: mend them.")
        if run.is_success and _read(run, signature) and reports_are_there(layout.config):
            return dg.SkipReason("Every report is up to date.")
    return dg.RunRequest(tags={INPUTS_TAG: signature})


def _read(run: dg.DagsterRun, signature: str) -> bool:
    """Whether the run had these very files, and today's code."""
    return (run.tags.get(INPUTS_TAG), run.tags.get(CODE_TAG)) == (signature, code_version())


def _refused(run: dg.DagsterRun, signature: str) -> bool:
    """Only a fault in the input is final. A crash or a locked report is tried again."""
    return run.is_failure and _read(run, signature) and run.tags.get(REFUSED_TAG) == signature


def _last_refresh(instance: dg.DagsterInstance, layout: GraphKeys) -> dg.RunRecord | None:
    records = instance.get_run_records(dg.RunsFilter(job_name=layout.refresh_name), limit=1)
    return records[0] if records else None
