"""Every public function documents its parameters, result and source. Cited works are listed."""

import inspect
import re
from pathlib import Path

import pytest

import turas_stats as ts

FUNCTIONS = [name for name in ts.__all__ if inspect.isfunction(getattr(ts, name))]
NOT_STATISTICS = {"expand", "format_decimal", "format_output_df", "statistic_kind"}
FORMULAS = Path(__file__).parents[2] / "docs/calculation_formulas.md"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_parameters_result_source_and_example(name):
    function = getattr(ts, name)
    _, *parts = re.split(r"^(\w[\w ]*)\n-{4,}\n", inspect.getdoc(function), flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    assert {"Parameters", "Returns", "Examples"} <= sections.keys()
    assert "References" in sections or name in NOT_STATISTICS
    headings = re.findall(r"^\w[\w, ]*", sections["Parameters"], flags=re.MULTILINE)
    documented = set(re.findall(r"\w+", " ".join(headings)))
    assert documented == set(inspect.signature(function).parameters)


def test_every_cited_work_is_in_the_list_of_references():
    references = FORMULAS.read_text("utf-8").partition("## References")[2]
    works = re.findall(r"^- (.+?)\((\d{4})\)", references, flags=re.MULTILINE)
    source = " ".join(path.read_text("utf-8") for path in Path(ts.__file__).parent.rglob("*.py"))
    cited = set(re.findall(r"([A-Z][\w-]+)(?: and others|'s)?\s+\(?((?:19|20)\d\d)[);]", source))
    assert len(cited) > 20
    listed = {(name, year) for names, year in works for name in re.findall(r"[\w-]+", names)}
    assert cited - listed == set()
    sections = set(re.findall(r'"([^"]+)" in docs/calculation_formulas.md', source))
    assert sections <= set(re.findall(r"^#+ (.+)", FORMULAS.read_text("utf-8"), flags=re.MULTILINE))
