"""`python -m benchmarks.speed [WORKLOAD...]` prints the tables of docs/performance.md."""

import argparse
import compileall
import json
import shutil
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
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
_RAKED_MILLION = replace(WORKLOADS["million"], settings=WORKLOADS["L-raked"].settings)
_PACKAGES = ("turas_stats", "turas_pipeline", "turas_moves")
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

_Run = tuple[float, float]  # the seconds, and the peak MB, which is 0 for the UI's many processes


@dataclass
class Measurements:
    """`figures` holds what the targets name, and `tables` the rows to print."""

    figures: dict[str, float]
    tables: dict[str, list[list[str]]] = field(default_factory=dict)

    def add(self, table: str, *cells: str) -> None:
        self.tables.setdefault(table, []).append(list(cells))

    def study(self, name: str, workload: Workload, config: Path, runs: list[_Run]) -> None:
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


def _in_rounds(studies: Mapping[str, tuple[Workload, Path]]) -> dict[str, list[_Run]]:
    """A shared machine's speed drifts, so each round times everything once."""
    runs: dict[str, list[_Run]] = defaultdict(list)
    for done in range(max((workload.repeats for workload, _ in studies.values()), default=1)):
        for name, (workload, config) in studies.items():
            if done < workload.repeats:
                print(f"Round {done + 1}: {name}", file=sys.stderr)
                runs[IMPORTS].append((timed(*_BARE_IMPORTS).seconds, 0))
                runs[name].append(_cold_run(workload, config))
    return runs


def _cold_run(workload: Workload, config: Path) -> _Run:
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


def _measure(
    studies: Mapping[str, tuple[Workload, Path]], with_peers: bool, with_stages: bool
) -> Measurements:
    runs = _in_rounds({name: study for name, study in studies.items() if name != _RAKING})
    imports = [seconds for seconds, _ in runs[IMPORTS]] or [timed(*_BARE_IMPORTS).seconds]
    found = Measurements({IMPORTS: median(imports)})
    for name, (workload, config) in studies.items():
        if name == _RAKING:
            found.raking(config, with_peers)
            continue
        found.study(name, workload, config, runs[name])
        if name in _WITH_PEERS and with_peers:
            print(f"The peers on {name}", file=sys.stderr)
            found.peers(name, workload, config.parent)
        if with_stages and workload.launch == "command":
            found.stages(name, config)
    return found


def main() -> None:
    arguments = parse_arguments()
    chosen = _EVERY if arguments.all else arguments.workloads or _USUAL
    for package in _PACKAGES:  # as an install does
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    with TemporaryDirectory() as scratch:
        studies = {}
        for name in sorted(chosen, key=_EVERY.index):
            workload = WORKLOADS.get(name, _RAKED_MILLION).shrunk(arguments.shrink)
            studies[name] = workload, write_workload(workload, Path(scratch, name, "study"))
        found = _measure(studies, not arguments.no_peers, arguments.stages)
    for table, rows in found.tables.items():
        print_table(_HEADERS[table], rows)
    print_table(["Target", "Measured", "Bound", ""], verdicts(found.figures))
    print(f"The bare imports take {found.figures[IMPORTS]:.2f} s.")
    for name in ("W", "L"):
        if seconds := found.figures.get(f"{name} again"):
            print(f"With nothing changed, {name} takes {seconds:.1f} s.")


if __name__ == "__main__":
    main()
