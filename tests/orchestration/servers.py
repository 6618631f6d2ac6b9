"""Real servers on loopback, each stopped with everything that it started."""

import glob
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import dagster as dg
import pytest
import requests
import yaml

ROOT = Path(__file__).parents[2]
PATIENCE = 400  # seconds; only a failing test waits this long
TURAS = [sys.executable, "-m", "turas_pipeline"]
LAUNCH_JOB = """mutation($job: String!) {
  launchRun(executionParams: {selector: {
    repositoryLocationName: "turas", repositoryName: "__repository__", jobName: $job
  }}) { ... on LaunchRunSuccess { run { id } } }
}"""

posix_only = pytest.mark.skipif(os.name != "posix", reason="stops servers by process group")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(condition, what, pause=0.3):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(pause)
    return found


@contextmanager
def running(command, log, stop=signal.SIGTERM, **options):
    """The log is printed at the end, so pytest shows it when the test has failed."""
    with log.open("wb") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, start_new_session=True, **options
        )
    try:
        yield process
    finally:
        process.send_signal(stop)
        with suppress(subprocess.TimeoutExpired):
            process.wait(60)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        print(f"--- {log.name}\n{log.read_text()[-4000:]}")


def wait_until_it_says(process, log, words):
    def said():
        assert process.poll() is None, log.read_text()
        return words in log.read_text()

    wait_for(said, f"'{words}' in {log.name}")


def home_from(template, folder):
    """One of the checkout's instance configs, with a run monitor that polls more often."""
    settings = yaml.safe_load((ROOT / template).read_text())
    settings["run_monitoring"]["poll_interval_seconds"] = 4
    folder.mkdir()
    (folder / "dagster.yaml").write_text(yaml.safe_dump(settings))
    return folder


@dataclass
class Ui:
    url: str
    instance: dg.DagsterInstance

    def ask(self, query, **variables):
        with requests.Session() as session:
            session.trust_env = False  # no proxy
            body = {"query": query, "variables": variables}
            answer = session.post(f"{self.url}/graphql", json=body, timeout=PATIENCE).json()
        assert "errors" not in answer, answer
        return answer["data"]

    def launch(self, job):
        return self.ask(LAUNCH_JOB, job=job)["launchRun"]["run"]["id"]

    def run_ends(self, run_id):
        wait_for(lambda: self.instance.get_run_by_id(run_id).is_finished, f"run {run_id}")
        return self.instance.get_run_by_id(run_id)

    def backfill_ends(self, number):
        """Waits for the instance's nth backfill, and gives its status and its runs."""

        def ended():
            backfills = self.instance.get_backfills()
            if len(backfills) >= number and backfills[-number].status.value != "REQUESTED":
                return backfills[-number]

        backfill = wait_for(ended, f"backfill {number}")
        mine = dg.RunsFilter(tags={"dagster/backfill": backfill.backfill_id})
        return backfill.status.value, self.instance.get_run_records(mine, ascending=True)


@contextmanager
def turas_ui(home, configs):
    port, log = free_port(), home.with_name("ui.log")
    command = [*TURAS, "ui", *configs, "--port", str(port), "--no-watch"]
    env = {
        **os.environ,
        "DAGSTER_HOME": str(home),
        "TURAS_SETTLE_SECONDS": "3",
        "TURAS_WORKERS": "2",
    }
    with running(command, log, env=env) as process:
        wait_until_it_says(process, log, f"http://127.0.0.1:{port}")
        with dg.DagsterInstance.from_config(str(home)) as instance:
            yield Ui(f"http://127.0.0.1:{port}", instance)
    assert process.returncode == 0


@contextmanager
def redis(folder):
    program = shutil.which("redis-server") or pytest.skip("Redis is not installed")
    port, log = free_port(), folder / "redis.log"
    command = [program, "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", folder]
    with running(command, log) as process:
        wait_until_it_says(process, log, "Ready to accept connections")
        yield f"redis://127.0.0.1:{port}/0"


@contextmanager
def postgres(folder):
    debian = sorted(glob.glob("/usr/lib/postgresql/*/bin/initdb"))  # noqa: PTH207
    initdb = debian[-1] if debian else shutil.which("initdb")
    if not initdb:
        pytest.skip("PostgreSQL is not installed")
    port, log = free_port(), folder / "postgres.log"
    # PostgreSQL refuses to run as root, and nobody else may enter pytest's folders.
    with tempfile.TemporaryDirectory() as data:
        owner = {"cwd": data, **({"user": "nobody"} if os.geteuid() == 0 else {})}
        if "user" in owner:
            shutil.chown(data, "nobody")
        create = [
            initdb,
            "-D",
            data,
            "-U",
            "turas",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "-N",
        ]
        subprocess.run(create, check=True, capture_output=True, **owner)
        server = Path(initdb).with_name("postgres")
        command = [server, "-D", data, "-h", "127.0.0.1", "-p", str(port), "-k", "", "-F"]
        with running(command, log, stop=signal.SIGINT, **owner) as process:
            wait_until_it_says(process, log, "ready to accept connections")
            yield f"postgresql+psycopg2://turas@127.0.0.1:{port}/postgres"
