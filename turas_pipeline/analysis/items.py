"""Compare_Items: a grid's items, or one question's answers, tested against each other on Total."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from turas_pipeline.analysis import tables
from turas_pipeline.analysis.cells.estimates import row_alpha, row_key
from turas_pipeline.analysis.cells.hiding import HIDDEN, blanked
from turas_pipeline.analysis.column_tests.outcomes import (
    BELOW_MINIMUM,
    EMPTY_BASE,
    FIXED,
    Outcomes,
    minimum_base,
)
from turas_pipeline.analysis.records import ColumnLists, QuestionResult, split_rows
from turas_pipeline.analysis.warnings import texts
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import QuestionRow, Study
from turas_pipeline.statistics import statistic_named
from turas_pipeline.survey.model import ScoredRow, Survey
from turas_stats import related_items

MOST_ITEMS = 50


def compare_items(rows: list[ScoredRow], study: Study, survey: Survey) -> Iterator[QuestionResult]:
    """The item tests of each config row that `rows`, all of one Question_ID, come from."""
    for position, run in groupby(rows, key=lambda scored: scored.position):
        scored = list(run)
        name, in_grid = scored[0].row.question_id, bool(scored[0].grid)
        typed = study.questions[name][position]
        if not (in_grid if typed.compare_items is None else typed.compare_items):
            continue
        items = _items(scored, typed)
        if len(items) > MOST_ITEMS:
            words = {"count": len(items), "most": MOST_ITEMS}
            yield QuestionResult(notices=[texts.TOO_MANY_ITEMS.notice(words, question_id=name)])
        elif len(items) > 1:
            yield QuestionResult(item_tests=_tests(items, typed, survey, study.settings))
        elif typed.compare_items:
            yield QuestionResult(notices=[texts.NO_ITEMS.notice(question_id=name)])


def _items(rows: list[ScoredRow], typed: QuestionRow) -> list[ScoredRow]:
    answers = [scored for scored in rows if scored.is_answer]
    if not rows[0].grid:
        return answers
    one_figure_each = not answers and typed.categories.strip() != "*"
    return rows if one_figure_each and statistic_named(typed.statistic_type).is_average else []


def _label(scored: ScoredRow, typed: QuestionRow) -> str:
    if scored.grid:
        return scored.item_label or scored.question_id
    return scored.row.description.removeprefix(f"{typed.description}: ")


def _tests(
    items: list[ScoredRow], typed: QuestionRow, survey: Survey, settings: Settings
) -> ColumnLists:
    statistic, alpha = statistic_named(typed.statistic_type), row_alpha(typed, settings)
    scores = np.stack([scored.scores for scored in items])
    answered = (~np.isnan(scores)).astype(float)
    both = (answered @ answered.T).astype(int)
    too_few_to_show = (both.diagonal() > 0) & (both.diagonal() < settings.hide_below)
    base, other = np.triu_indices(len(items), 1)

    related = related_items(
        scores, survey.weights, statistic.kind.name, survey.design, settings.cluster_correction
    )
    summary = related.design_summary if survey.design else related.summary
    a, b = summary[other], summary[base]
    outcomes = Outcomes.blank(a, b)
    outcomes.take_related(related.compare(other, base, settings.confidence_level), np.array(True))
    too_small = np.minimum(a.n, b.n) < minimum_base(statistic, settings)
    calibration, total = survey.design and survey.design.calibration, survey.banner.members[0]
    fixed = np.array([bool(calibration and calibration.fixes(own, total)) for own in scores])
    outcomes.rule_out(
        {
            EMPTY_BASE: np.isnan(a.value + b.value),
            BELOW_MINIMUM: too_small,
            FIXED: fixed[base] & fixed[other],
        }
    )
    hidden = too_few_to_show[base] | too_few_to_show[other]
    figures = blanked(outcomes.columns(a, b, b.value, 1, alpha, settings), hidden, kept=())

    keys = np.array([row_key(scored) for scored in items], dtype=object)
    labels = np.array([_label(scored, typed) for scored in items], dtype=object)
    table = figures | {
        "untested": np.where(hidden, HIDDEN, figures["untested"]),
        "question_id": typed.question_id,
        "position": items[0].position,
        "description": typed.description,
        "statistic": statistic.name,
        "significance_level": alpha,
        "base_row_key": keys[base],
        "row_key": keys[other],
        "base_item": labels[base],
        "comparison_item": labels[other],
        "both_n": both[base, other],
    }
    return split_rows(table, tables.ITEM_TESTS, (1, len(base)))[0]
