"""The wall time and peak memory of a command. Needs GNU time, so Linux."""

import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

TURAS = (sys.executable, "-m", "turas_pipeline")


@dataclass(frozen=True)
class Timed:
    seconds: float
    peak_mb: float
    output: str


def timed(*command: str | Path, dagster_home: Path | None = None) -> Timed:
    environment = {name: value for name, value in os.environ.items() if name != "DAGSTER_HOME"}
    if dagster_home:
        environment["DAGSTER_HOME"] = str(dagster_home)
    start = time.perf_counter()
    # A child forked from this large process would inherit its peak, so `time` stands between.
    done = subprocess.run(
        ["time", "-f", "%M", *command], capture_output=True, text=True, env=environment
    )
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stderr}")
    return Timed(seconds, int(done.stderr.split()[-1]) / 1024, done.stdout)


def own_peak_mb() -> float:
    return int(re.findall(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[0]) / 1024
