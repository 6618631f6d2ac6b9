"""The parts that key findings are put together from."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from turas_pipeline.presentation.findings.finding import Finding
from turas_pipeline.presentation.names import column_title, led_by, topic
from turas_pipeline.presentation.questions.sentences import measure
from turas_pipeline.presentation.results.rows import ShownRow


def about(row: ShownRow, predicate: str) -> str:
    """What was asked, and then what is said of this row."""
    if row.stands_alone:
        return f"{row.subject} {predicate}"
    return led_by(topic(row.record), f"{measure(row)} {predicate}")


def whom(rows: Iterable[ShownRow]) -> str:
    bases = {row.base_text for row in rows}
    return bases.pop() if len(bases) == 1 else "those asked about each item"


def with_bases(findings: Iterable[Finding]) -> Iterator[Finding]:
    """A base is spelt out once for a run of findings that share it."""
    before = ""
    for finding in findings:
        said = "Same base." if finding.base == before else f"Base: {finding.base}."
        yield replace(finding, text=f"{finding.text} {said}") if finding.base else finding
        before = finding.base


def differs(pair: Any, row: ShownRow) -> str:
    """The predicate for a significant row of the comparisons table."""
    group = row.sources.banner.group_name(pair.other)
    up, down = ("further from first", "nearer to first") if row.is_rank else ("higher", "lower")
    if pair.base == 0:
        # The test is against everyone else, though the figure beside it is Total's.
        own, total = row.figures.apart(pair.comp_value, pair.base_value)
        side = up if pair.comp_value > pair.base_value else down
        name = column_title(group, pair.comparison_column)
        figures = f"at {own} against {total} overall"
        return f"is significantly {side} for {name} than for everyone else, {figures}"
    (low, low_name), (high, high_name) = sorted(
        [(pair.base_value, pair.base_column), (pair.comp_value, pair.comparison_column)]
    )
    higher, lower = row.figures.apart(high, low)
    gap = f"for {high_name} ({higher}) than for {low_name} ({lower})"
    return f"differs by {group}, and is significantly {up} {gap}"
