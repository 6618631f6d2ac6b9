"""One wave's rows of a table, under the names that the study uses."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from turas_pipeline.config.study import Option, QuestionInfo, Study
from turas_pipeline.config.syntax.code_syntax import CodeSyntaxError, split_codes
from turas_pipeline.errors import Fault, InputError
from turas_pipeline.readers.columns import without
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.readers.table import Header, MultiSet, Table, Variable, tally
from turas_pipeline.survey.derivations import Definitions
from turas_pipeline.survey.questions.anchors import scale_anchors
from turas_pipeline.survey.questions.blanks import (
    blank_option,
    with_blanks_answered,
    with_none_ticked,
)
from turas_pipeline.survey.questions.catalogue import coded_question
from turas_pipeline.survey.questions.lists import evident_separator
from turas_pipeline.survey.questions.multi import multi_question
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import span_of
from turas_stats._types import Bools

_SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "pipe": "|", "space": " ", "tab": "\t"}
_OPEN_ANSWERS = 20_000
_DERIVED = "\0"  # starts the key of a derived variable, and the name of no column


class Names:
    """Finds a study's variables in one wave's header."""

    def __init__(self, study: Study, wave: str) -> None:
        self.study = study
        self.renames = {fold(r.variable): r for r in study.renames if fold(r.wave) == fold(wave)}

    def in_file(self, name: str) -> str:
        rename = self.renames.get(fold(name))
        return rename.name_in_wave if rename else name

    def structure_columns(self, name: str) -> list[str]:
        """The columns that the questionnaire gives a multi-mention question."""
        info = self.study.info(name)
        if not info or info.variable_type != "multi_mention":
            return []
        if info.items or info.columns < 2:
            return list(info.items)
        return [f"{name}_{n}" for n in range(1, min(info.columns, 1000) + 1)]

    def wanted(self, names: Iterable[str]) -> list[str]:
        """What to ask of the file, for these variables."""
        found = []
        for name in names:
            found += [self.in_file(name), *self._members(name)]
        return list(dict.fromkeys(found))

    def locate(self, header: Header, name: str) -> str | MultiSet | None:
        """The column or the set of columns, or None if the wave lacks it."""
        own = self.in_file(name)
        members = [column for column in self._members(name) if header.positions(column)]
        if members:
            declared = header.family(own) or header.set_of(members) or MultiSet(name, "", ())
            return replace(declared, name=name, members=tuple(members))
        if header.positions(own):
            return own
        family = header.family(own)
        return replace(family, name=name) if family else None

    def _members(self, name: str) -> Iterator[str]:
        for column in self.structure_columns(name):
            renamed = self.in_file(column)
            follows_root = renamed == column and column.startswith(f"{name}_")
            yield self.in_file(name) + column[len(name) :] if follows_root else renamed


class Respondents:
    def __init__(self, names: Names, table: Table) -> None:
        self.names, self.study, self.table = names, names.study, table
        self.file, self.definitions = table.path.name, Definitions(self.study)
        self.row_numbers = table.row_numbers
        self._variables = dict(table.variables)
        self._questions: dict[tuple[str, str], Question] = {}
        given = [(row.question_id, row.multi_separator) for row in self.study.rows]
        given += [(row.variable, row.multi_separator) for row in self.study.banner]
        self._separators = {fold(name): sign for name, sign in given if sign}
        self._missing_values = _missing_values(self.study)
        self._derived: dict[str, tuple[Option, ...]] = {}  # the options of each, by folded name
        self._places: dict[str, str | MultiSet | None] = {}
        self.domain: Bools | None = None  # who passes Report_Filter, if there is one
        self.filtered: dict[tuple[str, ...], Any] = {}  # what each row's filters came to

    def __len__(self) -> int:
        return len(self.row_numbers)

    def keep(self, rows: Bools) -> None:
        """Leave out the other rows, and the answers that only they gave."""
        if rows.all():
            return
        self.row_numbers = self.row_numbers[rows]
        self._questions.clear()
        self.filtered.clear()
        for name, variable in self._variables.items():
            codes = variable.codes[rows]
            fewer = replace(variable, codes=codes, counts=tally(codes, len(variable.values)))
            self._variables[name] = without(fewer, fewer.counts == 0)

    def define(self, variable: Variable, options: Iterable[Option] = ()) -> None:
        """Add a derived variable. Its `options` take the place of the questionnaire's."""
        self._derived[fold(variable.name)] = tuple(options)
        self._variables[_DERIVED + fold(variable.name)] = variable
        self._places.clear()

    def is_derived(self, name: str) -> bool:
        return fold(name) in self._derived

    def has(self, name: str) -> bool:
        return self._locate(name) is not None

    def file_columns(self, name: str) -> tuple[str, ...]:
        """The file's columns that hold a variable; a derived one has none."""
        return tuple(column for column in self._columns(name) if not column.startswith(_DERIVED))

    def made_from(self, *names: str) -> frozenset[str]:
        """These variables, their columns, and all that the derived ones are made from, folded."""
        derived = self.definitions.needed_for(names)
        found = [*names, *(e.name for name in derived for e in self.definitions.ingredients(name))]
        columns = [column for name in found for column in self.file_columns(name)]
        return frozenset(map(fold, (*found, *columns)))

    def is_emptied(self, name: str) -> bool:
        """Whether only rows that were left out have answers to it."""
        columns = [self._read(column) for column in self.file_columns(name)]
        in_file = any(len(self.table.variables[variable.name].values) for variable in columns)
        return in_file and not any(len(variable.values) for variable in columns)

    def column(self, name: str) -> Variable:
        """A weight or a design variable. Missing_Values spares its numbers: they are no codes."""
        found = self._locate(name)
        if not isinstance(found, str):
            problem = f"{name} is several columns, where one is needed."
            raise InputError(Fault(self.file, "", problem, "Name one of its columns."))
        variable = self._read(found)
        if self.is_derived(name):
            return variable
        return without(
            variable, variable.missing | (self._blanked(variable) & np.isnan(variable.values))
        )

    def as_read(self, column: str) -> Variable:
        """A column under its name in the file."""
        return self._read(column)

    def count_if_open(self, name: str) -> int:
        """The number of different cells of an id or an open end, and 0 for any other variable.

        It spares building a question of a million answers only to refuse it.
        """
        columns = self._columns(name)
        if len(columns) != 1 or fold(name) in self._separators:
            return 0
        variable = self._read(columns[0])
        count = len(variable.values)
        return count if count > _OPEN_ANSWERS and not evident_separator(variable) else 0

    def question(self, name: str, separator: str = "") -> Question:
        """Without a `separator`, that of any other row for this variable applies."""
        separator = separator or self._separators.get(fold(name), "")
        separator = _SEPARATOR_NAMES.get(separator.lower(), separator)
        if (name, separator) not in self._questions:
            self._questions[name, separator] = self._question(name, separator)
        return self._questions[name, separator]

    def _question(self, name: str, separator: str) -> Question:
        found, info = self._locate(name), self.study.info(name)
        assert found is not None, f"{name} was not checked against the header"
        columns = self._columns(name)
        read, wording = [self._read(column) for column in columns], info.text if info else ""
        if self.is_derived(name):
            info = replace(info or QuestionInfo(name), options=self._derived[fold(name)])
            return coded_question(name, read, info, wording, "", as_written=True)
        blank = blank_option(info)
        if isinstance(found, str):
            variable = with_blanks_answered(read[0]) if blank else read[0]
            variable = without(variable, self._blanked(variable))
            return coded_question(name, [variable], info, wording or variable.label, separator)
        variables = [without(variable, self._blanked(variable)) for variable in read]
        labels = self._item_labels(name)
        question = multi_question(found, variables, info, wording or found.label, labels)
        if len(columns) < len(self.names.structure_columns(name)):
            question.remarks.append((
                f"The structure gives {name} {len(self.names.structure_columns(name))} columns, "
                f"but the data has only {listing(columns)}.",
                "Check the export, or correct its Items or Columns on the Questions sheet.",
            ))  # fmt: skip
        return with_none_ticked(question, read, blank) if blank else question

    def _item_labels(self, name: str) -> dict[str, str]:
        """The questionnaire's label for each of a question's columns."""
        header, labels = self.table.header, {}
        for column in (*self._columns(name), *self.names.structure_columns(name)):
            if (info := self.study.info(column)) and (label := info.item_label or info.text):
                for at in header.positions(self.names.in_file(column)):
                    labels[header.names[at]] = label
        return labels

    def _locate(self, name: str) -> str | MultiSet | None:
        if name not in self._places:
            derived = _DERIVED + fold(name) if self.is_derived(name) else None
            self._places[name] = (
                derived or self._derived_set(name) or self.names.locate(self.table.header, name)
            )
        return self._places[name]

    def _derived_set(self, name: str) -> MultiSet | None:
        """A multi-mention question may have derived variables among its Items."""
        items = self.names.structure_columns(name) if self._derived else []
        if not any(map(self.is_derived, items)):
            return None
        places = [self._locate(item) for item in items if fold(item) != fold(name)]
        return MultiSet(name, "", tuple(place for place in places if isinstance(place, str)))

    def _columns(self, name: str) -> tuple[str, ...]:
        found = self._locate(name)
        return (found,) if isinstance(found, str) else found.members if found else ()

    def _read(self, column: str) -> Variable:
        if column.startswith(_DERIVED):
            return self._variables[column]
        header = self.table.header
        first, *others = header.positions(column)
        if others:
            places = " and ".join(str(at + 1) for at in (first, *others))
            problem = f"The name {column!r} stands more than once in the header."
            raise InputError(Fault(self.file, f"columns {places}", problem, "Rename all but one."))
        return self._variables[header.names[first]]

    def _blanked(self, variable: Variable) -> Bools:
        found = np.zeros(len(variable.values), dtype=bool)
        if not self._missing_values:
            return found
        values = variable.values.copy()
        for text, code in scale_anchors(variable).items():
            values[variable.answers.index(text)] = float(code)
        for item in self._missing_values:
            if span := span_of(item):
                found |= (span[0] <= values) & (values <= span[1])
            words = np.flatnonzero(np.isnan(variable.values))
            found[[at for at in words if fold(variable.answers[at]) == fold(item)]] = True
            for code, label in variable.value_labels.items():
                if fold(label) == fold(item) and not span and code in variable.answers:
                    found[variable.answers.index(code)] = True
        return found


def _missing_values(study: Study) -> Collection[str]:
    try:
        return split_codes(study.settings.missing_values or "")
    except CodeSyntaxError as error:
        raise InputError(study.fault("missing_values", str(error), "Close it.")) from None
