"""The job that brings a whole study up to date in one run, its batches side by side.

A schedule cannot ask for a backfill, and a job of assets cannot span assets whose partitions
differ. So this job's ops call the assets' bodies, and record what they make under their keys.
"""

import json
import multiprocessing
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import dagster as dg
from pydantic import Field

from turas_pipeline.errors import Fault, InputError, OutputError, QuestionError, TurasError
from turas_pipeline.orchestration import PRELOAD, internals
from turas_pipeline.orchestration.graph import checks, display, records
from turas_pipeline.orchestration.graph.bodies import BODIES
from turas_pipeline.orchestration.graph.layout import (
    CONFIG,
    QUESTIONS,
    REPORTING,
    GraphKeys,
    question_key,
)
from turas_pipeline.orchestration.graph.session import Session
from turas_pipeline.orchestration.graph.steps import Events, Step
from turas_pipeline.orchestration.heartbeat import heartbeat
from turas_pipeline.runs import batches
from turas_pipeline.runs.fingerprints import code_version
from turas_pipeline.runs.names import partition_key
from turas_pipeline.runs.plan import RunPlan
from turas_pipeline.runs.stages import StudyRun
from turas_pipeline.runs.watching import wait_until_settled

REFRESH_TAG = "turas/refresh"
INPUTS_TAG = "turas/inputs"  # the signature of the files that a refresh read
CODE_TAG = "turas/code"  # the version of the code that read them
UNWRITTEN_TAG = "turas/unwritten"  # it failed at the output, so the same inputs may yet succeed
REFUSED_TAG = "turas/refused"  # the signature of files that will fail until someone mends them

CELERY_VARIABLE = "TURAS_CELERY"  # the Celery settings, in a process that leads a cluster's refresh
_AFTER_A_CRASH = dg.RetryPolicy(max_retries=2)


class RefreshConfig(dg.Config):
    force: bool = Field(False, description="Compute everything again, current or not.")
    allow_partial: bool = Field(False, description="Write the reports though questions failed.")


def refresh_job(layout: GraphKeys) -> dg.JobDefinition:
    first = f"{layout.name}_bring_up_to_date"

    @dg.op(name=first, out=dg.DynamicOut(io_manager_key="no_values"), retry_policy=_AFTER_A_CRASH)
    def plan(context: dg.OpExecutionContext, config: RefreshConfig) -> Events:
        """Checks the config and the data, and shares out the questions that are due."""
        with _refreshing(context, layout) as refresh:
            refresh.settle()
            yield from refresh.read(config.force)
            for name in refresh.batch_names():
                yield dg.DynamicOutput(None, mapping_key=name)

    @dg.op(
        name=f"{layout.name}_compute",
        out=dg.Out(io_manager_key="no_values"),
        retry_policy=_AFTER_A_CRASH,
    )
    def compute(context: dg.OpExecutionContext, batch: Any) -> Events:
        """One batch. A bad question fails the last step, after the other waves' reports."""
        with _refreshing(context, layout) as refresh:
            yield from refresh.compute_batch(str(context.get_mapping_key()))
        yield dg.Output(None)

    @dg.op(
        name=f"{layout.name}_write_reports",
        out=dg.Out(io_manager_key="no_values"),
        retry_policy=_AFTER_A_CRASH,
    )
    def write(context: dg.OpExecutionContext, computed: Any) -> Events:
        """Writes every wave's reports, computing first whatever they still lack."""
        options = context.run.run_config.get("ops", {}).get(first, {}).get("config", {})  # type: ignore[attr-defined]
        with _refreshing(context, layout, options.get("allow_partial", False)) as refresh:
            if refresh.settle():  # as when the files were mended, and only this step runs again
                yield from refresh.read()
            yield from refresh.report()
        yield dg.Output(None, metadata=refresh.summary())

    @dg.job(
        name=layout.refresh_name,
        description="Brings every wave's reports up to date, as `turas run` does.",
        resource_defs={"no_values": _NoValues()},
        tags={REFRESH_TAG: layout.name},
        executor_def=_side_by_side(),
    )
    def refresh() -> None:
        write(plan().map(compute).collect())

    return refresh


