"""`turas init`."""

from pathlib import Path

import click

_NAME = "confidence_config.xlsx"
_MOST_LINES, _WIDEST_NAME = 60, 32


def _pairs(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in text for text in texts):
        raise click.BadParameter("give a name and a value, such as Data_Sheet=Wave2.")
    return dict(text.split("=", 1) for text in texts)


@click.command()
@click.argument("data", required=False, type=click.Path(path_type=Path))
@click.option(
    "--output",
    type=click.Path(path_type=Path),
    help=f"Where to write the config. The default is {_NAME} beside the data.",
)
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_pairs,
    help="Put a setting in the draft, such as Data_Sheet=Wave2. May be repeated.",
)
def init(data: Path | None, output: Path | None, settings: dict[str, str]) -> None:
    """Draft a config from a data file, or write a blank one. Nothing is overwritten."""
    from turas_pipeline.cli.terminal import counted
    from turas_pipeline.drafting.writing import write_config

    path = output or (data.parent if data else Path()) / _NAME
    path = path / _NAME if path.is_dir() else path
    draft = write_config(path, data, settings)
    command = f'"{path}"' if " " in str(path) else path
    if not data:
        click.echo(f"Wrote the blank template {path}. Fill in File_Paths and Question_Analysis.")
        click.echo(f"Then: turas check {command}")
        return
    lines = [(" ".join(guess.name.split()), guess.reading) for guess in draft.guesses]
    width = min(max(len(name) for name, _ in lines), _WIDEST_NAME)
    for name, reading in lines[:_MOST_LINES]:
        click.echo(
            f"  {name if len(name) <= width else name[: width - 3] + '...':{width}}  {reading}"
        )
    if len(lines) > _MOST_LINES:
        click.echo(f"  ... and {len(lines) - _MOST_LINES:,} more.")
    if "weight_variable" not in draft.settings:
        click.echo("No weight was found, so the study is unweighted.")
    if not draft.banner:
        click.echo("No banner variable was found. Add some on the Banner sheet to compare groups.")
    if "sampling_method" not in draft.settings:
        click.echo("For a panel or quota sample, set Sampling_Method, so that the reports say so.")
    click.echo(f"Wrote {path}, with {counted(len(draft.rows), 'question row')}.")
    click.echo(f"Check these guesses, which its Guesses sheet lists too. Then: turas run {command}")
