"""`turas init`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from turas_pipeline.drafting.model import Draft

_NAME = "confidence_config.xlsx"
_MOST_CHECKS, _WIDEST_NAME = 6, 50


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
    from turas_pipeline.drafting.writing import write_config

    path = output or (data.parent if data else Path()) / _NAME
    path = path / _NAME if path.is_dir() else path
    draft = write_config(path, data, settings)
    command = f'"{path}"' if " " in str(path) else path
    if not data:
        click.echo(f"Wrote the blank template {path}. Fill in File_Paths and Question_Analysis.")
        click.echo(f"Then: turas check {command}")
        return
    _say_what_it_holds(draft, path)
    _say_what_to_check(draft)
    click.echo(f"\nThen: turas run {command}")


def _say_what_it_holds(draft: "Draft", path: Path) -> None:
    from turas_pipeline.cli.terminal import counted

    settings = draft.settings
    questions = counted(sum(bool(guess.rows) for guess in draft.guesses), "question")
    click.echo(f"Wrote {path}, with {questions} in {counted(len(draft.rows), 'row')}.")
    groups = dict.fromkeys(row["group_label"] for row in draft.banner)
    lines = {
        "Weight": settings.get("weight_variable", "none, so the study is unweighted"),
        "Banner": ", ".join(groups) or "none",
        "Waves": settings.get("wave_variable"),
        "Rows kept": settings.get("study_filter"),
    }
    for title, text in lines.items():
        if text:
            click.echo(f"  {title}: {text}")
    if "sampling_method" not in settings:
        click.echo("For a panel or quota sample, set Sampling_Method, so that the reports say so.")


def _say_what_to_check(draft: "Draft") -> None:
    """One guess of each sort, so that twenty alike do not hide another."""
    from turas_pipeline.drafting.writing import explained

    checks = [guess for guess in explained(draft) if guess.status == "check"]
    if not checks:
        click.echo("\nNo guess is in doubt. The Guesses sheet lists them all, with their evidence.")
        return
    by_advice: dict[tuple[str, str], list] = {}
    for guess in checks:
        by_advice.setdefault((guess.evidence, guess.remedy.partition(": ")[2]), []).append(guess)
    click.echo("\nCheck these guesses first. The Guesses sheet lists them all.")
    for first, *alike in list(by_advice.values())[:_MOST_CHECKS]:
        name = " ".join(first.name.split())
        name = name if len(name) <= _WIDEST_NAME else name[: _WIDEST_NAME - 3] + "..."
        more = f" (and {len(alike):,} more like it)" if alike else ""
        click.echo(f"\n  {name}{more}: {first.reading} {first.evidence}".rstrip())
        click.echo(f"    {first.remedy}")
