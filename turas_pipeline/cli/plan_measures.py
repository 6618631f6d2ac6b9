"""What `turas plan` plans for: one typed measure, or each cell of a study's latest wave."""

from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import click
import numpy as np

from turas_pipeline.errors import QuestionError, suggest
from turas_stats import Baseline
from turas_stats._types import Floats


@dataclass(frozen=True)
class Measure:
    """One row in its banner columns. `incidence` is each base's share of all interviews."""

    baseline: Baseline
    incidence: Floats
    direction: str
    question: str = ""
    description: str = ""
    columns: tuple[tuple[str, str], ...] = (("", ""),)

    @property
    def statistic(self) -> str:
        return self.baseline.per_respondent.statistic


@dataclass(frozen=True)
class Brief:
    """`source` names the wave or file that the measures came from; it is empty for a typed one."""

    measures: list[Measure]
    source: str = ""
    left_out: tuple[str, ...] = ()  # the kinds of row that cannot be planned for, such as medians
    n: int | None = None
    margin: float | None = None
    change: float | None = None
    threshold: float | None = None
    confidence: float = 0.95
    alpha: float = 0.05
    power: float = 0.8
    method: str = "two_sample"

    @property
    def approach(self) -> str:
        if self.margin is not None:
            return "precision"
        if self.change is not None:
            return "power" if self.n else "confidence_first"
        return "sample_size_first" if self.threshold is None else "threshold_first"


def typed_measure(given: dict[str, Any]) -> Brief:
    design = (given.get("baseline_n"), given.get("deff", 1))
    if "mean" in given:
        baseline = Baseline.mean([given["mean"]], given["sd"], *design)
    elif "promoters" in given:
        baseline = Baseline.nps([given["promoters"]], given["detractors"], *design)
    else:
        baseline = Baseline.proportion([given.get("proportion", 0.5)], *design)
    return _brief([Measure(baseline, np.ones(1), given.get("direction", "drop"))], given)


def study_measures(given: dict[str, Any]) -> Brief:
    # A typed plan should not wait for the config and data readers to load.
    from turas_pipeline.analysis.cells.estimates import measure
    from turas_pipeline.analysis.cells.pairs import pair_columns
    from turas_pipeline.config.loader import load_study
    from turas_pipeline.statistics import statistic_named
    from turas_pipeline.survey.loader import load_survey
    from turas_pipeline.survey.waves import find_waves

    study = load_study(Path(given["config"]))
    question_ids = _chosen(given.get("question", ()), list(study.questions))
    wave = find_waves(study)[-1]
    survey, settings = load_survey(study, wave), study.settings
    untested = {"compare_to_total": False, "compare_within_group": False}
    layout = pair_columns(survey.banner, settings.model_copy(update=untested))
    columns = tuple(zip(survey.banner.groups, survey.banner.labels, strict=True))
    measures, left_out = [], set()
    for question_id in question_ids:
        try:
            rows = survey.score(question_id)
        except QuestionError as error:
            raise QuestionError(f"{question_id}: {error} Or plan for others: --question.") from None
        for scored in rows:
            row = scored.row
            if given.get("statistic", row.statistic_type) != row.statistic_type:
                continue
            if not (statistic := statistic_named(row.statistic_type)).is_average:
                left_out.add(statistic.plural)
                continue
            cells = measure(survey, [scored], scored.scores[None], layout)
            summary, count = cells.summary[0], cells.moments.count[0]
            base = np.where(count > 0, count, np.nan)
            direction = given.get("direction") or row.regression_check or "drop"
            item = (scored.item_label or scored.question_id) if scored.grid else ""
            description = ": ".join(filter(None, [item, row.description or row.categories]))
            baseline, incidence = (
                Baseline.of(summary, base, base / summary.n),
                base / len(survey.weights),
            )
            measures.append(
                Measure(baseline, incidence, direction, question_id, description, columns)
            )
    if left_out and not measures:
        kinds = " and ".join(sorted(left_out))
        raise click.UsageError(f"There is no plan for {kinds}. Choose a share, a mean or an NPS.")
    if not measures:
        raise click.UsageError("The latest wave has no row of that kind. Widen the choice.")
    defaults: dict[str, Any] = {
        "source": f"wave {wave.name}" if wave.declared else wave.data_file.name,
        "left_out": tuple(sorted(left_out)),
        "confidence": settings.confidence_level,
        "alpha": settings.significance_level,
        "method": settings.regression_method,
        "n": None if given.keys() & {"margin", "change"} else len(survey.weights),
    }
    return _brief(measures, defaults | given)


def _chosen(wanted: tuple[str, ...], known: list[str]) -> list[str]:
    by_folded = {name.casefold(): name for name in known}
    chosen = [name if name in known else by_folded.get(name.casefold(), name) for name in wanted]
    for name in chosen:
        if name not in known:
            hint = suggest(name, known) or "Use a Question_ID of its Question_Analysis sheet."
            raise click.UsageError(f"The config has no question {name!r}. {hint}")
    return list(dict.fromkeys(chosen)) or known


def _brief(measures: list[Measure], given: dict[str, Any]) -> Brief:
    return Brief(measures, **{f.name: given[f.name] for f in fields(Brief) if f.name in given})
