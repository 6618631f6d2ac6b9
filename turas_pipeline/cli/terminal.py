"""What the commands show on standard error: progress, warnings and faults."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from turas_pipeline.errors import InputError, Notice, TurasError

QUESTIONS_FAILED, BAD_INPUT, REGRESSION = 1, 2, 3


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
    from turas_pipeline.presentation.warnings import notice_place

    where = notice_place(notice)
    text = f"{where}: {notice.message}" if where else notice.message
    tell(
        f"  {notice.severity}: {text} {notice.recommendation}",
        None if notice.severity == "Low" else "yellow",
    )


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
