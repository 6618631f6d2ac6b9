"""`python -m benchmarks.speed [WORKLOAD...]` prints the tables of docs/performance.md."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.speed import peers
from benchmarks.speed.page import opening_seconds
from benchmarks.speed.processes import TURAS, timed
from benchmarks.speed.raking import time_raking
from benchmarks.speed.targets import IMPORTS, verdicts
from benchmarks.speed.ui import launched_seconds
from benchmarks.speed.workloads import WORKLOADS, Workload, write_workload

_BARE_IMPORTS = (sys.executable, "-c", "import dagster, pandas, pandera.pandas, scipy.special")
_RAKING = "raking"
_EVERY = [*WORKLOADS, _RAKING]
_USUAL = ["S", "W", "deck", "L", "L-raked", "L-raked-design", "L-recorded", "XL", _RAKING]
_WITH_PEERS = ("S", "L")
_HEADERS = {
    "studies": [
        "Workload",
        "Study",
        "Respondents",
        "Questions",
        "Cold run",
        "Ratio",
        "Peak memory",
    ],
    "peers": ["Workload", "The bootstrap alone by", "Time, scaled", "Over our whole run"],
    "raking": ["A million respondents", "Time", "Over reading", "Largest gap from a target"],
    "stages": ["Workload", "Stage", "Time", "Peak memory so far"],
}


@dataclass
class Measurements:
    """`figures` holds what the targets name, and `tables` the rows to print."""

    figures: dict[str, float]
    tables: dict[str, list[list[str]]] = field(default_factory=dict)

    def add(self, table: str, *cells: str) -> None:
        self.tables.setdefault(table, []).append(list(cells))

    def study(self, name: str, workload: Workload, config: Path) -> None:
        runs = [_cold_run(workload, config) for _ in range(workload.repeats)]
        seconds = self.figures[name] = median(seconds for seconds, _ in runs)
        if peak := max(peak for _, peak in runs):
            self.figures[f"{name}, peak MB"] = peak
        # Each variant follows the workload that it varies.
        base = "W" if workload.is_long else "L"
        base = base if base in self.figures and name not in ("S", base) else IMPORTS
        self.add(
            "studies",
            name,
            workload.about,
            f"{workload.respondents:,}",
            f"{workload.questions:,}",
            f"{seconds:.1f} s",
            f"{seconds / self.figures[base]:.2f} × {base}",
            f"{peak:,.0f} MB" if peak else "",
        )
        if name == "W":
            page = next((config.parent / "output").glob("*.html"))
            self.figures["W, page MB"] = page.stat().st_size / 1e6
            if opens := opening_seconds(page):
                self.figures["W, seconds to open the page"] = opens
        if name in ("W", "L"):
            self.figures[f"{name} again"] = timed(*TURAS, "run", config).seconds

    def peers(self, name: str, workload: Workload, folder: Path) -> None:
        data = peers.sampled_scores(folder)
        for peer, seconds in {
            "the SciPy loop": peers.scipy_seconds(data, workload),
            "svy": peers.svy_seconds(data, workload),
            "R survey": peers.r_survey_seconds(data, workload, folder),
        }.items():
            if seconds:
                self.figures[f"{name} by {peer}"] = seconds
                ratio = seconds / self.figures[name]
                self.add("peers", name, peer, f"{seconds:,.0f} s", f"{ratio:,.1f} ×")

    def raking(self, config: Path, with_peers: bool) -> None:
        found = list(time_raking(config, with_peers))
        for task, seconds, gap in found:
            self.figures[task] = seconds
            ratio, shown = seconds / found[0].seconds, "" if gap is None else f"{gap:.0e}"
            self.add("raking", task, f"{seconds:.2f} s", f"{ratio:.2f} ×", shown)

    def stages(self, name: str, config: Path) -> None:
        printed = timed(sys.executable, "-m", "benchmarks.speed.stages", config).output
        for stage, (seconds, peak) in json.loads(printed).items():
            self.add("stages", name, stage, f"{seconds:.2f} s", f"{peak:,.0f} MB")


def _cold_run(workload: Workload, config: Path) -> tuple[float, float]:
    """The seconds and the peak MB, which is 0 for the UI and its many processes."""
    home = config.with_name("home")
    for folder in (config.with_name("output"), home):
        shutil.rmtree(folder, ignore_errors=True)
    if workload.launch in ("materialize", "refresh"):
        return launched_seconds(config, everything=workload.launch == "materialize"), 0
    if workload.launch == "recorded":
        home.mkdir()
    run = timed(*TURAS, "run", config, dagster_home=home if home.exists() else None)
    return run.seconds, run.peak_mb


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "workloads", nargs="*", help=f"any of {', '.join(_EVERY)}; by default {', '.join(_USUAL)}"
    )
    parser.add_argument("--all", action="store_true", help="every workload")
    parser.add_argument("--no-peers", action="store_true", help="time only Turas")
    parser.add_argument("--stages", action="store_true", help="also time each stage of a run")
    parser.add_argument(
        "--shrink", type=int, default=1, metavar="N", help="a trial, with every size divided by N"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.workloads) - set(_EVERY):
        parser.error(f"no such workload: {', '.join(unknown)}")
    if sys.platform != "linux" or not shutil.which("time"):
        parser.error("this needs Linux and GNU time (the package `time`)")
    return arguments


def main() -> None:
    arguments = parse_arguments()
    chosen = _EVERY if arguments.all else arguments.workloads or _USUAL
    found = Measurements({IMPORTS: median(timed(*_BARE_IMPORTS).seconds for _ in range(5))})
    for name in sorted(chosen, key=_EVERY.index):
        print(f"Measuring {name}", file=sys.stderr)
        workload = WORKLOADS.get(name) or replace(
            WORKLOADS["million"], settings=WORKLOADS["L-raked"].settings
        )
        workload = workload.shrunk(arguments.shrink)
        with TemporaryDirectory() as scratch:
            config = write_workload(workload, Path(scratch, "study"))
            if name == _RAKING:
                found.raking(config, not arguments.no_peers)
                continue
            found.study(name, workload, config)
            if name in _WITH_PEERS and not arguments.no_peers:
                found.peers(name, workload, config.parent)
            if arguments.stages and workload.launch == "command":
                found.stages(name, config)
    for table, rows in found.tables.items():
        print_table(_HEADERS[table], rows)
    print_table(["Target", "Measured", "Bound", ""], verdicts(found.figures))
    print(f"The bare imports take {found.figures[IMPORTS]:.2f} s.")
    for name in ("W", "L"):
        if seconds := found.figures.get(f"{name} again"):
            print(f"With nothing changed, {name} takes {seconds:.1f} s.")


if __name__ == "__main__":
    main()
