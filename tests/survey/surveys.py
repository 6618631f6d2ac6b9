"""Tiny synthetic surveys, loaded without a config workbook."""

from dataclasses import replace

import numpy as np
import pytest

from tests.builders import write_study
from turas_pipeline.config.loader import read_study
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import FilePaths, Option, QuestionInfo, QuestionRow, Study
from turas_pipeline.errors import InputError
from turas_pipeline.readers.files import read_data
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.waves import find_waves


def share(name="Q", categories="1", **cells):
    return QuestionRow(
        question_id=name, statistic_type="proportion", categories=categories, **cells
    )


def mean(name="Q", **cells):
    return QuestionRow(question_id=name, statistic_type="mean", **cells)


def nps(name="Q", **cells):
    cells = {"promoter_codes": "9,10", "detractor_codes": "0,1,2,3,4,5,6", **cells}
    return QuestionRow(question_id=name, statistic_type="nps", **cells)


def structure(*options, name="Q", **about):
    """Each option is its text, or its text and a dict of its other cells."""
    pairs = [(option, {}) if isinstance(option, str) else option for option in options]
    made = tuple(Option(**{"column": name, "text": text, **cells}) for text, cells in pairs)
    return {name: QuestionInfo(name, options=made, **about)}


def table(**columns):
    """CSV text with an id column; None is a blank."""
    rows = enumerate(zip(*columns.values(), strict=True), 1)
    lines = [["id", *columns], *([number, *cells] for number, cells in rows)]
    return "".join(",".join(map(_quoted, line)) + "\n" for line in lines)


def _quoted(cell):
    text = "" if cell is None else str(cell)
    return f'"{text}"' if "," in text or "\n" in text else text


def save(folder, data, name="data.csv"):
    """`data` is text, bytes, or a path that is written already."""
    if not isinstance(data, str | bytes):
        return data
    (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder / name


def study_of(path, *rows, settings=None, **parts):
    paths = FilePaths(path.parent / "config.xlsx", path.parent / "out" / "results.xlsx", path)
    study = Study(paths, Settings(**(settings or {})), rows or (share(),))
    return replace(
        study, **{key: tuple(v) if isinstance(v, list) else v for key, v in parts.items()}
    )


def load(folder, data, *rows, **parts):
    study = study_of(save(folder, data), *rows, **parts)
    return load_survey(study, find_waves(study)[0])


def typed_config(folder, data, *rows, settings=None, paths=None, **sheets):
    """A config workbook over the data, as a user would type it."""
    paths = {"Data_File": save(folder, data).name, **(paths or {})}
    return write_study(folder, None, list(rows), settings, paths, **sheets)


def typed(folder, data, *rows, **parts):
    """The last wave of such a config."""
    study, faults = read_study(typed_config(folder, data, *rows, **parts), None, None)
    assert not faults, faults
    return load_survey(study, find_waves(study)[-1])


def results(survey, name="Q"):
    """The base and the estimate of each of a question's rows, by its item and its description."""
    return {
        " / ".join(filter(None, (row.item_label, row.row.description))): figures(row)
        for row in survey.score(name)
    }


def warned(survey, name="Q"):
    """What is said of the wave and of this question."""
    return "\n".join(filter(None, map(said, (survey, *survey.score(name)))))


def repeated(*pairs):
    """("a", 2), ("b", 1) is a, a, b."""
    return [answer for answer, count in pairs for _ in range(count)]


def scored(folder, data, row, **parts):
    return load(folder, data, row, **parts).score(row.question_id)[0]


def figures(row):
    """The base and the unweighted estimate."""
    inside = row.scores[~np.isnan(row.scores)]
    return len(inside), pytest.approx(inside.mean())


def refusal(folder, data, *rows, **parts):
    with pytest.raises(InputError) as caught:
        load(folder, data, *rows, **parts)
    return str(caught.value)


def read(folder, data, name="data.csv", **settings):
    return read_data(save(folder, data, name), Settings(**settings))


def cells(found):
    """Each variable's answers by respondent: a number, else text, else None."""
    return {
        name: [
            None if code < 0 else v.answers[code] if np.isnan(v.values[code]) else v.values[code]
            for code in v.codes
        ]
        for name, v in found.variables.items()
    }


def said(holder):
    return "\n".join(f"{n.severity}: {n.message} {n.recommendation}" for n in holder.notices)


def columns(survey):
    """Each banner column but Total, with the positions of its members."""
    banner = survey.banner
    found = zip(banner.labels[1:], banner.members[1:], strict=True)
    return [(label, np.flatnonzero(members).tolist()) for label, members in found]
