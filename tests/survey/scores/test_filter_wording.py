"""A base said in the questionnaire's words."""

import pytest

from tests.builders import question
from tests.survey.surveys import table, typed

DATA = table(
    Q=[1, 2, 3],
    sex=[1, 2, 1],
    been=["Yes", "No", "Yes"],
    age=[20, 40, 60],
    shops=["Elm;Oak", "Oak", "Ash"],
)
SHEETS = {
    "Questions": [
        ("QuestionCode", "QuestionText"),
        ("sex", "Gender"),
        ("been", "Have you been?"),
        ("age", "How old are you?"),
        ("shops", "Where do you shop?"),
    ],
    "Options": [
        ("QuestionCode", "OptionText", "DisplayText"),
        ("sex", 1, "Female"),
        ("sex", 2, "Male"),
    ],
    "Banner": [{"Variable": "shops", "Multi_Separator": ";"}],
}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({}, ""),
        ("sex == 1", "Gender is Female"),
        ("!(sex == 1 & Q < 3)", "Gender is not Female or Q is at least 3"),
        ('been == "Yes"', "those who answered Yes to “Have you been?”"),
        ('sex == 1 & been == "Yes"', "Gender is Female and “Have you been?” is Yes"),
        ('grepl("Elm", shops)', "those who chose Elm at “Where do you shop?”"),
        ('grepl("[EO]", shops)', "those who said “[EO]” at “Where do you shop?”"),
        (
            'age >= 18 & been != "No"',
            "those who answered at least 18 to “How old are you?” and did not answer No to "
            "“Have you been?”",
        ),
        ("!is.na(been)", "those who answered “Have you been?”"),
        (
            {"Base_Filter": "Q == 1 | Q > 2", "Filter_Variable": "sex", "Filter_Values": "1,2"},
            "(Q is 1 or Q is over 2) and Gender is Female or Male",
        ),
    ],
)
def test_a_base_in_words(tmp_path, cells, words):
    row = question("Q", "mean", **({"Base_Filter": cells} if isinstance(cells, str) else cells))
    assert typed(tmp_path, DATA, row, **SHEETS).score("Q")[0].base_text == words
