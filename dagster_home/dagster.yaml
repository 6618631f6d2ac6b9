# Dagster on one machine. `turas ui` starts a new home with the same settings.
telemetry:
  enabled: false
nux:
  enabled: false

# Sized to the machine. Add max_concurrent_runs under config to choose the size yourself.
run_coordinator:
  module: turas_pipeline.orchestration.services.local
  class: MachineQueue
  config:
    dequeue_interval_seconds: 1
    dequeue_use_threads: true # or each run would wait for the last to start
    dequeue_num_workers: 8

# A run whose process is gone fails after four silent polls, and is launched again.
run_launcher:
  module: turas_pipeline.orchestration.services.local
  class: LocalLauncher
run_monitoring:
  enabled: true
  poll_interval_seconds: 20
run_retries:
  enabled: true
  max_retries: 2
  retry_on_asset_or_op_failure: false

# A run's events go to the UI, not to the terminal. The steps print nothing to capture.
python_logs:
  python_log_level: CRITICAL
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager

retention:
  sensor:
    purge_after_days:
      skipped: 1
