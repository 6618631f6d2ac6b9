"""Reading a wave's file for a study, and knowing which variables the wave lacks."""

import hashlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice, suggest
from turas_pipeline.readers.files import read_data
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.table import Header, Table, Wanted
from turas_pipeline.survey.derivations import Definitions
from turas_pipeline.survey.derived.variables import lacking_sources
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.respondents import Names, Respondents
from turas_pipeline.survey.uses import Use, study_names
from turas_pipeline.survey.validation.checking import absent_variables
from turas_pipeline.survey.waves import declared_waves, splitting_variable

_FILTER_CELLS = ("base_filter", "filter", "study_filter", "report_filter", "when")


def read_wave(
    names: Names,
    wave: Wave,
    variables: list[str] | None,
    also: Callable[[Header], list[str]] | None = None,
) -> Table:
    """The columns behind these variables and those that `also` picks; with None, the header."""
    study = names.study
    wanted = names.wanted(Definitions(study).with_sources(variables or ()))
    expected = names.wanted(study_names(study))
    columns = Wanted(wanted, also) if also else wanted
    return read_data(wave.data_file, study.settings, columns, expected, variables is None)


def how_read(study: Study, wave: Wave) -> dict[str, str]:
    """The choices made in reading the wave's file, which the study's names can sway.

    It reads only the top of a text file.
    """
    table = read_wave(Names(study, wave.name), wave, None)
    names = hashlib.sha256("\0".join(table.header.names).encode(errors="replace"))
    return {**table.detected, "Names": names.hexdigest()[:16]}


class Presence:
    """A variable that only other waves have is a notice; one that no wave has is a fault."""

    def __init__(
        self, people: Respondents, wave: Wave, faults: list[Fault], notices: list[Notice]
    ) -> None:
        self.people, self.wave, self.study = people, wave, people.study
        self.faults, self.notices = faults, notices
        self.elsewhere: list[str] = []  # the variables that only other waves have
        self._absent: dict[str, bool] = {}

    def expect(self, names: Iterable[str]) -> None:
        """Check many variables at once, as that is quicker."""
        if new := [name for name in dict.fromkeys(names) if name not in self._absent]:
            absent = absent_variables(new, self.people.has)
            self._absent |= {name: name in absent for name in new}

    def lacking(self, uses: Iterable[Use]) -> list[Use]:
        """For a derived variable that could not be made, those that it needs."""
        people = self.people
        uses = list(uses)
        self.expect(use.name for use in uses)
        found = []
        for use in uses:
            if self._absent[use.name]:
                found += [
                    Use(*each) for each in lacking_sources(people, people.definitions, use.name)
                ] or [use]
            elif self._is_unasked(use):
                found.append(use)
        return found

    def require(self, uses: Iterable[Use]) -> None:
        """For variables that no wave can do without."""
        if lacking := [use for use in self.lacking(uses) if not self.people.has(use.name)]:
            raise InputError(*map(self.absence, lacking))

    def has_all(self, uses: Iterable[Use], outcome: str, question_id: str = "") -> bool:
        lacking = self.lacking(uses)
        for use in lacking:
            if self._is_in_another_wave(use.name):
                self.elsewhere.append(use.name)
                message = f"Wave {self.wave.name} has no {use.name}, so {outcome}."
                near = "" if self.people.has(use.name) else self._near(use.name)
                advice = f"{near} If it has another name in this wave, add it to Wave_Renames."
                self.notices.append(
                    Notice("Medium", "Not_In_Wave", message, advice.strip(), question_id)
                )
            else:
                self.faults.append(self.absence(use))
        return not lacking

    def absence(self, use: Use) -> Fault:
        if rename := self.people.names.renames.get(fold(use.name)):
            use = Use(rename.name_in_wave, rename.origin, "name_in_wave")
        table, info = self.people.table, self.study.info(use.name)
        if info and info.is_grid:
            return use.fault(
                f"{use.name} is a grid, where one question is needed.",
                f"Name one of its items: {listing(info.items)}.",
            )
        if info and info.items:
            problem = (
                f"{self.people.file} has none of the Items of {use.name}: {listing(info.items)}."
            )
            return use.fault(
                problem, self._near(info.items[0]) or "Correct them on the Questions sheet."
            )
        known = listing(filter(None, table.header.names))
        remedy = self._near(use.name) or f"Its variables are {known}."
        if not table.variables and "Header row" in table.detected:
            remedy += (
                " If those are not its names, set Data_Header_Row, Data_Delimiter or Data_Sheet."
            )
        return use.fault(f"{self.people.file} has no variable {use.name!r}.", remedy)

    def _is_unasked(self, use: Use) -> bool:
        """In a file of several waves, a question that one wave did not ask is an empty column."""
        if use.cell in _FILTER_CELLS or not self._is_stacked:
            return False
        return self.people.is_emptied(use.name)

    @cached_property
    def _is_stacked(self) -> bool:
        return bool(splitting_variable(self.study))

    def _is_in_another_wave(self, name: str) -> bool:
        if self.people.has(name):
            return True
        if fold(name) in self.people.names.renames:
            return False  # the rename is wrong
        return any(names.locate(header, name) for names, header in self._other_waves)

    @cached_property
    def _other_waves(self) -> list[tuple[Names, Header]]:
        found = []
        waves = []
        with suppress(InputError):  # find_waves reports its own faults
            waves = declared_waves(self.study) if self.wave.declared else []
        for wave in waves:
            names = Names(self.study, wave.name)
            if wave.data_file == self.wave.data_file:
                found.append((names, self.people.table.header))
            else:
                with suppress(InputError):  # that wave reports its own faults
                    found.append((names, read_wave(names, wave, None).header))
        return found

    def _near(self, name: str) -> str:
        header = self.people.table.header
        return suggest(name, (*header.names, *header.sets, *self.people.definitions.typed))
