"""What it takes to bring a study up to date, worked out without loading its data."""

from collections.abc import Sequence
from typing import Protocol

from turas_pipeline.errors import Fault, InputError, suggest
from turas_pipeline.runs.stages import StudyRun


class History(Protocol):
    """What a record of earlier runs, kept apart from the store, has not seen."""

    def lacks_reports(self, wave: str) -> bool: ...

    def lacking_questions(self, wave: str) -> list[str]: ...


class RunPlan:
    """`asked` names the waves whose reports are wanted. `questions` holds each wave that needs
    work, in order, with the questions that do. What `recorded` has not seen counts as work too.
    """

    def __init__(
        self, run: StudyRun, waves: Sequence[str] = (), recorded: History | None = None
    ) -> None:
        self.asked = _named(run, waves)
        needed = {*self.asked, *(other for name in self.asked for other in run.wave(name).leans_on)}
        self.questions: dict[str, list[str]] = {}
        for name in (wave.name for wave in run.waves if wave.name in needed):
            wave = run.wave(name)
            due = [*wave.due_questions(), *(recorded.lacking_questions(name) if recorded else ())]
            if due or (name in self.asked and not _reported(run, name, recorded)):
                self.questions[name] = due

    @property
    def idle(self) -> bool:
        return not self.questions


def _reported(run: StudyRun, wave: str, recorded: History | None) -> bool:
    current = run.wave(wave).reports_current() and run.wave(wave).is_described()
    return current and not (recorded and recorded.lacks_reports(wave))


def _named(run: StudyRun, asked: Sequence[str]) -> list[str]:
    known = [wave.name for wave in run.waves]
    remedy = f"Its waves are {', '.join(known)}."
    if not any(wave.declared for wave in run.waves):
        remedy = "It declares no waves: leave the option out."
    unknown = [
        Fault("--wave", "", f"The study has no wave '{wave}'.", f"{remedy} {suggest(wave, known)}")
        for wave in asked
        if wave not in known
    ]
    if unknown:
        raise InputError(*unknown)
    return [wave for wave in known if wave in asked or not asked]
