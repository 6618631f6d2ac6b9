"""Previews, repeated respondents, and the rows that the two study filters remove."""

import re

import pytest

from tests.builders import question
from tests.survey.surveys import columns, results, said, table, typed, typed_config
from turas_pipeline.errors import InputError
from turas_pipeline.survey.audit import audit_study
from turas_pipeline.survey.model import Removal

MEAN = question("Q", "mean")
IMPORT_IDS = ",".join(f'"{{""ImportId"":""{name}""}}"' for name in ("status", "channel", "QID1"))


def qualtrics(real, *tests):
    rows = [f"{real},anonymous,{n}" for n in (2, 4, 6)] + [f"{marks},10" for marks in tests]
    return "\n".join(
        ["Status,DistributionChannel,Q", "Response Type,Channel,How?", IMPORT_IDS, *rows]
    )


@pytest.mark.parametrize(
    "data",
    [
        qualtrics("IP Address", "Survey Preview,preview", "Survey Test,test"),
        qualtrics("IP Address", "Spam,anonymous", "IP Address,preview"),
        qualtrics("0", "1,anonymous", "2,anonymous"),
    ],
    ids=["labels", "in two columns", "codes"],
)
def test_previews_are_counted_with_a_warning_whose_filter_drops_them(tmp_path, data):
    survey = typed(tmp_path, data, MEAN)
    assert results(survey) == {"": (5, 6.4)}
    assert "High: 2 of 5 rows are marked as previews or tests" in said(survey)
    offered = re.search("set Study_Filter to (.*)", said(survey))[1]
    survey = typed(tmp_path, data, MEAN, settings={"Study_Filter": offered})
    assert (results(survey), said(survey)) == ({"": (3, 4)}, "")


def test_a_status_of_another_kind_marks_no_previews(tmp_path):
    assert said(typed(tmp_path, table(Status=[0, 1, 2], Q=[1, 2, 3]), MEAN)) == ""


@pytest.mark.parametrize(
    "name", ["respondent_id", "ResponseId", "RESPNUM", "Case No", "_uuid", "ID"]
)
def test_a_repeated_id_keeps_its_rows_with_a_high_warning(tmp_path, name):
    survey = typed(tmp_path, f"{name},Q\n1,1\n2,2\n2,2\n3,3\n3,3\n3,3\n", MEAN)
    assert results(survey)[""][0] == 6
    assert f"High: 3 of 6 rows repeat the {name} of an earlier row ('2', '3')" in said(survey)


def test_respondent_id_names_the_column(tmp_path):
    data = "id,panelist,Q\n1,a,1\n1,b,2\n2,b,3\n"
    survey = typed(tmp_path, data, MEAN, settings={"Respondent_ID": "panelist"})
    assert "repeat the panelist" in said(survey) and "repeat the id" not in said(survey)
    with pytest.raises(InputError, match=r"Study_Settings!B4: .*Did you mean 'panelist'"):
        typed(tmp_path, data, MEAN, settings={"Respondent_ID": "panellist"})


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        ("id,wave,Q\n1,1,1\n2,1,2\n1,2,3\n2,2,4\n", {"Wave_Variable": "wave"}),
        ("id,Q\n1,1\n1,2\n2,3\n2,4\n", {"Cluster_Variable": "id"}),
        ("id,Q\n1,1\n1,9\n2,3\n", {"Study_Filter": "Q < 9"}),
        ("id,Q\n,1\n,2\n2,3\n", {}),
    ],
    ids=["a panel's waves", "a cluster", "filtered out", "blank"],
)
def test_ids_that_rightly_come_again(tmp_path, data, settings):
    assert said(typed(tmp_path, data, MEAN, settings=settings)) == ""


