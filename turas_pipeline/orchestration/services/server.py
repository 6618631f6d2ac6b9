"""Dagster's UI and daemon on this machine, for `turas ui`."""

import os
import signal
import socket
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import dagster as dg
import yaml
from filelock import FileLock, Timeout

from turas_pipeline.errors import Fault, InputError, TurasError
from turas_pipeline.orchestration.automation import WATCH_VARIABLE
from turas_pipeline.orchestration.factory import STUDIES_VARIABLE
from turas_pipeline.orchestration.graph.layout import GraphKeys
from turas_pipeline.orchestration.graph.records import (
    HISTORY_VARIABLE,
    own_names,
    register_partitions,
)
from turas_pipeline.orchestration.in_process import home_instance
from turas_pipeline.orchestration.internals import NO_COMPUTE_LOGS, dagster_dev
from turas_pipeline.orchestration.services.forking import FORK_VARIABLE
from turas_pipeline.runs.stages import StudyRun

HOST = "127.0.0.1"
_LOCAL = "turas_pipeline.orchestration.services.local"

# The checkout's dagster_home/dagster.yaml explains each of these.
INSTANCE: dict[str, Any] = {
    "telemetry": {"enabled": False},
    "nux": {"enabled": False},
    "run_coordinator": {
        "module": _LOCAL,
        "class": "MachineQueue",
        "config": {
            "dequeue_interval_seconds": 1,
            "dequeue_use_threads": True,
            "dequeue_num_workers": 8,
        },
    },
    "run_launcher": {"module": _LOCAL, "class": "LocalLauncher"},
    "run_monitoring": {"enabled": True, "poll_interval_seconds": 20},
    "run_retries": {"enabled": True, "max_retries": 2, "retry_on_asset_or_op_failure": False},
    "python_logs": {"python_log_level": "CRITICAL"},
    "compute_logs": NO_COMPUTE_LOGS,
    "retention": {"sensor": {"purge_after_days": {"skipped": 1}}},
}


def serve(
    configs: Sequence[Path], port: int, home: Path, watch: bool, say: Callable[[str], None]
) -> None:
    """Returns when interrupted. A broken config is told of, and served all the same."""
    home = home.expanduser().resolve()
    _check_port(port)
    workspace = prepare_home(home)
    lock = FileLock(home / "ui.lock")
    try:
        lock.acquire(timeout=0)
    except Timeout:
        problem = f"Another `turas ui` is already running from {home}."
        remedy = "Stop it and name all the configs in one command, or set DAGSTER_HOME elsewhere."
        raise InputError(Fault("", "", problem, remedy)) from None

    with lock:
        os.environ.update(
            {
                "DAGSTER_HOME": str(settings_folder(home)),
                HISTORY_VARIABLE: str(home),
                "DAGSTER_DISABLE_TELEMETRY": "1",
                STUDIES_VARIABLE: os.pathsep.join(str(config.resolve()) for config in configs),
                FORK_VARIABLE: os.environ.get(FORK_VARIABLE, "1"),
                WATCH_VARIABLE: str(int(watch)),
            }
        )
        with home_instance(settings_folder(home)) as instance:
            register_studies(instance, configs, say)
        threading.Thread(target=_announce, args=(port, say), daemon=True).start()
        _run_dagster_dev(workspace, port)


def prepare_home(home: Path) -> Path:
    """Give a new home our settings. Returns the workspace file.

    A home in use without settings is left so, since other projects would take ours up. They go in
    a folder inside it, and point back at its history.
    """
    module = {
        "module_name": "turas_pipeline.definitions",
        "location_name": "turas",
        "working_directory": str(home),
    }
    workspace = home / "turas_workspace.yaml"
    try:
        home.mkdir(parents=True, exist_ok=True)
        if not any(home.iterdir()):
            (home / "dagster.yaml").write_text(yaml.safe_dump(INSTANCE, sort_keys=False))
        elif (folder := settings_folder(home)) != home:
            folder.mkdir(exist_ok=True)
            settings = INSTANCE | {"storage": {"sqlite": {"base_dir": str(home)}}}
            (folder / "dagster.yaml").write_text(yaml.safe_dump(settings, sort_keys=False))
        workspace.write_text(yaml.safe_dump({"load_from": [{"python_module": module}]}))
    except OSError as error:
        problem = f"Dagster cannot keep its history in {home}: {error.strerror}."
        remedy = "Set DAGSTER_HOME to a folder that you can write to."
        raise InputError(Fault("", "", problem, remedy)) from error
    return workspace


def settings_folder(home: Path) -> Path:
    has_its_own = any((home / name).exists() for name in ("dagster.yaml", "dagster.yml"))
    return home if has_its_own else home / "turas_ui"


def register_studies(
    instance: dg.DagsterInstance, configs: Sequence[Path], say: Callable[[str], None]
) -> None:
    """So that the partitions are there when the page opens, before any sensor has ticked."""
    for config, name in own_names(instance, [config.resolve() for config in configs]).items():
        try:
            register_partitions(instance, GraphKeys(name, config), StudyRun(config))
        except TurasError as error:
            say(f"{name} needs mending:\n{error}")


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        problem = f"Port {port} is in use, or not allowed."
        raise InputError(Fault("--port", "", problem, "Choose another.")) from error


def _announce(port: int, say: Callable[[str], None]) -> None:
    while True:
        with suppress(OSError), socket.create_connection((HOST, port), timeout=1):
            return say(f"Open http://{HOST}:{port}/asset-groups in a browser. Ctrl+C stops it.")
        time.sleep(0.25)


def _run_dagster_dev(workspace: Path, port: int) -> None:
    asked_to_stop = False

    def interrupt_once(*_: object) -> None:
        nonlocal asked_to_stop
        if not asked_to_stop:
            asked_to_stop = True
            raise KeyboardInterrupt

    # `dagster dev` stops its processes on one interrupt. Another signal would leave them behind.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), interrupt_once)
    quiet = ["--log-level", "critical", "--code-server-log-level", "critical"]
    dagster_dev(["--workspace", str(workspace), "--host", HOST, "--port", str(port), *quiet])
    if not asked_to_stop:
        raise TurasError(
            "Dagster's web server or daemon stopped by itself. Start it again; if it keeps "
            f"stopping, `dagster dev -w {workspace}` shows its log."
        )
