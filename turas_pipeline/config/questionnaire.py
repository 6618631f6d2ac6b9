"""The questionnaire: what each question is, and the two sheets that describe it."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from turas_pipeline.config.values.cells import (
    CODES,
    FILTER,
    FLAG,
    FREE_TEXT,
    NUMBER_OR_NA,
    TEXT,
    VARIABLE,
    CellError,
    Kind,
    one_of,
    shown,
    whole_number,
)
from turas_pipeline.config.values.entries import Entry
from turas_pipeline.config.values.origin import Origin, Row

Role = Literal["key", "question", "profile"]
BetterEnd = Literal["high", "low"]
AnswerSort = Literal["listed", "descending"]

GRID_TYPES = ("grid", "ranking")  # whose items are questions in their own right
VARIABLE_TYPE = one_of(
    "Single_Response", "Multi_Mention", "Likert", "Rating", "NPS", "Numeric", "Grid", "Ranking",
    "Allocation", "Open_End",
    also={"Single_Mention": "single_response"},
)  # fmt: skip


def known_type(cell: object) -> str:
    """A Variable_Type in its usual spelling. Another program's type stays as it is."""
    try:
        return str(VARIABLE_TYPE.read(cell))
    except CellError:
        return shown(cell).lower()


class DescribedQuestion(Row):
    # fmt: off
    code: Annotated[str, Entry(
        "QuestionCode", VARIABLE, required=True,
        help="A variable in the data, or a name of your own for a question that has Items.",
    )]
    text: Annotated[str, Entry(
        "QuestionText", FREE_TEXT, blank="the data file's label",
        help="The question's wording in the reports.",
    )] = ""
    variable_type: Annotated[str, Entry(
        "Variable_Type", VARIABLE_TYPE, blank="what the data show",
        help="The kind of question, which decides its chart. Likert and Rating are scales.",
    )] = ""
    items: Annotated[str, Entry(
        "Items", Kind(CODES.read, "a list of variables", is_text=True),
        help="The variables of a grid, a ranking or a multi-mention question, with commas between "
        "them. Put a name that holds a comma in double quotes.",
    )] = ""
    item_label: Annotated[str, Entry(
        "Item_Label", FREE_TEXT, blank="its wording",
        help="This question's short name inside its grid, such as the brand.",
    )] = ""
    role: Annotated[Role, Entry(
        "Role", one_of("key", "question", "profile"),
        help="A key question leads the key findings and the deck. A profile question describes the "
        "sample, and is never a key finding.",
    )] = "question"
    better: Annotated[BetterEnd | None, Entry(
        "Better", one_of("high", "low"), blank="neither end",
        help="Which end of the scale is the good one.",
    )] = None
    sort: Annotated[AnswerSort | None, Entry(
        "Sort", one_of("listed", "descending"), blank="descending, unless they have an order",
        help="The order of the answers or items. Other, none and don't know stay last.",
    )] = None
    section: Annotated[str, Entry(
        "Section", FREE_TEXT, also=("Category",),
        help="The heading that the question stands under in the reports.",
    )] = ""
    base_filter: Annotated[str, Entry(
        "Base_Filter", FILTER,
        help="Who was asked. It applies to every row of this question.",
    )] = ""
    ticked: Annotated[str, Entry(
        "Ticked", CODES, blank="detected",
        help="The answer that means ticked in a multi-mention question's columns. * is any answer.",
    )] = ""
    columns: Annotated[int, Entry(
        "Columns", whole_number(0, 16384),
        help="In place of Items: the number of columns, if they are named Q1_1, Q1_2 and so on.",
    )] = 1
    # fmt: on


class DescribedOption(Row):
    # fmt: off
    column: Annotated[str, Entry(
        "QuestionCode", VARIABLE, required=True,
        help="The question. A grid's answers hold for all its items.",
    )]
    text: Annotated[str, Entry(
        "OptionText", Kind(CODES.read, "an answer", is_text=True), required=True,
        help="The answer as the data have it, or the name of a band.",
    )]
    display: Annotated[str, Entry(
        "DisplayText", TEXT, blank="the data file's label",
        help="The answer's label in the reports.",
    )] = ""
    order: Annotated[float | None, Entry(
        "DisplayOrder", NUMBER_OR_NA, blank="by code",
        help="The answer's place in its table.",
    )] = None
    score: Annotated[float | None, Entry(
        "OptionValue", NUMBER_OR_NA, blank="the code",
        help="The answer's score in a mean, a median or an NPS.",
    )] = None
    net: Annotated[str, Entry(
        "BoxCategory", TEXT,
        help="The net that the answer belongs to, such as Very or fairly satisfied.",
    )] = ""
    excluded_from_index: Annotated[bool, Entry(
        "ExcludeFromIndex", FLAG,
        help="Y leaves the answer out of means, as for don't know. It keeps its row in a table.",
    )] = False
    shown: Annotated[bool, Entry(
        "ShowInOutput", FLAG,
        help="N gives the answer no row and no banner column. It stays in the base.",
    )] = True
    minimum: Annotated[float | None, Entry(
        "Min", NUMBER_OR_NA,
        help="The lowest number in this band.",
    )] = None
    maximum: Annotated[float | None, Entry(
        "Max", NUMBER_OR_NA,
        help="The highest number in this band.",
    )] = None
    index_weight: Annotated[float | None, Entry(
        "Index_Weight", NUMBER_OR_NA,
        help="The score where OptionValue is blank, as R Turas has it.",
    )] = None
    # fmt: on


@dataclass(frozen=True)
class Option:
    """One answer or band. `column` is its QuestionCode, such as Q5 or Q5_2.

    A band holds both its ends, and has no limit where one is None.
    """

    column: str
    text: str
    display: str = ""
    order: float | None = None
    shown: bool = True
    net: str = ""
    excluded_from_index: bool = False
    score: float | None = None
    minimum: float | None = None
    maximum: float | None = None
    recodes: bool = False  # its score was typed in the config, so it replaces a numeric code too

    @property
    def is_band(self) -> bool:
        return self.minimum is not None or self.maximum is not None


@dataclass(frozen=True)
class QuestionInfo:
    """What the config, the structure file and the crosstab config know of one question.

    An item of a grid has taken over what its grid says and it does not.
    """

    code: str
    text: str = ""
    variable_type: str = ""  # lower case: single_response, multi_mention, rating, grid, ...
    columns: int = 1
    options: tuple[Option, ...] = ()
    base_filter: str = ""  # applies beside a row's own filters
    items: tuple[str, ...] = ()
    item_label: str = ""
    role: Role = "question"
    better: BetterEnd | None = None
    sort: AnswerSort | None = None
    section: str = ""
    ticked: str = ""
    grid: str = ""  # the grid or ranking that this is an item of
    origin: Origin = field(default_factory=Origin, compare=False, repr=False)

    @property
    def is_grid(self) -> bool:
        return self.variable_type in GRID_TYPES and bool(self.items)
