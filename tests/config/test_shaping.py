"""The config's rules for derived variables and rim targets."""

import pytest

from tests.config.configs import faults, only_fault, study, warnings

TARGETS = [
    {"Variable": "q", "Category_Label": label, "Target_Prop": 0.5} for label in ("1", "2")
]  # fmt: skip


@pytest.mark.parametrize(
    ("cells", "said"),
    [
        ({"Answer": "A", "Formula": "q + 1"}, "both an Answer and a Formula"),
        ({"Answer": None}, "no Answer and no Formula"),
        ({"Formula": "q +"}, "formula cannot be read"),
        ({"Formula": "__import__('os')"}, "formula cannot be read"),
        ({"When": "q >", "Answer": "A"}, "filter"),
    ],
)
def test_a_bad_derived_row_is_refused_by_its_cell(tmp_path, cells, said):
    fault = only_fault(tmp_path, Derived_Variables=[{"Variable": "new", **cells}])
    assert fault.startswith("Derived_Variables") and said in fault


def test_a_row_that_nobody_can_reach_is_said(tmp_path):
    rows = [{"Variable": "v", "Answer": "All"}, {"Variable": "V", "When": "q > 1", "Answer": "Few"}]
    (said,) = warnings(tmp_path, Derived_Variables=rows)
    assert "row 2 takes everyone" in said


def test_rim_weighting_needs_targets(tmp_path):
    assert "no targets" in only_fault(tmp_path, settings={"Weighting": "rim"})
    found = study(tmp_path, settings={"Weighting": "rim"}, Population_Margins=TARGETS)
    assert len(found.margins) == 2


def test_a_target_for_a_wave_needs_waves(tmp_path):
    found = faults(tmp_path, Population_Margins=[row | {"Wave": "W1"} for row in TARGETS])
    assert ["has no waves" in said for said in found.values()] == [True, True]


@pytest.mark.parametrize("name", ["Study_Filter", "Report_Filter"])
def test_a_filter_of_the_study_that_does_not_parse_is_refused(tmp_path, name):
    assert only_fault(tmp_path, settings={name: "q = = 1"}).startswith("Study_Settings")


def test_bounds_must_leave_room(tmp_path):
    settings = {"Weighting": "rim", "Min_Weight_Factor": 3, "Max_Weight_Factor": 0.5}
    found = faults(tmp_path, settings=settings, Population_Margins=TARGETS)
    assert found and all(place.startswith("Study_Settings") for place in found)
