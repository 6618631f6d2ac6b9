"""`python -m benchmarks.speed [WORKLOAD...]` prints the tables of docs/performance.md."""

import argparse
import json
import shutil
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.speed import peers
from benchmarks.speed.page import opening_seconds
from benchmarks.speed.processes import Timed, timed
from benchmarks.speed.stages import PAGE_FILE, PAGE_STAGE
from benchmarks.speed.workloads import WORKLOADS, write_workload

_TURAS = (sys.executable, "-m", "turas_pipeline")
_BARE_IMPORTS = (sys.executable, "-c", "import dagster, pandas, pandera.pandas, scipy.special")
_REPEATED = ("S", "L")  # the median of three; the others are long enough to time once
_WITH_PEERS = ("S", "L", "XL")


@dataclass(frozen=True)
class Figures:
    cold: float
    peak_mb: float
    unchanged: float
    stages: dict[str, tuple[float, float]]
    floor: float
    peers: dict[str, float | None]
    page_mb: float
    page_opens: float | None


def measure(name: str, folder: Path, with_peers: bool) -> Figures:
    workload = WORKLOADS[name]
    config = write_workload(workload, folder)
    repeats = range(3 if name in _REPEATED else 1)

    def cold_run() -> Timed:
        shutil.rmtree(folder / "output", ignore_errors=True)
        return timed(*_TURAS, "run", config)

    cold = [cold_run() for _ in repeats]
    unchanged = median(timed(*_TURAS, "run", config).seconds for _ in repeats)
    staged = [
        json.loads(timed(sys.executable, "-m", "benchmarks.speed.stages", config).output)
        for _ in repeats
    ]
    stages = {
        stage: (median(each[stage][0] for each in staged), max(each[stage][1] for each in staged))
        for stage in staged[0]
    }
    floor, others = peers.floor_seconds(workload), {}
    if with_peers:
        data = peers.sampled_scores(folder)
        others = {
            "SciPy loop": peers.scipy_seconds(data, workload),
            "svy": peers.svy_seconds(data, workload),
            "R survey": peers.r_survey_seconds(data, workload, folder),
        }
    seconds, peak = median(run.seconds for run in cold), max(run.peak_mb for run in cold)
    page = folder / PAGE_FILE
    opens = opening_seconds(page) if name == "L" else None
    return Figures(
        seconds, peak, unchanged, stages, floor, others, page.stat().st_size / 1e6, opens
    )


def targets(found: dict[str, Figures], imports: float) -> Iterable[list[str]]:
    """Each target whose workloads were run: its words, the figure, the bound, and the verdict."""
    at_most: list[tuple[str, Callable[[], float | None], float]] = [
        ("S over the bare imports", lambda: found["S"].cold / imports, 2.5),
        ("S, peak MB", lambda: found["S"].peak_mb, 400),
        ("L, peak MB", lambda: found["L"].peak_mb, 1000),
        (
            "L's bootstrap over the floor",
            lambda: found["L"].stages["bootstrap"][0] / found["L"].floor,
            4,
        ),
        ("L unchanged over S cold", lambda: found["L"].unchanged / found["S"].cold, 1),
        ("XL over L", lambda: found["XL"].cold / found["L"].cold, 10),
        ("XL, peak MB", lambda: found["XL"].peak_mb, 2000),
        ("Ten times the questions over L", lambda: found["wide"].cold / found["L"].cold, 10),
        ("A million respondents, peak MB", lambda: found["million"].peak_mb, 4000),
        ("L's web page, MB", lambda: found["L"].page_mb, 10),
        ("L's web page, seconds to write", lambda: found["L"].stages[PAGE_STAGE][0], 3),
        ("L's web page, seconds to open", lambda: found["L"].page_opens, 3),
    ]
    if "L" in found and (loop := found["L"].peers.get("SciPy loop")):
        ratio = loop / found["L"].cold
        yield [
            "The SciPy loop over L",
            f"{ratio:.0f}",
            "at least 200",
            "met" if ratio >= 200 else "missed",
        ]
    for words, figure, bound in at_most:
        with suppress(KeyError):
            if (value := figure()) is not None:
                shown = f"{value:.0f}" if bound > 100 else f"{value:.2f}"
                yield [words, shown, f"at most {bound}", "met" if value <= bound else "missed"]


def timings(found: dict[str, Figures]) -> Iterable[list[str]]:
    runs = list(found.values())
    yield ["**`turas run`, cold**", *(f"{run.cold:.1f} s, {run.peak_mb:.0f} MB" for run in runs)]
    for stage in runs[0].stages:
        yield [stage, *("{:.2f} s, {:.0f} MB".format(*run.stages[stage]) for run in runs)]
    yield ["`turas run`, nothing changed", *(f"{run.unchanged:.1f} s" for run in runs)]
    yield ["Floor", *(f"{run.floor:.3f} s" for run in runs)]
    for peer in dict.fromkeys(name for run in runs for name in run.peers):
        times = [(run.peers.get(peer), run.cold) for run in runs]
        yield [
            f"{peer}, scaled",
            *(f"{t:,.0f} s ({t / ours:.1f}×)" if t else "not run" for t, ours in times),
        ]


def print_table(header: list[str], rows: Iterable[list[str]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(row)} |")
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "workloads", nargs="*", help=f"any of {', '.join(WORKLOADS)}; all by default"
    )
    parser.add_argument("--no-peers", action="store_true", help="time only Turas and the floor")
    arguments = parser.parse_args()
    if unknown := set(arguments.workloads) - set(WORKLOADS):
        parser.error(f"no such workload: {', '.join(unknown)}")
    if sys.platform != "linux" or not shutil.which("time"):
        parser.error("this needs Linux and GNU time (the package `time`)")

    imports = median(timed(*_BARE_IMPORTS).seconds for _ in range(5))
    found = {}
    for name in arguments.workloads or WORKLOADS:
        print(f"Measuring {name}", file=sys.stderr)
        with TemporaryDirectory() as scratch:
            found[name] = measure(
                name, Path(scratch), name in _WITH_PEERS and not arguments.no_peers
            )
    print_table(["Target", "Measured", "Bound", ""], targets(found, imports))
    print_table(["", *found], timings(found))
    helped = timed(*_TURAS, "--help").seconds
    print(f"The bare imports take {imports:.2f} s, and `turas --help` {helped:.2f} s.")


if __name__ == "__main__":
    main()
