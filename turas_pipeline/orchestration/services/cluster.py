"""The launcher that a cluster's dagster.yaml names. Needs the extra `cluster`."""

import json
from typing import Any

import dagster as dg
from dagster_celery.launcher import CeleryRunLauncher
from dagster_celery.tags import DAGSTER_CELERY_TASK_ID_TAG

from turas_pipeline.orchestration.heartbeat import HeartbeatWatcher
from turas_pipeline.orchestration.refresh import CELERY_VARIABLE, REFRESH_TAG
from turas_pipeline.orchestration.services.forking import ForkingLauncher


class ClusterLauncher(HeartbeatWatcher, ForkingLauncher, CeleryRunLauncher):
    """Dagster's Celery launcher. Its own health check asks for the task's state, which stays
    "started" when the whole worker dies, and it takes every run for a Celery task."""

    def launch_run(self, context: Any) -> None:
        """A refresh sends its steps to the workers and waits. It does that from the daemon's
        machine, since refreshes that each held a worker could leave none for their steps."""
        if REFRESH_TAG in context.dagster_run.tags:
            celery = {key: getattr(self, key) for key in ("broker", "backend", "config_source")}
            self.fork(context.dagster_run, {CELERY_VARIABLE: json.dumps(celery)})
        else:
            super().launch_run(context)

    def get_run_worker_debug_info(
        self, run: dg.DagsterRun, include_container_logs: bool | None = True
    ) -> str | None:
        if DAGSTER_CELERY_TASK_ID_TAG not in run.tags:
            return None
        return super().get_run_worker_debug_info(run, include_container_logs)
