"""`turas ui`."""

import os
from pathlib import Path

import click


@click.command()
@click.argument(
    "configs",
    metavar="CONFIG...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
)
@click.option("--port", type=click.IntRange(1, 65535), default=3000, show_default=True)
@click.option(
    "--watch/--no-watch",
    default=True,
    show_default=True,
    help="Bring the reports up to date whenever a data file or a config changes.",
)
def ui(configs: tuple[Path, ...], port: int, watch: bool) -> None:
    """Start Dagster's UI and daemon for these studies, on this machine only.

    The history of runs is kept in DAGSTER_HOME, or else in your own settings folder.
    """
    from turas_pipeline.orchestration.services.server import serve

    home = Path(os.environ.get("DAGSTER_HOME") or Path(click.get_app_dir("turas"), "dagster_home"))
    serve(configs, port, home, watch, lambda message: click.echo(message, err=True))
