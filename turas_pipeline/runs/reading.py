"""How a wave's file is read. The sheet, the separator and the header row are found with the help
of the names that the config uses, so an edit to one row can change the data under all of them."""

from functools import cached_property

from turas_pipeline.errors import InputError, Notice
from turas_pipeline.runs.context import RunContext
from turas_pipeline.runs.fingerprints import digest, survey_fingerprint
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.reading import how_read
from turas_pipeline.survey.uses import study_names

# The choices that a user can fix: what each is called, and how.
_CHOICES = {
    "Unzipped": ("file", "unpack the zip and name the right file"),
    "Sheet": ("sheet", "set Data_Sheet"),
    "Header row": ("header row", "set Data_Header_Row"),
    "Separator": ("separator", "set Data_Delimiter"),
}


class WaveReading:
    def __init__(self, run: RunContext, wave: Wave) -> None:
        self._run, self._wave = run, wave
        self._last_key = f"last-reading-{digest(wave.name)}"

    @cached_property
    def source(self) -> str:
        """The version of the file and the settings, before any choice is made."""
        run, wave = self._run, self._wave
        data_hash = run.files.hash(wave.data_file)
        return survey_fingerprint(run.shared_version, run.study, wave, data_hash)

    @cached_property
    def choices(self) -> dict[str, str]:
        """The top of the file is read only when the file or the config's names are new."""
        run, wave = self._run, self._wave
        if stored := run.store.read(self._key):
            return stored
        try:
            choices = dict(how_read(run.study, wave))
        except InputError:  # loading the wave reports it, together with the other waves' faults
            return {"Unread": self._key}
        run.files.require_unchanged(wave.data_file)
        run.store.write(self._key, choices)
        return choices

    def changes(self) -> list[Notice]:
        """What is chosen differently than when this was last asked. It is not for the reports,
        which must not depend on earlier runs."""
        store, name = self._run.store, self._wave.data_file.name
        before, now = store.read(self._last_key) or {}, self.choices
        if before != now:
            store.write(self._last_key, now)
        return [
            Notice(
                "High",
                "Reading_Changed",
                f"The {noun} used in {name} is now {now[choice]!r}. It was "
                f"{before[choice]!r} in the last run, so every question is computed again.",
                f"If that is not what you meant, {remedy}.",
            )
            for choice, (noun, remedy) in _CHOICES.items()
            if choice in before and choice in now and before[choice] != now[choice]
        ]

    def live_keys(self) -> list[str]:
        return [self._key, self._last_key]

    @cached_property
    def _key(self) -> str:
        return f"reading-{digest(self.source, sorted(study_names(self._run.study)))}"