@dataclass
class _Refresh:
    """The work of one op."""

    context: dg.OpExecutionContext
    layout: GraphKeys
    session: Session

    def settle(self) -> bool:
        """Wait for any copy to finish. Says whether the files are new to this run."""
        tags = self._tags()
        looked = CODE_TAG in tags
        is_settled = looked or "dagster/sensor_name" in tags
        trusted = tags.get(INPUTS_TAG) if is_settled else self._last_checked()
        signature = wait_until_settled(self.layout.config, trusted)
        self.tag({INPUTS_TAG: signature, CODE_TAG: code_version()})
        return not looked or signature != trusted

    def read(self, force: bool = False) -> Events:
        yield from self._materialize(CONFIG, [])
        if force:
            self.session.run.forget()
        faults: list[Fault] = []
        for wave in self._plan().questions:
            try:
                for asset in self.layout.reading:
                    yield from self._materialize(asset, [partition_key(wave)])
            except InputError as error:
                faults += error.faults
        if faults:
            raise InputError(*faults)

    def batch_names(self) -> list[str]:
        """A name holds the wave's number and the numbers of the batch's first and last question."""
        run = self.session.run
        number = {name: at for at, name in enumerate(run.study.questions, 1)}
        due = {w: sorted(set(q), key=number.__getitem__) for w, q in self._plan().questions.items()}
        respondents = max((run.wave(w).survey().profile.respondents for w in due), default=0)
        size = batches.batch_size(
            run.study, [q for wave in due.values() for q in wave], respondents
        )
        waves = [wave.name for wave in run.waves]
        return [
            f"wave_{waves.index(wave) + 1}_questions_{number[batch[0]]}_to_{number[batch[-1]]}"
            for wave, batch in batches.split(due, size)
        ]

    def compute_batch(self, name: str) -> Events:
        """After an edit the numbers may mean other questions. The last step makes that good."""
        run = self.session.run
        position, first, last = map(int, re.findall(r"\d+", name))
        for wave in run.waves[position - 1 : position]:
            lacking = self._recorded().lacking_questions(wave.name)
            due = {*run.wave(wave.name).due_questions(), *lacking}
            span = list(run.study.questions)[first - 1 : last]
            yield from self._compute(wave.name, [question for question in span if question in due])

    def report(self) -> Events:
        """One wave's trouble does not keep the others from their reports."""
        session, plan = self.session, self._plan()
        troubles: list[TurasError] = []
        for wave, due in plan.questions.items():
            yield from self._compute(wave, list(dict.fromkeys(due)))
            if failed := session.failed[wave]:
                lines = (f"{name} (wave {wave}): {message}" for name, message in failed.items())
                troubles.append(QuestionError("\n".join(lines)))
                if not session.run.allow_partial:
                    continue
            try:
                for asset in REPORTING:
                    yield from self._materialize(asset, [partition_key(wave)])
            except (QuestionError, OutputError) as error:
                troubles.append(error)
        session.run.prune()
        text = "\n".join(map(str, troubles))
        if unwritten := [error for error in troubles if isinstance(error, OutputError)]:
            raise OutputError(text, passing=any(error.passing for error in unwritten))
        if troubles:
            raise QuestionError(text)

    def summary(self) -> display.Metadata:
        run = self.session.run
        rows = [{"Wave": w.name, "Workbook": run.wave(w.name).workbook_path} for w in run.waves]
        return {"Waves": display.table(rows), **display.notices(run.notices())}

    def tag(self, tags: dict[str, str]) -> None:
        self.context.instance.add_run_tags(self.context.run.run_id, tags)

    def refuse(self) -> None:
        self.tag({REFUSED_TAG: self._tags().get(INPUTS_TAG, "")})

    def _tags(self) -> dict[str, str]:
        run = self.context.instance.get_run_by_id(self.context.run.run_id)
        return dict(run.tags) if run else {}

    def _last_checked(self) -> str | None:
        """The signature of the files that the config's sensor last saw at rest."""
        sensed = dg.RunsFilter(job_name=self.layout.check_name)
        runs = self.context.instance.get_runs(sensed, limit=1)
        return runs[0].tags.get(INPUTS_TAG) if runs else None

    def _recorded(self) -> records.Recorded:
        return records.Recorded(self.context.instance, self.layout, self.session.run)

    def _plan(self) -> RunPlan:
        return RunPlan(self.session.run, recorded=self._recorded())

    def _compute(self, wave: str, questions: Sequence[str]) -> Events:
        if questions:
            keys = [question_key(wave, question) for question in questions]
            with suppress(QuestionError):  # the session keeps the failures
                yield from self._materialize(QUESTIONS, keys)

    def _materialize(self, asset: str, keys: Sequence[str]) -> Events:
        instance, layout = self.context.instance, self.layout
        step = Step(instance, self.session, layout, asset, keys)
        unmade: set[str | None] = set(keys) if keys else {None}
        try:
            for event in _as_events(step, BODIES[asset](step)):
                if isinstance(event, dg.AssetMaterialization):
                    unmade.discard(event.partition)
                yield event
        except Exception:
            for key in unmade:
                internals.mark_attempt(instance, self.context.run, layout.key(asset), key)
            raise


