# Dagster on several machines. Copy this into DAGSTER_HOME on each one.
telemetry:
  enabled: false
nux:
  enabled: false

storage:
  postgres:
    postgres_url:
      env: TURAS_POSTGRES_URL

# Each run, and each step of a refresh, goes to a Celery worker.
run_launcher:
  module: turas_pipeline.orchestration.services.cluster
  class: ClusterLauncher
  config:
    broker:
      env: TURAS_REDIS_URL
    backend:
      env: TURAS_REDIS_URL
    config_source:
      # A worker takes a run only when it is free, so none waits behind a long one or dies with it.
      worker_disable_prefetch: true
      # Hands a worker's memory back now and then.
      worker_max_tasks_per_child: 50

# Keep max_concurrent_runs at about twice the workers' processes, so that none of them waits.
run_coordinator:
  module: turas_pipeline.orchestration.services.local
  class: MachineQueue
  config:
    max_concurrent_runs: 16
    dequeue_interval_seconds: 1
    dequeue_use_threads: true # or each run would wait for the last to start
    dequeue_num_workers: 8

# A run whose worker is gone fails after four silent polls, and goes to another worker.
run_monitoring:
  enabled: true
  poll_interval_seconds: 20
  start_timeout_seconds: 1800 # includes the wait for a free worker
run_retries:
  enabled: true
  max_retries: 2
  retry_on_asset_or_op_failure: false

python_logs:
  python_log_level: WARNING
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager

sensors:
  use_threads: true
  num_workers: 4
retention:
  sensor:
    purge_after_days:
      skipped: 1
