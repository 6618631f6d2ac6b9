"""The score of each answer in an NPS."""

import numpy as np

from turas_pipeline.errors import Notice
from turas_pipeline.survey.questions.nps import SHIFT_ADVICE, starts_at_one
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import Selection, span_of, unknown_notices
from turas_stats._types import Bools, Floats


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
