"""What the questionnaire and the file's labels say that a variable's answers can be."""

from collections.abc import Iterator

import numpy as np

from turas_pipeline.errors import Notice
from turas_pipeline.readers.spelling import listing
from turas_pipeline.survey.questions.misreadings import OFF_SCALE
from turas_pipeline.survey.questions.question import Question
from turas_pipeline.survey.validation.checking import AnswerColumn, SchemaRule
from turas_stats._types import Bools, Ints

_MOSTLY_LISTED = 0.8  # of the base; with fewer, the options only label some of the answers
_MOST_ANCHORS = 3  # labels of a scale that has them only at its ends and its middle
_MOSTLY_ON_SCALE = 0.9  # of the base; with fewer, the labels are not those of its ends


def answer_column(question: Question) -> AnswerColumn:
    """A question's column of the schema, still without rules."""
    kind = "text" if np.isnan(question.scores).all() else "number"
    is_coded = question.multi or question.variable.value_labels
    return AnswerColumn(question.name, "codes" if is_coded else kind, question.scores)


def grouping_column(question: Question) -> AnswerColumn:
    """The column of a variable that only sorts respondents into groups."""
    column = answer_column(question)
    if not (question.bands or question.by_column or question.derived):
        column.rules += code_rules(question, question.counts() * ~question.missing)
    return column


def with_labels(question: Question, chosen: Bools) -> str:
    choices = (question.choices[at] for at in np.flatnonzero(chosen))
    return listing(f"{c.code} ({c.title})" if c.labels else c.code for c in choices)


def described_choices(question: Question) -> Bools:
    """The choices that the questionnaire or the file's value labels know."""
    is_labelled = any(part.variable.value_labels for part in question.parts)
    return question.where(lambda c: bool(c.option or (is_labelled and c.labels)))


def scale_ends(question: Question, counts: Ints) -> tuple[float, float] | None:
    """The lowest and highest described score, if nearly all answers lie between them."""
    if not (described := described_choices(question)).any():
        return None
    scores = question.scores
    is_point = described & ~question.no_answer & ~question.meaning(*OFF_SCALE) & ~np.isnan(scores)
    if is_point.sum() < 2:
        return None
    low, high = float(scores[is_point].min()), float(scores[is_point].max())
    inside = counts[(low <= scores) & (scores <= high)].sum()
    return (low, high) if inside >= _MOSTLY_ON_SCALE * counts.sum() else None


def code_rules(question: Question, counts: Ints) -> Iterator[SchemaRule]:
    """Where options or labels list the answers. Bare points between labelled ends are known."""
    described = described_choices(question)
    if not described.any() or counts[described].sum() < _MOSTLY_LISTED * counts.sum():
        return
    known = described | question.nulls | question.where(lambda c: bool(c.unticked or c.labels))
    known |= question.values < 0  # a rule of their own
    points = question.values[described & ~question.no_answer & ~np.isnan(question.values)]
    if 0 < len(points) <= _MOST_ANCHORS and np.ptp(points) > len(points):
        known |= (points.min() < question.values) & (question.values < points.max())

    def explain(failing: Bools) -> Notice:
        message = (
            f"{question.name} holds {with_labels(question, failing)}, which has no option or label."
        )
        advice = "It counts as an answer. Add it to the Options sheet, or correct the data."
        return Notice(
            "Medium", "Unlisted_Answer", message, advice, value=int(counts[failing].sum())
        )

    yield SchemaRule("is a listed answer", "warning", lambda _: known, counts, explain)
