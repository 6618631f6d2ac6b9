"""Making one wave's rim weights."""

from collections.abc import Iterator

import numpy as np

from turas_pipeline.config.sheets.other_rows import margins_of_wave
from turas_pipeline.config.study import Study
from turas_pipeline.errors import Fault, InputError, Notice
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.rim_summary import RimSummary, RimTarget, RimWeighting
from turas_pipeline.survey.weighting.margins import TypedRim, code_cell, read_rims
from turas_stats._types import Bools, Floats
from turas_stats.weighting.raking import RakingError, RimWeights, rake_rims, target_faults


class WeightingError(InputError):
    """Sound data that cannot be weighted to these targets."""


def make_rim_weights(
    people: Respondents, wave: Wave, start: Floats, notices: list[Notice]
) -> RimWeighting:
    """Rake `people` from their `start` weights. Raises WeightingError, placed at a cell."""
    study, settings = people.study, people.study.settings
    where = f"In wave {wave.name}: " if wave.declared else ""
    if not (margins := margins_of_wave(study.margins, wave.name)):
        problem = f"{where}Weighting is rim, but Population_Margins has no targets."
        remedy = "Add a row there for each category, with its Target_Prop."
        raise WeightingError(study.fault("weighting", problem, remedy))
    try:
        typed = read_rims(people, margins, notices)
    except InputError as error:
        raise WeightingError(*error.faults) from None
    rims = [each.rim for each in typed]
    if errors := list(target_faults(rims)):
        raise WeightingError(*(_placed(study, typed, error, where) for error in errors))
    try:
        raked = rake_rims(rims, start, settings.min_weight_factor, settings.max_weight_factor)
    except RakingError as error:
        raise WeightingError(_placed(study, typed, error, where)) from None

    targets = tuple(target for each in typed for target in _targets(each, start, raked))
    summary = RimSummary(
        variables=tuple(rim.name for rim in rims),
        start_variable=wave.weight_variable,
        respondents=len(people),
        efficiency=raked.efficiency,
        min_weight=float(raked.weights.min()),
        max_weight=float(raked.weights.max()),
        min_factor=float(raked.factors.min()),
        max_factor=float(raked.factors.max()),
        lower_bound=settings.min_weight_factor,
        upper_bound=settings.max_weight_factor,
        at_min=int(raked.at_min.sum()),
        at_max=int(raked.at_max.sum()),
        blanks=int(np.any([rim.codes < 0 for rim in rims], axis=0).sum()),
        largest_gap=max(abs(each.after - each.target) for each in targets),
        targets=targets,
    )
    name = settings.respondent_id
    return RimWeighting(summary, raked, people.column(name) if name and people.has(name) else None)


def _placed(study: Study, typed: list[TypedRim], error: RakingError, where: str) -> Fault:
    problem = where + error.problem
    if error.bound:
        setting = f"{error.bound}_weight_factor"
        problem = f"{where}{setting.title()} is too tight. {error.problem}"
        return study.fault(setting, problem, error.remedy)
    rim, rows = typed[error.rim]
    row = rows[error.category]
    is_held = (rim.codes == error.category).any()
    return row.origin.fault("target_prop" if is_held else code_cell(row), problem, error.remedy)


def _targets(typed: TypedRim, start: Floats, raked: RimWeights) -> Iterator[RimTarget]:
    rim = typed.rim
    codes = np.add(rim.codes, 1, dtype=np.intp)

    def by_category(amounts: Floats | None = None, who: Bools | slice = slice(None)) -> Floats:
        return np.bincount(codes[who], amounts, len(rim.labels) + 1)[1:].astype(float)

    counts, before, after = by_category(), by_category(start), by_category(raked.weights)
    at_min, at_max = by_category(who=raked.at_min), by_category(who=raked.at_max)
    for at, row in enumerate(typed.rows):
        yield RimTarget(
            variable=row.variable,
            category_label=row.category_label,
            target=float(rim.targets[at] / rim.targets.sum()),
            respondents=int(counts[at]),
            unweighted=float(counts[at] / counts.sum()),
            before=float(before[at] / before.sum()),
            after=float(after[at] / after.sum()),
            at_min=int(at_min[at]),
            at_max=int(at_max[at]),
        )
