"""Deleting a study's old runs, where Keep_History_Days asks for it."""

from collections.abc import Callable
from datetime import UTC, datetime, timedelta

import dagster as dg

from turas_pipeline.orchestration.graph.layout import (
    CONFIG,
    QUESTION_ROWS,
    QUESTIONS,
    REPORTING,
    WAVE_FILES,
    GraphKeys,
)

STUDY_TAG = "turas/study"  # on the runs of `turas run`, whose jobs are not named after the study
_ENDED = [dg.DagsterRunStatus[name] for name in ("SUCCESS", "FAILURE", "CANCELED")]
_PAGE = 1000


def prune(instance: dg.DagsterInstance, layout: GraphKeys, days: float | None) -> None:
    """A run that holds the latest record of a partition stays, so the UI shows what it did."""
    if days is None:
        return
    cutoff = datetime.now(UTC) - timedelta(days=days)
    ended = instance.get_runs(dg.RunsFilter(statuses=_ENDED, updated_before=cutoff))
    if not (old := {run.run_id for run in ended if _is_own(run, layout)}):
        return
    for asset in (WAVE_FILES, QUESTION_ROWS):
        old -= _latest_runs(instance.fetch_observations, layout.key(asset))
    for asset in (CONFIG, *layout.reading, QUESTIONS, *REPORTING):
        old -= _latest_runs(instance.fetch_materializations, layout.key(asset))
    for run_id in old:
        instance.delete_run(run_id)


def _is_own(run: dg.DagsterRun, layout: GraphKeys) -> bool:
    """A run that also made another study's assets, or anyone else's, is not this study's."""
    if run.asset_selection:
        return all(key.path[:-1] == [layout.name] for key in run.asset_selection)
    own_jobs = (layout.refresh_name, layout.check_name)
    return run.job_name in own_jobs or run.tags.get(STUDY_TAG) == layout.name


def _latest_runs(fetch: Callable[..., dg.EventRecordsResult], key: dg.AssetKey) -> set[str]:
    latest: dict[str | None, str] = {}
    cursor = None
    while True:
        page = fetch(key, limit=_PAGE, cursor=cursor)  # newest first
        for record in page.records:
            latest.setdefault(record.partition_key, record.run_id)
        if not page.has_more:
            return set(latest.values())
        cursor = page.cursor
