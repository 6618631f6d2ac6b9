"""Weights, strata, clusters and the order of fieldwork."""

from collections.abc import Mapping
from itertools import islice

import numpy as np
import pandas as pd

from turas_pipeline.errors import Fault, InputError, Notice, Severity
from turas_pipeline.readers.dates import AmbiguousDatesError, date_numbers
from turas_pipeline.readers.spelling import EXACT_BELOW, code_key, listing
from turas_pipeline.readers.table import Variable
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.schema import CLUSTER, FPC, STRATUM
from turas_stats._types import Floats, Ints
from turas_stats.estimation.design import SampleDesign


def keep_weighted(people: Respondents, variable: Variable, notices: list[Notice]) -> Floats:
    """Leave out those whose weight is zero or blank, and return the others' weights."""
    weights = variable.spread(variable.values, np.nan)
    kept, place = weights > 0, f"column {variable.name}"
    if not kept.any():
        problem = "No respondent has a weight above zero."
        raise InputError(Fault(people.file, place, problem, "Check Weight_Variable."))
    if not 1e-30 < weights[kept].max() < 1e30:
        problem = "The weights are too large or too small to compute with."
        raise InputError(Fault(people.file, place, problem, "Scale them to an average of 1."))
    if not kept.all():
        blank = int(np.isnan(weights).sum())
        left_out = int((~kept).sum())
        message = (
            f"{left_out:,} of {len(kept):,} respondents were left out for their weight: "
            f"{left_out - blank:,} zero and {blank:,} blank."
        )
        advice = f"Check that {variable.name} is meant to leave them out."
        severity: Severity = "High" if left_out > 0.05 * len(kept) else "Medium"
        notices.append(Notice(severity, "Weights_Left_Out", message, advice, value=left_out))
    people.keep(kept)
    return weights[kept]


def build_design(people: Respondents, columns: Mapping[str, Variable]) -> SampleDesign:
    everyone = np.arange(len(people))
    strata = _groups(columns[STRATUM], True) if STRATUM in columns else np.zeros_like(everyone)
    clusters = everyone
    if CLUSTER in columns:
        clusters = pd.factorize(strata * len(people) + _groups(columns[CLUSTER], False))[0]
    _, firsts = np.unique(strata, return_index=True)
    sizes = SampleDesign(strata, clusters, np.zeros(len(firsts))).stratum_sizes

    def named(wrong: np.ndarray) -> str:
        if not (variable := columns.get(STRATUM)):
            return "The sample"
        names = (variable.answers[variable.codes[at]] for at in islice(firsts[wrong], 9))
        return f"Stratum {listing(names, 8)} of {variable.name}"

    fractions = np.zeros(len(firsts))
    if variable := columns.get(FPC):
        given = variable.spread(variable.values, np.nan)
        stated, problem = given[firsts], ""
        varies = np.bincount(strata, ~np.isclose(given, stated[strata], rtol=1e-6)) > 0
        if varies.any():
            problem = f"{named(varies)} has more than one population size."
        elif stated.max() <= 1:
            fractions = stated
        elif (stated < sizes).any():
            problem = f"{named(stated < sizes)} has a population smaller than its sample."
        else:
            fractions = sizes / stated
        if problem:
            remedy = (
                "Give each stratum one figure: its count of clusters in the population (of "
                "people, without clusters), or in every stratum its sampling fraction."
            )
            raise InputError(Fault(people.file, f"column {variable.name}", problem, remedy))
    lonely = (sizes == 1) & (fractions < 1)
    if lonely.any() and people.study.settings.lonely_cluster != "adjust":
        unit = "cluster" if CLUSTER in columns else "respondent"
        problem = f"{named(lonely)} has only one {unit}, so its variance cannot be estimated."
        remedy = "Merge it with a similar stratum, or set Lonely_Cluster = adjust."
        raise InputError(Fault(people.file, "", problem, remedy))
    return SampleDesign(strata, clusters, fractions)


def _groups(variable: Variable, any_case: bool) -> Ints:
    """Numbered as they first appear. Cluster ids such as aB and Ab may differ in case alone."""
    if (np.abs(variable.values) < EXACT_BELOW).all():
        return np.asarray(pd.factorize(variable.spread(variable.values, np.nan))[0], dtype=np.intp)
    keys = [
        code_key(text) if any_case or value == value else text
        for text, value in zip(variable.answers, variable.values, strict=True)
    ]
    by_answer = pd.factorize(np.array(keys, dtype=object))[0]
    return np.asarray(pd.factorize(variable.spread(by_answer, -1))[0], dtype=np.intp)


def read_order(people: Respondents, variable: Variable, notices: list[Notice]) -> Floats | None:
    """Only the check for drift needs the order, so doubt skips that check and stops nothing."""
    values, problem = variable.values, ""
    if np.isnan(values).any():
        try:
            dates = date_numbers(variable.answers)
            values = dates if np.isnan(dates).sum() < np.isnan(values).sum() else values
        except AmbiguousDatesError as error:
            problem = f"{error.args[0]!r} could have the day or the month first"
    unread = np.isnan(values)
    if not problem and variable.counts[unread].sum() > 0.05 * variable.counts.sum():
        problem = f"{variable.answers[unread.argmax()]!r} is neither a date nor a number"
    advice = "Write the dates as 2025-01-31, or use an interview number."
    if problem:
        message = f"Drift during fieldwork was not checked: in {variable.name}, {problem}."
        notices.append(Notice("High", "Order_Variable", message, advice))
        return None
    if unread.any():
        examples = listing(variable.answers[at] for at in np.flatnonzero(unread))
        message = f"The check for drift leaves out those whose {variable.name} is {examples}."
        notices.append(Notice("Low", "Order_Variable", message, advice))
    return variable.spread(values, np.nan)
