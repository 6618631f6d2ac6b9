"""Finding a study's waves."""

import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from math import isnan
from pathlib import Path

from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice, suggest
from turas_pipeline.readers.dates import in_wave_order, shows_order
from turas_pipeline.readers.files import check_exists, read_data
from turas_pipeline.readers.spelling import fold, listing
from turas_pipeline.survey.derivations import Definitions
from turas_pipeline.survey.derived.variables import add_derived, lacking_sources
from turas_pipeline.survey.filters import apply_filter
from turas_pipeline.survey.limits import MAX_WAVES
from turas_pipeline.survey.model import ONLY_WAVE, Wave
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.respondents import Names, Respondents
from turas_pipeline.survey.uses import setting_filter_uses, setting_row, study_names
from turas_stats._types import Bools

_PLACEHOLDER = re.compile(r"\{wave\}", re.IGNORECASE)
_COPY_WORD = r"(?:copy|kopie|copie|copia|cópia|kopia|kopi|backup|bak)"
_COPY_MARK = re.compile(
    rf"^{_COPY_WORD} (?:of|von|de|van|di) "
    rf"|(?:[ _.–-]+{_COPY_WORD}(?: ?\(?\d+\)?)?)+$"
    rf"| ?\((?:\d{{1,2}}|[^()]*{_COPY_WORD}[^()]*)\)$|[ _.-]+old$",
    re.IGNORECASE,
)


def find_waves(study: Study) -> list[Wave]:
    """The waves, earliest first."""
    waves = declared_waves(study)
    check_baseline(study, waves)
    return waves


def check_baseline(study: Study, waves: list[Wave]) -> None:
    names, baseline = [wave.name for wave in waves], study.settings.baseline_wave
    if baseline and baseline not in names:
        remedy = suggest(baseline, names) or f"The waves are {listing(names, 10)}."
        if not waves[0].declared:
            remedy = "Clear it, or declare the study's waves."
        problem = f"Baseline_Wave is {baseline!r}, but there is no such wave."
        raise InputError(study.fault("baseline_wave", problem, remedy))


def declared_waves(study: Study) -> list[Wave]:
    weight, pattern = study.weight_variable, study.paths.data_file
    if study.waves:
        check_exists(*(row.data_file for row in study.waves))
        return [Wave(row.wave, row.data_file, row.weight_variable or weight) for row in study.waves]
    assert pattern, "a config without a Waves sheet names a data file"
    if variable := splitting_variable(study):
        return [Wave(name, pattern, weight) for name in _stacked_waves(study, variable)[0]]
    if _PLACEHOLDER.search(str(pattern)):
        files = _wave_files(study, pattern)
        files = {name: path for name, path in files.items() if not _original(name, files)}
        return [Wave(name, files[name], weight) for name in in_wave_order(list(files))]
    check_exists(pattern)
    return [Wave(ONLY_WAVE, pattern, weight, declared=False)]


def wave_notices(study: Study, waves: list[Wave] | None = None) -> list[Notice]:
    """The files that were left out as copies, and a doubt about the waves' order."""
    pattern, notices = study.paths.data_file, []
    if study.waves or not pattern:
        return []
    names = [wave.name for wave in (declared_waves(study) if waves is None else waves)]
    if by_file := _PLACEHOLDER.search(str(pattern)):
        files = _wave_files(study, pattern)
        for name, path in sorted(files.items()):
            if original := _original(name, files):
                message = (
                    f"{path.name} is named as a copy of the wave {original}, and was left out."
                )
                advice = "If it is a wave of its own, rename it or list the waves on a Waves sheet."
                notices.append(Notice("Medium", "Wave_Copy", message, advice))
    variable = splitting_variable(study)
    if not (
        shows_order(names) or (variable and _has_ordered_codes(_stacked_waves(study, variable)[1]))
    ):
        message = (
            f"The waves' names show no order, so they were taken as {listing(names, 10)}, from the "
            "earliest to the latest. If that is wrong, a rise is told as a fall."
        )
        where = "on a Waves sheet" if by_file else "with a DisplayOrder on the Options sheet"
        notices.append(Notice("High", "Wave_Order", message, f"List the waves in order {where}."))
    return notices


def _original(name: str, names: Collection[str]) -> str:
    """The wave that a name such as `Q4 - Copy` or `Q4 (2)` is a copy of, or an empty string."""
    bare = _COPY_MARK.sub("", name)
    if bare == name or not bare:
        return ""
    known = next((other for other in names if fold(other) == fold(bare)), "")
    # A browser's (1) is a copy only beside its original; the word copy says so by itself.
    is_worded = bool(re.search(_COPY_WORD, name, re.IGNORECASE)) and len(names) > 1
    return known or (bare if is_worded and re.search(r"\d", bare) else "")


