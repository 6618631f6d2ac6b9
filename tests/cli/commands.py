"""Calling the `turas` command in this process."""

import json

from click.testing import CliRunner

from turas_pipeline.cli import main


def turas(*words):
    return CliRunner().invoke(main, [str(word) for word in words], catch_exceptions=False)


def run_json(config, *flags):
    """The exit status, and the JSON of each wave."""
    result = turas("run", config, "--json", *flags)
    return result.exit_code, json.loads(result.stdout)["waves"]