def _as_events(step: Step, results: Events) -> Events:
    """What Dagster makes of an asset's results, for an op, which may only yield events."""
    partition = step.keys[0] if step.keys else None
    for result in results:
        if isinstance(result, dg.MaterializeResult) and result.data_version:
            yield dg.AssetMaterialization(
                step.layout.key(step.asset),
                metadata=result.metadata,
                partition=partition,
                tags=step.provenance(step.asset)
                | {records.DATA_VERSION: result.data_version.value},
            )
            yield from _as_events(step, iter(result.check_results))
        elif isinstance(result, dg.AssetCheckResult):
            yield checks.evaluation(step.layout, step.asset, result, partition)
        else:
            yield result


@contextmanager
def _refreshing(
    context: dg.OpExecutionContext, layout: GraphKeys, allow_partial: bool = False
) -> Iterator[_Refresh]:
    """A fault leaves a tag, which tells the schedule and the sensor whether to try again."""
    session = Session(StudyRun(layout.config, allow_partial=allow_partial))
    refresh = _Refresh(context, layout, session)
    batch = context.get_mapping_key()
    step = f"{context.op_def.name}[{batch}]" if batch else context.op_def.name
    with (
        heartbeat(context, step),
        internals.quick_events(context.instance),
        session.faults_explained(context.retry_number),
    ):
        try:
            yield refresh
        except OutputError:
            refresh.tag({UNWRITTEN_TAG: "true", REFUSED_TAG: ""})
            raise
        except TurasError:
            refresh.refuse()
            raise


class _NoValues(dg.ConfigurableIOManager):
    """The ops hand each other nothing: results go through the study's store."""

    def handle_output(self, context: dg.OutputContext, obj: Any) -> None:
        pass

    def load_input(self, context: dg.InputContext) -> None:
        return None


def _side_by_side() -> dg.ExecutorDefinition:
    """A process for each step, forked where possible from one that has done the imports.
    On a cluster, each step goes to a worker."""
    if celery := os.environ.get(CELERY_VARIABLE):
        from dagster_celery import celery_executor

        return celery_executor.configured(json.loads(celery), name="on_the_workers")
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    start = {"forkserver": {"preload_modules": [PRELOAD]}} if can_fork else {"spawn": {}}
    return dg.multiprocess_executor.configured(
        {"max_concurrent": batches.workers(), "start_method": start}, name="side_by_side"
    )
