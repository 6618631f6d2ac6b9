"""Executing a study's assets in this process."""

import logging
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import dagster as dg

from turas_pipeline.errors import Fault, InputError, QuestionError, TurasError
from turas_pipeline.orchestration.graph import records
from turas_pipeline.orchestration.graph.assets import study_assets
from turas_pipeline.orchestration.graph.frames import TablesLoader
from turas_pipeline.orchestration.graph.history import STUDY_TAG
from turas_pipeline.orchestration.graph.layout import (
    CONFIG,
    QUESTIONS,
    REPORTING,
    GraphKeys,
    fitted,
    question_key,
)
from turas_pipeline.orchestration.graph.session import (
    ATTENDED_WAITS,
    UNATTENDED_WAITS,
    Session,
    shared_session,
)
from turas_pipeline.orchestration.internals import NO_COMPUTE_LOGS, quick_events
from turas_pipeline.orchestration.unrecorded import UnrecordedPipeline
from turas_pipeline.runs.names import partition_key
from turas_pipeline.runs.stages import StudyRun

_OVERRIDES = {"compute_logs": NO_COMPUTE_LOGS, "telemetry": {"enabled": False}}
_QUIET = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
# The daemon cannot launch these runs again: it does not know their process.
_TAGS = {"dagster/max_retries": "0"}


class Pipeline:
    """Each method is one Dagster run. A user's fault comes out as the error that it was."""

    def __init__(self, layout: GraphKeys, session: Session, instance: dg.DagsterInstance) -> None:
        self.layout, self.session, self.instance = layout, session, instance
        # Assets of one job must share their partitions, so a wave takes three runs.
        jobs = {
            "check_config": [CONFIG],
            "read_wave": layout.reading,
            "compute_questions": [QUESTIONS],
            "write_reports": REPORTING,
        }
        self._definitions = dg.Definitions(
            assets=study_assets(layout),
            jobs=[
                dg.define_asset_job(name, [layout.key(asset) for asset in assets])
                for name, assets in jobs.items()
            ],
            # No step hands over a value, and the default IO manager is slow to load.
            resources={
                layout.resource_key: shared_session(session),
                layout.tables_key: TablesLoader(layout.config),
                "io_manager": dg.mem_io_manager,
            },
        )

    def recorded(self) -> records.Recorded:
        return records.Recorded(self.instance, self.layout, self.session.run)

    def check_config(self) -> None:
        self._execute("check_config")

    def read_wave(self, wave: str) -> None:
        self._execute("read_wave", partition_key(wave))

    def compute_questions(self, wave: str, questions: Sequence[str]) -> None:
        """One batch, from the first of these questions to the last. The store serves the rest."""
        known = self.instance.get_dynamic_partitions(str(self.layout.questions.name))
        place = {key: position for position, key in enumerate(known)}
        ordered = sorted(questions, key=lambda question: place[partition_key(question)])
        ends = {
            "dagster/asset_partition_range_start": str(question_key(wave, ordered[0])),
            "dagster/asset_partition_range_end": str(question_key(wave, ordered[-1])),
        }
        try:
            self._execute("compute_questions", tags=ends)
        except QuestionError:
            if not self.session.failed[wave]:
                raise

    def write_reports(self, wave: str) -> None:
        self._execute("write_reports", partition_key(wave))

    def _execute(self, job: str, key: str | None = None, tags: Mapping[str, str] = {}) -> None:
        try:
            self._definitions.resolve_job_def(job).execute_in_process(
                _QUIET,
                self.instance,
                partition_key=key,
                tags={**_TAGS, STUDY_TAG: self.layout.name, **tags},
            )
        except dg.Failure as failure:
            if isinstance(failure.__cause__, TurasError):
                raise failure.__cause__ from None
            raise
        except dg.DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None


@contextmanager
def open_pipeline(
    run: StudyRun, name: str | None, config: Path, instance: dg.DagsterInstance | None
) -> Iterator[Pipeline | UnrecordedPipeline]:
    """On the given instance; else on the one in DAGSTER_HOME; else on none."""
    with ExitStack() as stack:
        waits = ATTENDED_WAITS if instance is None else UNATTENDED_WAITS
        if instance is None and (home := os.environ.get("DAGSTER_HOME")):
            instance = stack.enter_context(home_instance(Path(home).expanduser()))
        session = Session(run, instance is not None, waits)
        layout = GraphKeys(name or records.own_names(instance, [config])[config], config)
        with suppress(InputError):  # the first asset's check records it
            layout = fitted(layout, run.study)
        if instance is None:
            yield UnrecordedPipeline(layout, session)
        else:
            with quick_events(instance):
                yield Pipeline(layout, session, instance)


def home_instance(home: Path) -> dg.DagsterInstance:
    if not home.is_dir():
        problem = f"There is no folder {home}."
        raise InputError(Fault("DAGSTER_HOME", "", problem, "Create it, or unset the variable."))
    logging.getLogger("dagster").addFilter(_is_worth_logging)
    try:
        return dg.DagsterInstance.local_temp(str(home.resolve()), _OVERRIDES)
    except Exception as error:
        problem = f"Dagster cannot open its instance in {home}: {error}"
        raise InputError(Fault("DAGSTER_HOME", "", problem, "Mend it, or unset it.")) from error


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A home needs no dagster.yaml, and Dagster would say on every run that it has none."""
    return not str(record.msg).startswith("No dagster instance configuration file")


def forgetful_instance() -> dg.DagsterInstance:
    """An instance for `open_pipeline` that keeps nothing once it is closed."""
    return dg.DagsterInstance.ephemeral()
