"""What the reports need to know of a question, whether or not the questionnaire says it."""

from turas_pipeline import words
from turas_pipeline.config.study import QuestionInfo
from turas_pipeline.statistics import Scoring
from turas_pipeline.survey.questions.question import Question
from turas_stats._types import Bools

_ORDERED_TYPES = ("likert", "rating", "nps", "numeric", "allocation")
_MOST_SCALE_POINTS = 11
_MOST_STEPS = 30


def variable_type(question: Question, info: QuestionInfo | None, scorings: set[Scoring]) -> str:
    """`scorings` are those of all the question's rows."""
    if question.multi:
        return "multi_mention"
    if info and info.variable_type not in ("", "multi_mention", "grid", "ranking"):
        return info.variable_type
    if Scoring.CLASSES in scorings:
        return "nps"
    if Scoring.VALUE not in scorings:
        return "numeric" if question.bands else "single_response"
    points = question.scores[~question.no_answer]
    is_described = question.where(lambda choice: bool(choice.labels or choice.option)).any()
    is_short = ((points >= 0) & (points < _MOST_SCALE_POINTS) & (points % 1 == 0)).all()
    is_scale = len(points) <= _MOST_SCALE_POINTS and (is_described or is_short)
    return "rating" if is_scale and not question.bands else "numeric"


def is_ordered(question: Question, info: QuestionInfo | None, kind: str) -> bool:
    """Whether sorting the answers by size would break an order that they have."""
    if kind in _ORDERED_TYPES or question.bands:
        return True
    choices = question.choices.listed
    if any(choice.option and choice.option.order is not None for choice in choices):
        return True
    if question.multi:
        return False
    if question.variable.measure == "ordinal" or (info and info.better):
        return True
    proper = ~question.no_answer & ~question.meaning("other")
    if question.where(lambda choice: not choice.labels and choice.value == choice.value)[
        proper
    ].any():
        return True  # bare numbers, or a scale that is labelled at its ends
    return proper.sum() <= _MOST_STEPS and words.in_order(list(question.titles(proper))) is not None


def residuals(question: Question) -> tuple[Bools, Bools]:
    """The choices that stay last in a sorted list, and those among them that are no answer."""
    worded = question.meaning(*words.NON_ANSWERS) & question.unscored
    non_answers = question.out_of_index | question.nulls | worded
    return non_answers | question.meaning("other", "none"), non_answers
