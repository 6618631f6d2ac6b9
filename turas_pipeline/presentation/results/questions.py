"""The rows of a wave under their questions, and the questions under their sections."""

from collections import defaultdict
from dataclasses import dataclass

from turas_pipeline.presentation.names import code_and_wording, question_title
from turas_pipeline.presentation.results.rows import ShownRow
from turas_pipeline.presentation.results.sources import RowSources, records


@dataclass(frozen=True)
class ShownQuestion:
    """`code` is empty for a variable that is named by its wording."""

    id: str
    number: int
    code: str
    wording: str
    title: str
    rows: list[ShownRow]


def shown_questions(sources: RowSources) -> list[ShownQuestion]:
    rows = defaultdict(list)
    for number, record in enumerate(records(sources.report.rows), 1):
        rows[record.question_id].append(ShownRow(number, record, sources))
    return [
        ShownQuestion(name, number, *code_and_wording(first), question_title(first), own)
        for number, (name, own) in enumerate(rows.items(), 1)
        for first in [own[0].record]
    ]
