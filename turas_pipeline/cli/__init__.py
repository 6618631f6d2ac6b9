"""The `turas` command. Each subcommand imports what it needs only when it runs."""

import io
import sys
from typing import Any

import click

from turas_pipeline import __version__
from turas_pipeline.cli.check import check
from turas_pipeline.cli.init import init
from turas_pipeline.cli.plan import plan
from turas_pipeline.cli.run import run
from turas_pipeline.cli.terminal import BAD_INPUT, show_error
from turas_pipeline.cli.ui import ui
from turas_pipeline.errors import TurasError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):  # a Windows code page lacks most letters
                stream.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except TurasError as error:
            show_error(error)
            ctx.exit(BAD_INPUT)


@click.group(
    "turas",
    cls=_Commands,
    commands=[init, check, run, ui, plan],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="turas")
def main() -> None:
    """How far to trust each number in a survey.

    Start with `turas init DATA`, then `turas run confidence_config.xlsx`.
    """
