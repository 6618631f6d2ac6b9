"""The files that a wave has. An output's asset, fingerprint and pruning follow from its entry."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import IO

from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import FilePaths, Study
from turas_pipeline.errors import Fault
from turas_pipeline.presentation.model import Presentation

ForWave = Callable[[Path], Path]  # puts a wave's name into a path from the config


@dataclass(frozen=True)
class OutputKind:
    """`setting` is the field of the settings that turns it on; without one it is always written.

    `renderer` is a name, so that a run loads only the libraries of the files that it writes.
    """

    name: str
    asset: str
    label: str
    description: str
    setting: str | None
    path: Callable[[FilePaths, ForWave], Path]
    renderer: str

    def is_on(self, settings: Settings) -> bool:
        return self.setting is None or getattr(settings, self.setting)

    def write(self, shown: Presentation, file: IO[bytes]) -> None:
        resolve_name(self.renderer)(shown, file)


def _workbook_path(paths: FilePaths, for_wave: ForWave) -> Path:
    return for_wave(paths.output_file)


def _stats_pack_path(paths: FilePaths, for_wave: ForWave) -> Path:
    workbook = _workbook_path(paths, for_wave)
    return workbook.with_stem(f"{workbook.stem}_stats_pack")


def _page_path(paths: FilePaths, for_wave: ForWave) -> Path:
    named = paths.html_output_file
    return for_wave(named) if named else _workbook_path(paths, for_wave).with_suffix(".html")


def _slides_path(paths: FilePaths, for_wave: ForWave) -> Path:
    return _workbook_path(paths, for_wave).with_suffix(".pptx")


def output_faults(study: Study) -> list[Fault]:
    """What would stop a file from being written, whatever the results."""
    if not (study.settings.generate_slides and study.paths.slides_template):
        return []
    from turas_pipeline.outputs.slides.design.template import template_faults

    return list(template_faults(study))


OUTPUTS = (
    OutputKind(
        name="workbook",
        asset="workbook",
        label="Workbook",
        description="The Excel workbook for the client, one for each wave.",
        setting=None,
        path=_workbook_path,
        renderer="turas_pipeline.outputs.workbook.render:write_workbook",
    ),
    OutputKind(
        name="stats_pack",
        asset="workbook",
        label="Stats pack",
        description="The audit workbook: what went in, and how to get the same numbers again.",
        setting="generate_stats_pack",
        path=_stats_pack_path,
        renderer="turas_pipeline.outputs.workbook.stats_pack:write_stats_pack",
    ),
    OutputKind(
        name="page",
        asset="html_report",
        label="Web page",
        description="The report as a web page that works offline, one for each wave.",
        setting="generate_html_report",
        path=_page_path,
        renderer="turas_pipeline.outputs.page.render:write_page",
    ),
    OutputKind(
        name="slides",
        asset="slides",
        label="Deck",
        description="The PowerPoint deck, with charts that can be edited, one for each wave.",
        setting="generate_slides",
        path=_slides_path,
        renderer="turas_pipeline.outputs.slides.render:write_slides",
    ),
)
