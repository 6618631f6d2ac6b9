"""How long a study takes in a real `turas ui`, from the launch until its workbook is there."""

import json
import os
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.request import ProxyHandler, Request, build_opener

from benchmarks.speed.processes import TURAS

_PATIENCE = 300  # seconds
_ASSETS = "{ assetNodes { assetKey { path } isMaterializable } }"
_RUNS = "{ runsOrError { ... on Runs { results { status } } } }"
_BACKFILL = """mutation($assets: [AssetKeyInput!]) {
  launch: launchPartitionBackfill(backfillParams: {assetSelection: $assets, allPartitions: true}) {
    __typename
  }
}"""
_JOB = """mutation($job: String!) {
  launch: launchRun(executionParams: {selector: {
    repositoryLocationName: "turas", repositoryName: "__repository__", jobName: $job
  }}) { __typename }
}"""


def launched_seconds(config: Path, everything: bool) -> float:
    """By Materialize all, or else by the job that a schedule launches.

    The clock starts once the server is up and its sensor has checked the config.
    """
    with _serving(config) as url:
        _wait_for(lambda: "SUCCESS" in _statuses(url), "the config's check", pause=1)
        nodes = _ask(url, _ASSETS)["assetNodes"]
        assets = [node["assetKey"] for node in nodes if node["isMaterializable"]]
        start = time.perf_counter()
        if everything:
            answer = _ask(url, _BACKFILL, assets=assets)
        else:
            answer = _ask(url, _JOB, job=f"{assets[0]['path'][0]}_refresh")
        if not answer["launch"]["__typename"].endswith("Success"):
            raise SystemExit(f"The launch failed: {answer}")
        _wait_for((config.parent / "output/results.xlsx").exists, "the workbook")
        return time.perf_counter() - start


@contextmanager
def _serving(config: Path) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    url, log = f"http://127.0.0.1:{port}", config.with_name("ui.log")
    command = [*TURAS, "ui", str(config), "--port", str(port), "--no-watch"]
    environment = {**os.environ, "DAGSTER_HOME": str(config.with_name("home"))}
    with (
        log.open("wb") as output,
        subprocess.Popen(command, stdout=output, stderr=output, env=environment) as server,
    ):
        try:
            _wait_for(lambda: url in log.read_text() or server.poll() is not None, "the UI")
            if server.poll() is not None:
                raise SystemExit(f"turas ui stopped:\n{log.read_text()}")
            yield url
        finally:
            server.terminate()


def _statuses(url: str) -> list[str]:
    return [run["status"] for run in _ask(url, _RUNS)["runsOrError"]["results"]]


def _ask(url: str, query: str, **variables: Any) -> Any:
    body = json.dumps({"query": query, "variables": variables}).encode()
    request = Request(f"{url}/graphql", body, {"Content-Type": "application/json"})
    with build_opener(ProxyHandler({})).open(request, timeout=_PATIENCE) as answer:
        return json.load(answer)["data"]


def _wait_for(condition: Callable[[], bool], what: str, pause: float = 0.05) -> None:
    deadline = time.monotonic() + _PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            raise SystemExit(f"Gave up waiting for {what}.")
        time.sleep(pause)
