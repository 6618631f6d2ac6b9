"""Weights, the design, the banner, quotas and the order of fieldwork."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.survey.surveys import (
    columns,
    figures,
    load,
    mean,
    refusal,
    said,
    save,
    share,
    structure,
    study_of,
    table,
)
from turas_pipeline.config.study import BannerRow, Margin
from turas_pipeline.readers.dates import date_numbers
from turas_pipeline.survey.loader import load_survey
from turas_pipeline.survey.waves import find_waves

DESIGN = {"strata_variable": "s", "cluster_variable": "c", "fpc_variable": "f"}


def clustered(**changes):
    return table(
        **{"Q": [1] * 5, "s": "aaaBb", "c": [1, 1, 2, 1, 2], "f": [10] * 3 + [4] * 2, **changes}
    )


def test_zero_and_blank_weights_are_left_out_and_counted(tmp_path):
    data = table(Q=[1, 2, 1, "x"], w=[1, 1, 0, None], g="aabc")
    survey = load(tmp_path, data, mean(), weight_variable="W", banner=[BannerRow(variable="g")])
    assert (survey.received, figures(survey.score("Q")[0])) == (4, (2, 1.5))
    assert "2 of 4 respondents were left out for their weight: 1 zero and 1 blank" in said(survey)
    assert columns(survey) == [("a", [0, 1])]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (table(Q=[1] * 3, w=[1, -1, -2]), "column w, row 3: The weight '-1' is negative, as in 1"),
        (table(Q=[1, 1], w=[1, "heavy"]), "column w, row 3: The weight 'heavy' is not a number"),
        (table(Q=[1, 1], w=[1, "inf"]), "'inf' is not a number"),
        (table(Q=[1, 1], w=[0, None]), "No respondent has a weight"),
        (table(Q=[1, 1], w=[1, 1e200]), "too large"),
        ("Q;w\n1;1,234\n", "Set Data_Decimal"),
        ("Q,w,w\n1,1,2\n", "columns 2 and 3: The name 'w' stands more than once"),
        ("q,q ,w\n1,1,2\n", "columns 1 and 2"),
        ("Q,w_1,w_2\n1,1,2\n", "several columns"),
        ("Q,w\n", "no respondents"),
        ("x,y\n1,2\n", "Data_Header_Row"),
    ],
)
def test_bad_weights_and_headers_are_refused(tmp_path, data, message):
    assert message in refusal(tmp_path, data, weight_variable="w")


def test_an_exact_name_wins_and_unused_duplicates_do_no_harm(tmp_path):
    assert figures(load(tmp_path, "q,Q,x,x\n2,1,0,0\n").score("Q")[0]) == (1, 1)


def test_every_fault_is_reported_at_once(tmp_path):
    message = refusal(
        tmp_path,
        table(Quality=[1, 2], Gender=[1, 2], w=[-1, "x"]),
        share("Qualty"),
        weight_variable="w",
        banner=[BannerRow(variable="Gendre")],
        margins=[Margin(variable="Age", category_label="Old", target_prop=1)],
        settings={"strata_variable": "Area"},
    )
    for part in "'Quality'?", "'Gender'?", "'Age'", "'Area'", "is negative", "is not a number":
        assert part in message


@pytest.mark.parametrize("fpc", [[10] * 3 + [4] * 2, [0.2] * 3 + [0.5] * 2])
def test_clusters_are_read_within_strata_and_the_fpc_either_way(tmp_path, fpc):
    design = load(tmp_path, clustered(f=fpc), settings=DESIGN).design
    assert design.strata.tolist() == [0, 0, 0, 1, 1]
    assert design.clusters.tolist() == [0, 0, 1, 2, 3]
    assert design.sampling_fractions.tolist() == [0.2, 0.5]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"s": ["a", None, "a", "b", "b"]}, "column s, row 3: The stratum is blank"),
        ({"c": [1, 1, 2, None, 2]}, "column c, row 5: The cluster is blank"),
        ({"f": [10, 10, 10, None, None]}, "The population size is blank"),
        ({"f": [10, 10, 11, 4, 4]}, "Stratum 'a' of s has more than one population size"),
        ({"f": [10, 10, 10, 0.5, 0.5]}, "Stratum 'B' of s has a population smaller"),
        ({"c": [1, 1, 2, 7, 7]}, "Stratum 'B' of s has only one cluster"),
    ],
)
def test_a_faulty_design_is_refused(tmp_path, changes, message):
    assert message in refusal(tmp_path, clustered(**changes), settings=DESIGN)


def test_a_lonely_cluster_is_accepted_if_adjusted_or_fully_sampled(tmp_path):
    lonely = [1, 1, 2, 7, 7]
    adjusted = load(tmp_path, clustered(c=lonely), settings={**DESIGN, "lonely_cluster": "adjust"})
    certain = load(tmp_path, clustered(c=lonely, f=[10, 10, 10, 1, 1]), settings=DESIGN)
    assert adjusted.design.df == certain.design.df == 1


def test_those_left_out_need_no_cluster_and_ids_keep_their_case(tmp_path):
    data = table(Q=[1] * 3, c=["aB", None, "Ab"], w=[1, 0, 1])
    survey = load(tmp_path, data, weight_variable="w", settings={"cluster_variable": "c"})
    assert survey.design.clusters.tolist() == [0, 1]


def test_the_design_method_alone_makes_each_respondent_a_cluster(tmp_path):
    assert load(tmp_path, table(Q=[1] * 3), settings={"variance_method": "design"}).design.df == 2


def test_banner_columns_are_in_natural_order_and_never_called_total(tmp_path):
    data = table(Q=[1] * 4, n=[10, 2, -1, None], Total=["w10", "total", "w2", "W2"])
    survey = load(tmp_path, data, banner=[BannerRow(variable="n"), BannerRow(variable="Total")])
    assert survey.banner.labels == ("Total", "-1", "2", "10", "total (answer)", "w2", "w10")
    assert survey.banner.groups[-1] == "Total (group)"


def test_banner_rows_with_codes_and_filters_keep_their_groups_together(tmp_path):
    banner = [
        BannerRow(variable="age", group_label="Age", codes="18-34", label="Young"),
        BannerRow(filter="Q == 2"),
        BannerRow(variable="age", group_label="age", codes="35-99", filter="Q == 1", label="Young"),
        BannerRow(variable="age", group_label="Age", codes="7"),
    ]
    survey = load(tmp_path, table(Q=[1, 1, 2], age=[20, 40, 60]), banner=banner)
    assert columns(survey) == [("Young", [0]), ("Young (2)", [1]), ("7", []), ("Q == 2", [2])]
    assert survey.banner.groups == ("Total", "Age", "Age", "Age", "Filters")
    assert "High: Nobody is in the banner column '7'" in said(survey)


def test_the_structure_orders_names_and_nets_a_banner(tmp_path):
    about = structure(
        ("1", {"order": 2, "net": "All"}), ("2", {"order": 1, "display": "Two", "net": "All"})
    )
    banner = [BannerRow(variable="Q"), BannerRow(variable="Q", group_label="Nets", by_net=True)]
    survey = load(tmp_path, table(Q=[1, 2]), banner=banner, structure=about)
    assert columns(survey) == [("Two", [1]), ("1", [0]), ("All", [0, 1])]


def test_the_banner_stops_at_500_columns(tmp_path):
    banner = [BannerRow(variable="id")]
    assert len(load(tmp_path, table(Q=[1] * 500), banner=banner).banner.labels) == 501
    assert "501 columns; the limit is 500" in refusal(tmp_path, table(Q=[1] * 501), banner=banner)


def test_simple_and_nested_quotas(tmp_path):
    data = table(Q=[1] * 4, sex=["M", "F", "F", None], age=["18_34", "18_34", "35+", "35+"])
    cells = [
        ("sex", "F", ""),
        ("sex, age", "Young", "f_18_34"),
        ("sex", "X", ""),
        ("sex,age", "?", "F"),
    ]
    margins = [
        Margin(variable=v, category_label=n, category_code=c, target_prop=0.5) for v, n, c in cells
    ]
    survey = load(tmp_path, data, margins=margins)
    assert [np.flatnonzero(quota.members).tolist() for quota in survey.quotas] == [
        [1, 2],
        [1],
        [],
        [],
    ]
    assert {int(quota.base.sum()) for quota in survey.quotas} == {3}
    assert [(notice.severity, notice.kind) for notice in survey.notices] == [("High", "Quota")] * 2


@pytest.mark.parametrize(
    "text",
    [
        "2024-02-13 18:00", "2024-02-13T19:00:00+01:00", "2024/2/13 18:00:00.0", "13/02/2024 18:00",
        "2/13/24 6:00 PM", "13.02.2024 18:00", "13-Feb-24 18:00", "13FEB2024:18:00:00",
        "Tuesday, February 13th, 2024 6:00 pm", "2024-02-13T18:00:00Z",
    ],
)  # fmt: skip
def test_dates_in_their_usual_forms(text):
    assert date_numbers([text]).tolist() == [dt.date(2024, 2, 13).toordinal() + 0.75]


@pytest.mark.parametrize(
    ("answers", "gaps", "warning"),
    [
        ([3, 1, 2], [-2, 1], ""),
        (["01/02/2024", "13/02/2024", "01/03/2024"], [12, 17], ""),
        (["01/02/2024", "01/13/2024", "01/03/2024"], [11, -10], ""),
        (["01/02/2024", "02/02/2024", "03/02/2024"], None, "day or the month first"),
        (["early", "late", "late"], None, "neither a date nor a number"),
    ],
)
def test_the_order_of_fieldwork_is_never_guessed(tmp_path, answers, gaps, warning):
    survey = load(tmp_path, table(Q=[1] * 3, t=answers), settings={"order_variable": "t"})
    assert (None if survey.order is None else np.diff(survey.order).tolist()) == gaps
    assert warning in said(survey) and bool(warning) == bool(survey.notices)


def test_the_survey_does_not_depend_on_the_questions_asked_for(tmp_path):
    data = "Q,R,w,g\n1,,2,a\n,,,\n,5,,\n,x,1,b\n"
    parts = {"weight_variable": "w", "banner": [BannerRow(variable="g")]}
    study = study_of(save(tmp_path, data), share(), mean("R"), **parts)
    for ids in None, [], ["Q"]:
        survey = load_survey(study, find_waves(study)[0], ids)
        assert (survey.received, survey.weights.tolist()) == (3, [2, 1])
        assert columns(survey) == [("a", [0]), ("b", [1])]


@pytest.mark.parametrize("name", ["data.csv", "data.xlsx", "data.parquet"])
def test_respondents_are_counted_when_no_column_is_needed(tmp_path, name):
    frame, path = pd.DataFrame({"id": [1, 2, 3], "Q": [1, 2, None]}), tmp_path / name
    getattr(frame, "to_" + path.suffix[1:].replace("xlsx", "excel"))(path, index=False)
    study = study_of(path)
    assert load_survey(study, find_waves(study)[0], []).weights.tolist() == [1, 1, 1]
