"""Each cell's prior: typed in the config, or taken from the baseline waves."""

from dataclasses import replace

import numpy as np

from turas_pipeline.analysis.cells.estimates import Measured, measure, row_key
from turas_pipeline.analysis.cells.hiding import hidden_cells
from turas_pipeline.analysis.cells.pairs import pair_columns
from turas_pipeline.analysis.cells.respelling import respelt
from turas_pipeline.config.settings import Settings
from turas_pipeline.errors import QuestionError
from turas_pipeline.statistics.cells import Priors
from turas_pipeline.survey.model import Banner, Survey
from turas_stats import Summary, pool

_FIELDS = ("value", "n", "sd", "promoters", "detractors")

# For each row's key, and each baseline wave that asked it: its banner and its estimates.
Earlier = dict[str, list[tuple[Banner, Summary]]]


def earlier_estimates(question_id: str, baselines: list[Survey], settings: Settings) -> Earlier:
    """Straight from the baselines' data, so that one wave's partition never waits for another."""
    earlier: Earlier = {}
    for survey in baselines:
        layout = pair_columns(survey.banner, settings)
        try:
            rows = survey.score(question_id)
        except QuestionError as error:
            raise QuestionError(f"Its prior comes from wave {survey.wave.name}. {error}") from None
        hidden = hidden_cells(rows, survey.banner, settings.hide_below)
        for scored, own in zip(rows, hidden, strict=True):
            measured = measure(
                survey, [scored], scored.scores[None], layout, settings.cluster_correction
            ).hiding(own[None], settings.hide_below)
            # A prior is shown beside its cell, so a hidden figure gives none.
            n = np.where(measured.hidden, np.nan, measured.summary.n / measured.stretch**2)
            value = np.where(np.isnan(n), np.nan, measured.summary.value)
            summary = replace(measured.summary, value=value, n=n)[0]
            earlier.setdefault(row_key(scored), []).append((survey.banner, summary))
    return earlier


def cell_priors(measured: Measured, banner: Banner, earlier: Earlier, settings: Settings) -> Priors:
    """A column that the baseline lacks takes the typed prior, if there is one."""
    shape = (len(measured.rows), len(banner.labels))
    mean, sd, n = (
        np.broadcast_to(measured.typed(name), shape)
        for name in ("prior_mean", "prior_sd", "prior_n")
    )
    typed = Priors(mean, sd, n, sd, np.zeros(shape, dtype=bool))
    baseline = _baseline(measured, banner, earlier)
    prior = measured.statistic.priors(typed, baseline, settings.prior_weight)
    used = prior.informed & measured.asks_for("run_credible")
    mean, sd, n, se = (
        np.where(used, part, np.nan) for part in (prior.mean, prior.sd, prior.n, prior.se)
    )
    return Priors(mean, sd, n, se, prior.from_baseline & used)


def _baseline(measured: Measured, banner: Banner, earlier: Earlier) -> Summary:
    waves = max(map(len, earlier.values()), default=1)
    parts = np.full((len(_FIELDS), len(measured.rows), len(banner.labels), waves), np.nan)
    here = {name: at for at, name in enumerate(zip(banner.groups, banner.labels, strict=True))}
    for row, scored in enumerate(measured.rows):
        if scored.row.prior_source != "previous_wave":
            continue
        for wave, (then, summary) in enumerate(earlier.get(row_key(scored), [])):
            names = list(zip(then.groups, then.labels, strict=True))
            new = respelt(names, here)
            for column, name in enumerate(names):
                if (at := here.get(new.get(name, name))) is not None:
                    parts[:, row, at, wave] = [getattr(summary, f)[column] for f in _FIELDS]
    return pool(Summary(measured.summary.statistic, *parts))