def _stacked_waves(study: Study, variable: str) -> tuple[list[str], Question]:
    """The waves of one file, but for those that Study_Filter removes whole."""
    names, path = Names(study, ""), study.paths.data_file
    assert path
    used = [variable, *(use.name for use in setting_filter_uses(study, "study_filter"))]
    wanted = names.wanted(Definitions(study).with_sources(used))
    table = read_data(path, study.settings, wanted, names.wanted(study_names(study)))
    people = Respondents(names, table)
    add_derived(people, people.definitions, [variable], [])
    if not (people.is_derived(variable) or table.header.positions(variable)):
        lacking = lacking_sources(people, people.definitions, variable)
        name = lacking[0].name if lacking else variable
        remedy = suggest(name, table.header.names) or "Check the name."
        problem = f"{path.name} has no variable {name!r}."
        raise InputError(study.fault("wave_variable", problem, remedy))
    if count := people.count_if_open(variable):
        raise _no_waves(study, variable, count)
    question = people.question(variable)
    waves, sizes = wave_positions(study, question), question.counts(_in_study(people, used))
    return [name for name, at in waves.items() if sizes[at]] or list(waves), question


def _in_study(people: Respondents, used: list[str]) -> Bools | None:
    """Those who pass Study_Filter. Loading a wave reports what is wrong with it."""
    study, text = people.study, people.study.settings.study_filter
    with suppress(InputError):
        add_derived(people, people.definitions, used, [])
        if text and all(map(people.has, used)):
            return apply_filter(people, text, setting_row(study, "study_filter"), "study_filter")[0]
    return None


def _has_ordered_codes(question: Question) -> bool:
    """Whether every wave's code or DisplayOrder gives the order that its label may not."""
    waves = [choice for choice in question.choices if choice.occurs and not choice.missing]
    by_code = not any(isnan(choice.value) for choice in waves)
    return by_code or all(choice.option and choice.option.order is not None for choice in waves)


def splitting_variable(study: Study) -> str | None:
    """Wave_Variable, when it is what declares the waves."""
    by_file = study.waves or _PLACEHOLDER.search(str(study.paths.data_file))
    return None if by_file else study.settings.wave_variable


def wave_positions(study: Study, question: Question) -> dict[str, int]:
    """Each wave's name and its choice. Numeric codes give the order, whatever their labels."""
    choices = question.choices
    found = [at for at in question.in_order() if choices[at].occurs and not choices[at].missing]
    if not 0 < len(found) <= MAX_WAVES:
        raise _no_waves(study, question.name, len(found))
    named = {question.title(at): at for at in found}
    if _has_ordered_codes(question):
        return named
    return {name: named[name] for name in in_wave_order(list(named))}


def _no_waves(study: Study, variable: str, values: int) -> InputError:
    problem = f"{variable} has {values:,} different values."
    remedy = f"Name a variable that holds each respondent's wave; the limit is {MAX_WAVES:,}."
    return InputError(study.fault("wave_variable", problem, remedy))


def _wave_files(study: Study, pattern: Path) -> dict[str, Path]:
    depth = next(at for at, part in enumerate(pattern.parts) if _PLACEHOLDER.search(part))
    root, parts = Path(*pattern.parts[:depth]), pattern.parts[depth:]
    matcher = _matcher(Path(*parts))
    found = [
        (match["wave"], path)
        for path in root.glob("/".join("*" * len(parts)))
        if (match := matcher.fullmatch(str(relative := path.relative_to(root))))
        and not any(part.startswith(("~$", ".")) for part in relative.parts)
        and path.is_file()
        and not _is_ours(study, path, pattern)
    ]
    if not found:
        problem = f"No file in {root} matches {'/'.join(parts)}."
        raise InputError(
            study.fault("data_file", problem, "Put a wave's file there, or mend the name.")
        )
    if twice := [name for name, n in Counter(fold(name) for name, _ in found).items() if n > 1]:
        problem = f"More than one file is the wave {listing(twice)}."
        raise InputError(Fault(pattern.name, "", problem, "Remove or rename one."))
    return dict(found)


def _matcher(pattern: Path) -> re.Pattern[str]:
    first, *rest = map(re.escape, _PLACEHOLDER.split(str(pattern)))
    return re.compile(first + r"(?P<wave>[^/\\]+)" + "(?P=wave)".join(rest), re.IGNORECASE)


def _is_ours(study: Study, path: Path, pattern: Path) -> bool:
    """The config's own workbooks, and reports or audit packs written beside the data.

    A file that fits both the data's name and an output's belongs to the more specific one.
    """
    paths = study.paths
    if path in (paths.config_file, paths.survey_structure_file, paths.crosstab_config_file):
        return True
    weights = paths.output_file.with_suffix(".csv")
    for output in filter(None, (paths.output_file, paths.html_output_file, weights)):
        if output == weights and not path.name.endswith("_weights.csv"):
            continue
        stem = _PLACEHOLDER.split(str(output.with_suffix("")))
        own = ".+".join(map(re.escape, stem)) + r"(_[^/\\]+)?" + re.escape(output.suffix)
        is_specific = len("".join(stem)) >= len(_PLACEHOLDER.sub("", str(pattern.with_suffix(""))))
        if path == output or (is_specific and re.fullmatch(own, str(path), re.IGNORECASE)):
            return True
    return False
