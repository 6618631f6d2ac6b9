"""What the reports say of the sample as a whole."""

from functools import cached_property
from typing import Any

from turas_pipeline.analysis.tables import WaveReport
from turas_pipeline.presentation.methods import notes
from turas_pipeline.presentation.methods.sampling import losses, question_count, rim_facts
from turas_pipeline.presentation.names import target_heading
from turas_pipeline.presentation.numbers import COUNT, Look, counted, show_level
from turas_pipeline.presentation.results.sources import records
from turas_pipeline.presentation.wording import weighting


class ShownSample:
    """`weights` has a record for each banner column, and `quotas` one for each target.

    A quota's `heading` is its variable in the client's words.
    """

    quota_notes = notes.QUOTAS

    def __init__(self, report: WaveReport) -> None:
        self._report, self._settings = report, report.study.settings
        self.respondents = report.profile.respondents
        self.size = COUNT.text(self.respondents, self._settings.decimal_separator)
        self.losses, self.rim_facts = losses(report), rim_facts(report)
        self.weight_edges = report.profile.weight_edges
        self.weight_counts = report.profile.weight_counts

    @property
    def sentence(self) -> str:
        """The sample's size, and beside it all who were lost."""
        size = counted(self.respondents, "respondent", self._settings.decimal_separator)
        how = weighting(self._report)
        if not self._report.profile.rim:  # a weight's name means nothing to a client
            how = "weighted" if how else "not weighted"
        return " ".join([f"{size}, {how}.", *self.losses])

    @cached_property
    def tiles(self) -> dict[str, str]:
        report, separator = self._report, self._settings.decimal_separator
        shown = {"Respondents": self.size}
        # Under a complex design the weights alone would overstate the precision.
        if weighting(report) and report.profile.design_df is None:
            total = report.weights.iloc[0]
            shown["Effective sample"] = COUNT.text(total["effective_n"], separator)
            shown["Design effect"] = Look(2).text(total["deff"], separator)
        shown["Questions"] = COUNT.text(question_count(report), separator)
        if len(report.waves) > 1:
            shown["Waves"] = str(len(report.waves))
        shown["Confidence level"] = show_level(self._settings.confidence_level, separator)
        return shown

    @cached_property
    def weights(self) -> list[Any]:
        return records(self._report.weights) if self._settings.calculate_eff_sample_size else []

    @cached_property
    def quotas(self) -> list[Any]:
        quotas = self._report.quotas
        headings = {name: target_heading(self._report, name) for name in set(quotas["variable"])}
        return records(quotas.assign(heading=quotas["variable"].map(headings)))
