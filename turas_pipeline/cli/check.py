"""`turas check`."""

from pathlib import Path

import click

from turas_pipeline.cli.terminal import counted, show_notice
from turas_pipeline.errors import InputError


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.option("--data", type=click.Path(path_type=Path), help="Check this data file instead.")
def check(config: Path, data: Path | None) -> None:
    """List every fault in a config and its data. Nothing is computed or written."""
    from turas_pipeline.survey.audit import audit_study

    audit = audit_study(config, data)
    for notice in audit.notices:
        show_notice(notice)
    for each in audit.waves:
        named = f"Wave {each.wave.name}, " if each.wave.declared else ""
        sizes = (
            counted(each.respondents, "respondent"),
            counted(each.statistics, "statistic"),
            counted(each.columns, "column"),
        )
        click.echo(f"{named}{each.wave.data_file.name}: {', '.join(sizes)}")
        click.echo("  " + "; ".join(f"{name}: {value}" for name, value in each.detected.items()))
        for notice in each.notices:
            show_notice(notice)
    if audit.faults:
        raise InputError(*audit.faults)
    click.echo("No faults found.")
