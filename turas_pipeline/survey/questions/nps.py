"""Who is a promoter or a detractor, and whether a scale is the NPS's own."""

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import Selection, select
from turas_stats._types import Ints

NPS_POINTS = range(11)
_PROMOTERS, _DETRACTORS = (9, 10), range(7)
_FEWEST_ELEVENS = 0.05  # of the answers; the top of a scale gets more than this
SHIFT_ADVICE = (
    "If the questionnaire confirms this, set Promoter_Codes to 10,11 and Detractor_Codes to 1-7."
)


def nps_classes(question: Question, row: QuestionRow) -> tuple[Selection, Selection]:
    """The promoters and the detractors. The usual 9,10 and 0 to 6 go by the answers' scores."""
    classes = [select(question, row, cell) for cell in row.statistic.code_cells]
    is_rescored = not np.array_equal(question.scores, question.values, equal_nan=True)
    is_usual = all(
        getattr(row, cell).replace(" ", "") in (typed, "0-6")
        for cell, typed in row.statistic.default_cells.items()
    )
    if is_rescored and is_usual:
        by_score = [np.isin(question.scores, points) for points in (_PROMOTERS, _DETRACTORS)]
        classes = [Selection(chosen, chosen) for chosen in by_score]
    return classes[0], classes[1]


def starts_at_one(question: Question, counts: Ints) -> bool:
    """Whether the answers run from 1 to 11. A stray 11, or one labelled Blank, is no sign."""
    scores = question.scores
    zeros, tens, elevens = (counts[scores == point].sum() for point in (0, 10, 11))
    if zeros or not elevens:
        return False
    top = question.choices[int((scores == 11).argmax())]
    if top.labels:
        return "10" in top.title or words.pole(top.title) > 0
    return bool(elevens >= max(_FEWEST_ELEVENS * counts.sum(), tens / 2))
