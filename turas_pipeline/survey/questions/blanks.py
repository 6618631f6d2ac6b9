"""A blank that the questionnaire lists as an answer, as where nothing ticked means none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from turas_pipeline.config.study import Option, QuestionInfo
from turas_pipeline.readers.spelling import fold
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.questions.choices import Choice, Choices, Part
from turas_pipeline.survey.questions.question import Question

BLANK = "(blank)"


def blank_option(info: QuestionInfo | None) -> Option | None:
    options = info.options if info else ()
    return next((option for option in options if fold(option.text) == BLANK), None)


def with_blanks_answered(variable: Variable) -> Variable:
    is_blank = variable.codes < 0
    if not is_blank.any():
        return variable
    return replace(
        variable,
        codes=np.where(is_blank, np.int32(len(variable.values)), variable.codes),
        texts=pa.concat_arrays([variable.texts, pa.array([BLANK])]),
        values=np.append(variable.values, np.nan),
        counts=np.append(variable.counts, is_blank.sum()),
        missing=np.append(variable.missing, False),
    )


def with_none_ticked(question: Question, columns: Sequence[Variable], option: Option) -> Question:
    """One more column, which those with no cell in any of the others have ticked."""
    has_none = np.all([variable.codes < 0 for variable in columns], axis=0)
    codes, counts = np.where(has_none, 0, -1).astype(np.int8), np.array([has_none.sum()])
    column = Variable(
        BLANK, codes, pa.array([BLANK]), np.array([np.nan]), counts, np.array([False])
    )
    choices, at = list(question.choices.listed), question.find(BLANK)
    if at is None:
        at = len(choices)
        choices.append(Choice(BLANK, BLANK, labels=(option.display or BLANK,), option=option))
    choices[at].occurs = bool(has_none.any())
    part = Part(column, np.array([0]), np.array([at]))
    return replace(question, choices=Choices(choices), parts=[*question.parts, part])