PEOPLE = table(
    done=[1, 1, 1, 1, 1, 1, 0, None],
    w=[1, 2, 1, 2, 1, 0, -5, 1],
    sex=["F", "F", "M", "M", "F", "F", "X", "M"],
    age=["young", "old", "old", "old", "old", "young", "young", "young"],
    Q=[1, 2, 3, 4, None, 6, "junk", 8],
)
WEIGHTED = {"Weight_Variable": "w"}


def test_each_removal_is_counted_in_its_turn(tmp_path):
    settings = {"Study_Filter": "done == 1", "Report_Filter": 'sex == "F"'}
    banner = [{"Variable": "sex"}, {"Variable": "age"}]
    survey = typed(tmp_path, PEOPLE, MEAN, settings=settings, paths=WEIGHTED, Banner=banner)
    assert survey.received == 8
    assert survey.removals == (
        Removal("Study_Filter", 2, "done == 1", "done is 1"),
        Removal("weight", 1),
        Removal("Report_Filter", 2, 'sex == "F"', "sex is F"),
    )
    assert survey.weights.tolist() == [1, 2, 1, 2, 1]  # the subgroup is a domain of the sample
    assert columns(survey) == [("F", [0, 1, 4]), ("old", [1, 4]), ("young", [0])]
    assert (results(survey), survey.blank_shares) == ({"": (2, 1.5)}, {"Q": 1 / 3})


def test_rim_weights_come_after_the_study_filter_and_before_the_report_filter(tmp_path):
    settings = {"Study_Filter": "done == 1", "Report_Filter": 'sex == "M"', "Weighting": "rim"}
    margins = [{"Variable": "sex", "Category_Label": sex, "Target_Prop": 0.5} for sex in "FM"]
    survey = typed(tmp_path, PEOPLE, MEAN, settings=settings, Population_Margins=margins)
    assert survey.weights == pytest.approx([0.75, 0.75, 1.5, 1.5, 0.75, 0.75])


@pytest.mark.parametrize("setting", ["Study_Filter", "Report_Filter"])
@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("done == 7", "selects nobody"),
        ("dome == 1", "Did you mean 'done'"),
        ("sex > 1", "needs numbers"),
    ],
)
def test_a_bad_filter_is_refused_at_its_cell(tmp_path, setting, text, message):
    config = typed_config(
        tmp_path, PEOPLE, question("sex", Categories="F"), settings={setting: text}
    )
    (fault,) = audit_study(config).faults
    assert fault.place == "Study_Settings!B4" and message in str(fault)


def test_a_nested_group_comes_once_in_each_answer(tmp_path):
    banner = [{"Variable": "age", "Group_Label": "Age", "Nested_In": "sex"}]
    survey = typed(tmp_path, PEOPLE, MEAN, settings={"Study_Filter": "done == 1"}, Banner=banner)
    found = survey.banner
    assert list(zip(found.groups, found.outer, found.inner, strict=True))[1:] == [
        ("F: Age", "F", "Age"),
        ("F: Age", "F", "Age"),
        ("M: Age", "M", "Age"),
    ]
    assert columns(survey) == [("old", [1, 4]), ("young", [0, 5]), ("old", [2, 3])]


def test_nested_rows_with_codes_share_their_groups(tmp_path):
    row = {"Variable": "age", "Nested_In": "done"}
    banner = [{**row, "Codes": "young"}, {**row, "Filter": 'sex == "M"', "Label": "Men"}]
    survey = typed(tmp_path, PEOPLE, MEAN, Banner=banner)
    assert survey.banner.groups[1:] == ("0: age", "0: age", "1: age", "1: age")
    assert columns(survey) == [("young", [6]), ("Men", []), ("young", [0, 5]), ("Men", [2, 3])]
    assert "Nobody is in the banner column 'Men' of 0: age" in said(survey)


def test_an_unknown_outer_variable_is_refused_at_its_cell(tmp_path):
    with pytest.raises(InputError, match=r"Banner!B2: .*no variable 'sx'"):
        typed(tmp_path, PEOPLE, MEAN, Banner=[{"Variable": "age", "Nested_In": "sx"}])
