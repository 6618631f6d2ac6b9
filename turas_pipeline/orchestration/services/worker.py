"""The Celery app of a cluster's worker: `celery -A turas_pipeline.orchestration.services.worker`.

It takes its broker from dagster.yaml, so the workers and the launcher cannot disagree.
"""

import os

import dagster as dg
from dagster_celery.tasks import create_execute_job_task, create_task

from turas_pipeline.orchestration.factory import STUDIES_VARIABLE
from turas_pipeline.orchestration.services.cluster import ClusterLauncher

if not os.environ.get(STUDIES_VARIABLE):
    raise SystemExit(f"Set {STUDIES_VARIABLE} to the configs that the UI serves.")

with dg.DagsterInstance.get() as _instance:
    if not isinstance(_instance.run_launcher, ClusterLauncher):
        raise SystemExit("The dagster.yaml in DAGSTER_HOME does not name ClusterLauncher.")
    app = _instance.run_launcher.celery

create_execute_job_task(app)  # a whole run
create_task(app)  # one step of a refresh
