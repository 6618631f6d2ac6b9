"""The launcher that a cluster's dagster.yaml names. Needs the extra `cluster`."""

import dagster as dg
from dagster_celery.launcher import CeleryRunLauncher
from dagster_celery.tags import DAGSTER_CELERY_TASK_ID_TAG

from turas_pipeline.orchestration.services.heartbeat import HeartbeatWatcher


class ClusterLauncher(HeartbeatWatcher, CeleryRunLauncher):
    """Dagster's Celery launcher. Its own health check asks for the task's state, which stays
    "started" when the whole worker dies, and it takes every run for a Celery task."""

    def get_run_worker_debug_info(
        self, run: dg.DagsterRun, include_container_logs: bool | None = True
    ) -> str | None:
        if DAGSTER_CELERY_TASK_ID_TAG not in run.tags:
            return None
        return super().get_run_worker_debug_info(run, include_container_logs)
