"""Bad targets and formulas, as `turas check` and `turas run` report them."""

import pytest

from tests.builders import question, write_study
from tests.cli.commands import turas

DATA = {"q": [1, 2, 3, 4, 5, 3], "sex": list("FFFMMM"), "age": [1, 1, 2, 2, 3, 3]}
SEX = [("sex", "F", 0.5), ("sex", "M", 0.5)]


def rim(*targets, **settings):
    margins = [("Variable", "Category_Label", "Target_Prop"), *targets]
    return {"settings": {"Weighting": "rim", **settings}, "Population_Margins": margins}


def derived(*rows):
    return {"Derived_Variables": [("Variable", "Formula"), *rows]}


@pytest.mark.parametrize(
    ("parts", "place", "words"),
    [
        (rim(*SEX, ("age", 1, 0.6), ("age", "2-3", 0.4)), "Population_Margins!C", "conflict"),
        (rim(("sex", "F", 0.9), ("sex", "M", 0.1), Max_Weight_Factor=1.5), "Settings!B5", "tight"),
        (rim(("sex", "F", 0.5), ("sex", "M", 0.4)), "Population_Margins!C2", "90%"),
        (rim(*SEX, ("sex", "X", 0.001)), "Population_Margins!B4", "nobody"),
        (rim(("sex", "F", 1)), "Population_Margins!A2", "no target for 'M'"),
        (derived(("new", "q +")), "Derived_Variables!B2", "ends"),
        (derived(("new", "q + agee")), "Derived_Variables!B2", "no variable 'agee'"),
        (derived(("new", "old"), ("old", "new")), "Derived_Variables!B", "circle"),
        (derived(("new", "(" * 60 + "q" + ")" * 60)), "Derived_Variables!B2", "50"),
        (derived(("age", "q")), "Derived_Variables!A2", "already has"),
    ],
)
def test_both_commands_name_the_cell_and_nothing_is_written(tmp_path, parts, place, words):
    config = write_study(tmp_path, DATA, [question("q", "mean")], **parts)
    for command in ("check", "run"):
        result = turas(command, config)
        assert result.exit_code == 2, result.output
        assert place in result.stderr
        assert words in " ".join(result.stderr.split())
    assert not list(tmp_path.glob("output/results*"))
