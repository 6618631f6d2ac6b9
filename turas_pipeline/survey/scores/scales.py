"""The score of each answer in an NPS."""

import numpy as np

from turas_pipeline import words
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.errors import Notice
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import Selection, select, span_of, unknown_notices
from turas_stats._types import Bools, Floats, Ints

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


def nps_scores(
    question: Question,
    used: Bools,
    promoters: Selection,
    detractors: Selection,
    file: str,
    notices: list[Notice],
) -> Floats:
    """`used` marks the choices that occur in the base; `file` is the data's, for the warnings."""
    name, scores = question.name, question.scores
    listed, numbers = promoters.chosen | detractors.chosen, scores[~np.isnan(scores)]
    if starts_at_one(question, question.counts()) and not listed[scores == 11].any():
        message = f"{name} has many 11s and no 0 in {file}, so it is probably coded 1 to 11."
        notices.append(Notice("High", "NPS_Scale", message, SHIFT_ADVICE))
    elif used.any() and len(numbers) and numbers.max() <= 7 and not promoters.chosen.any():
        message = f"No answer to {name} is high enough for a promoter."
        notices.append(Notice("Medium", "NPS_Scale", message, "Check that its scale is 0 to 10."))
    for cell, found in ("Promoter_Codes", promoters), ("Detractor_Codes", detractors):
        odd = [item for item in found.unknown if not (len(numbers) and _on_scale(item))]
        notices += unknown_notices(question, odd, cell)
    return promoters.chosen.astype(float) - detractors.chosen


def _on_scale(item: str) -> bool:
    return bool((span := span_of(item)) and span[0] >= 0 and span[1] <= 10)
