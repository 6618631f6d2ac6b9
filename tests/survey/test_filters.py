import shutil
import subprocess

import numpy as np
import pytest

from tests.survey.surveys import figures, load, mean, refusal, said, scored, share, structure, table

DATA = table(
    Q=[1] * 5,
    a=[1, 2, 3, None, 10],
    b=["Yes", "No", None, "Yes", "Maybe not"],
    c=[1, 3, 2, 1, None],
    ok=["TRUE", "FALSE", None, "TRUE", "FALSE"],
    day=["2025-01-01", "2025-01-31 18:00", None, "2025-02-01", "2024-12-31"],
    mixed=[1, 5, "DK", 7, None],
)
# The ids that R's which() selects; test_r_agrees runs them.
AS_IN_R = {
    "a == 1": [1],
    "a != 1": [2, 3, 5],
    "!(a == 1)": [2, 3, 5],
    "a >= 3": [3, 5],
    "!a < 3": [3, 5],
    "a %in% c(1, 3:9)": [1, 3],
    "!a %in% 1:2": [3, 4, 5],
    "a %in% c(1, NA)": [1, 4],
    "a == NA": [],
    "is.na(a) | is.na(b)": [3, 4],
    'a > 1 | b == "Yes"': [1, 2, 3, 4, 5],
    '!(a > 2 & b == "No")': [1, 2, 4, 5],
    '!(a > 2 | b == "No")': [1],
    'b != ""': [1, 2, 4, 5],
    'grepl("no", b, ignore.case = TRUE)': [2, 5],
    '!grepl("^Y", b)': [2, 3, 5],
    'grepl(".", b, fixed = TRUE)': [],
    "a < c": [2],
    "a != c": [2, 3],
    "a == c": [1],
    "ok": [1, 4],
    "!ok": [2, 5],
    "ok == FALSE": [2, 5],
    "a & TRUE": [1, 2, 3, 5],
}


def selected(folder, text):
    return (np.flatnonzero(scored(folder, DATA, share(base_filter=text)).scores == 1) + 1).tolist()


@pytest.mark.parametrize("text", AS_IN_R)
def test_a_filter_selects_as_r_does(tmp_path, text):
    assert selected(tmp_path, text) == AS_IN_R[text]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_r_agrees(tmp_path):
    (tmp_path / "data.csv").write_text(DATA)
    lines = [f'cat(with(d, which({text})), "\\n")' for text in AS_IN_R]
    (tmp_path / "check.R").write_text(
        "\n".join(['d <- read.csv("data.csv", na.strings="")', *lines])
    )
    output = subprocess.check_output(["Rscript", "check.R"], cwd=tmp_path, text=True)
    assert [list(map(int, line.split())) for line in output.splitlines()] == list(AS_IN_R.values())


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ('B == " yes"', [1, 4]),
        ('a > "2"', [3, 5]),
        ("a %in% 2:999999999999", [2, 3, 5]),
        ('day >= "2025-01-01" & day <= "2025-01-31"', [1, 2]),
        ("mixed > 2", [2, 4]),
    ],
)
def test_case_numbers_and_dates_mean_what_they_say(tmp_path, text, ids):
    assert selected(tmp_path, text) == ids


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        ({"base_filter": 'b == "Yess"'}, "Did you mean 'Yes'"),
        ({"base_filter": "b == 1"}, "A filter names '1'"),
        ({"base_filter": "mixed > 2"}, "leaves out 'DK'"),
        ({"base_filter": "a > 99"}, "selects nobody"),
        ({"filter_variable": "b", "filter_values": "Yes, Nope"}, "Filter_Values names 'Nope'"),
    ],
)
def test_a_doubtful_filter_gets_a_high_warning(tmp_path, cells, warning):
    row = scored(tmp_path, DATA, share(**cells))
    assert warning in said(row) and row.notices[0].severity == "High"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("b > 2", "needs numbers, but b holds 'Yes'"),
        ('b > "No"', "ranks b against the text"),
        ("mixd == 1", "Did you mean 'mixed'"),
        ("a = 1", "write =="),
    ],
)
def test_a_filter_that_cannot_work_is_refused(tmp_path, text, message):
    assert message in refusal(tmp_path, DATA, share(base_filter=text))


def test_all_of_a_rows_filters_apply(tmp_path):
    row = share(base_filter="a != 99", filter_variable="b", filter_values="Yes,No")
    found = load(tmp_path, DATA, row, structure=structure(base_filter="c == 1")).score("Q")[0]
    assert (np.flatnonzero(found.scores == 1).tolist(), found.filtered_out) == ([0], 4)
    assert found.notices == ()


@pytest.mark.parametrize(
    "days", [["02/03/2025", "20/03/2025"], ["3/2/25", "3/20/25"], ["2.3.2025", "20.3.2025"]]
)
def test_a_columns_dates_show_whether_the_day_comes_first(tmp_path, days):
    row = scored(tmp_path, table(day=days, Q=[1, 2]), mean(base_filter='day < "2025-03-15"'))
    assert figures(row) == (1, 1)


@pytest.mark.parametrize(
    ("days", "message"),
    [
        (["02/03/2025", "04/03/2025"], "'02/03/2025', whose day and month"),
        ([45718, 45720], "needs dates, but day holds '45718'"),
    ],
)
def test_dates_that_are_in_doubt_are_refused(tmp_path, days, message):
    assert message in refusal(
        tmp_path, table(day=days, Q=[1, 2]), mean(base_filter='day < "2025-03-15"')
    )
