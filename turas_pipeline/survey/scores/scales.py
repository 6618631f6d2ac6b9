"""The score of each answer in a mean or an NPS."""

import numpy as np

from turas_pipeline.errors import Notice, QuestionError
from turas_pipeline.readers.spelling import listing
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.questions.selection import Selection, span_of, unknown_notices
from turas_stats._types import Bools, Floats

_LARGEST = 1e18  # its square still fits the bootstrap's float32


def mean_scores(question: Question, used: Bools, file: str) -> Floats:
    """`used` marks the choices that occur in the base."""
    scores = question.values.copy()
    for at in np.flatnonzero(np.isnan(scores)):
        if (option := question.choices[at].option) and option.score is not None:
            scores[at] = option.score
    if question.variable.doubtful:
        raise QuestionError(
            f"{file}: {question.name} holds {question.variable.doubtful!r}, whose mark could be a "
            "decimal or a thousands separator. Set Data_Decimal."
        )
    if bad := listing(question.codes(used & ~(np.abs(scores) < _LARGEST))):
        raise QuestionError(
            f"{file}: {question.name} holds {bad}, which cannot be averaged. Add it to "
            "Exclude_Codes, correct the data, or give it an OptionValue in a structure file."
        )
    return scores


def nps_scores(
    question: Question,
    used: Bools,
    promoters: Selection,
    detractors: Selection,
    file: str,
    notices: list[Notice],
) -> Floats:
    name, values = question.name, question.values
    listed, numbers = promoters.chosen | detractors.chosen, values[~np.isnan(values)]
    seen = values[question.where(lambda choice: choice.occurs)]
    hint = "It has an 11 and no 0, so it is probably coded 1 to 11"
    from_one = 11 in seen and 0 not in seen and not listed[values == 11].any()
    if len(numbers):
        if bad := listing(question.codes(used & ~listed & ~np.isin(values, range(11)))):
            shift = f"{hint}: if so, set Promoter_Codes to 10,11 and Detractor_Codes to 1-7. "
            raise QuestionError(
                f"{file}: {name} holds {bad}, but an NPS takes the answers 0 to 10. "
                f"{shift if from_one else ''}Add an answer that is off the scale to Exclude_Codes."
            )
    elif used.any() and not listed.any():
        raise QuestionError(
            f"{file}: {name} holds {listing(question.codes(used))}, and none is in "
            "Promoter_Codes or Detractor_Codes. List the answers of each there."
        )
    if from_one:
        advice = "If so, set Promoter_Codes to 10,11 and Detractor_Codes to 1-7."
        notices.append(Notice("High", "NPS_Scale", f"{name}: {hint}.", advice))
    elif len(numbers) and numbers.max() <= 7 and not promoters.chosen.any():
        message = f"No answer to {name} is high enough for a promoter."
        notices.append(Notice("Medium", "NPS_Scale", message, "Check that its scale is 0 to 10."))
    for cell, found in ("Promoter_Codes", promoters), ("Detractor_Codes", detractors):
        odd = [item for item in found.unknown if not (len(numbers) and _on_scale(item))]
        notices += unknown_notices(question, odd, cell)
    return promoters.chosen.astype(float) - detractors.chosen


def _on_scale(item: str) -> bool:
    return bool((span := span_of(item)) and span[0] >= 0 and span[1] <= 10)
