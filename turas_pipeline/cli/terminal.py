"""What the commands show on standard error: progress, warnings and faults."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from turas_pipeline.errors import InputError, Notice, TurasError

QUESTIONS_FAILED, BAD_INPUT, REGRESSION = 1, 2, 3
_MOST_PLACES = 4  # named before one warning


def tell(text: str, colour: str | None = None) -> None:
    click.secho(text, fg=colour, err=True)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def show_error(error: TurasError) -> None:
    if isinstance(error, InputError) and len(error.faults) > 1:
        tell(f"There are {len(error.faults)} things to mend:", "red")
        for fault in error.faults:
            tell(f"  - {fault}")
    else:
        tell(str(error), "red")


def show_notice(notice: Notice) -> None:
    show_notices([notice])


def show_notices(notices: Iterable[Notice]) -> None:
    """A warning that holds in several places is said once, after a list of them."""
    from turas_pipeline.presentation.warnings import notice_place

    places: dict[tuple[str, str], dict[str, None]] = {}
    for notice in notices:
        words = f"{notice.message} {notice.recommendation}"
        places.setdefault((notice.severity, words), {})[notice_place(notice)] = None
    for (severity, words), found in places.items():
        named = list(filter(None, found))
        where = "; ".join(named[:_MOST_PLACES])
        if len(named) > _MOST_PLACES:
            where += f" and {len(named) - _MOST_PLACES:,} more"
        text = f"{where}: {words}" if where else words
        tell(f"  {severity}: {text}", None if severity == "Low" else "yellow")


def said_once(by_wave: Sequence[Iterable[Notice]]) -> list[list[Notice]]:
    """Each wave's warnings, without those that a later wave repeats."""
    kept: list[list[Notice]] = []
    later: set[tuple[str, ...]] = set()
    for notices in reversed(by_wave):
        own = {(n.message, n.question_id, n.banner_group, n.banner_column): n for n in notices}
        kept.insert(0, [notice for key, notice in own.items() if key not in later])
        later.update(own)
    return kept


@contextmanager
def progress_bar(quiet: bool) -> Iterator[Callable[[str, float], None] | None]:
    """A bar on a terminal. In a log it would be noise."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    label = TextColumn("{task.description}", markup=False)
    columns = (SpinnerColumn(), BarColumn(), TimeElapsedColumn(), label)
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Reading the config", total=1.001)  # short of done, so it spins on
        yield lambda doing, done: bar.update(task, description=doing, completed=done)
