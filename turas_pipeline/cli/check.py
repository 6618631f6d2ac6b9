"""`turas check`."""

from pathlib import Path

import click

from turas_pipeline.cli.terminal import counted, said_once, show_notices
from turas_pipeline.errors import InputError


@click.command()
@click.argument("config", type=click.Path(path_type=Path))
@click.option("--data", type=click.Path(path_type=Path), help="Check this data file instead.")
def check(config: Path, data: Path | None) -> None:
    """List every fault in a config and its data. Nothing is computed or written."""
    from turas_pipeline.runs.validation import full_audit

    audit = full_audit(config, data)
    show_notices(audit.notices)
    notices = said_once([each.notices for each in audit.waves])
    for each, own in zip(audit.waves, notices, strict=True):
        named = f"Wave {each.wave.name}, " if each.wave.declared else ""
        sizes = (
            counted(each.respondents, "respondent"),
            counted(each.statistics, "statistic"),
            counted(each.columns, "column"),
        )
        click.echo(f"{named}{each.wave.data_file.name}: {', '.join(sizes)}")
        click.echo("  " + "; ".join(f"{name}: {value}" for name, value in each.detected.items()))
        show_notices(own)
    if audit.faults:
        raise InputError(*audit.faults)
    click.echo("No faults found.")
