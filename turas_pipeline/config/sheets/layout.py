"""The sheets of a config workbook."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import BaseModel

from turas_pipeline.config.questionnaire import DescribedOption, DescribedQuestion
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import BannerRow, DerivedRow, Margin, QuestionRow, Rename, WaveRow
from turas_pipeline.config.values.cells import PATH, VARIABLE
from turas_pipeline.config.values.entries import Entry, entries


class TypedPaths(BaseModel):
    """The File_Paths sheet, before its paths are resolved."""

    # fmt: off
    data_file: Annotated[str | None, Entry(
        "Data_File", PATH, also=("raw_data_file",), required=True,
        help="The survey data. {wave} in the name finds a file for each wave. Not needed with a "
        "Waves sheet.",
    )] = None
    output_file: Annotated[str | None, Entry(
        "Output_File", PATH, required=True,
        help="The results workbook, ending in .xlsx. With waves, the wave's name goes in place of "
        "{wave}, or else at the end.",
    )] = None
    weight_variable: Annotated[str | None, Entry(
        "Weight_Variable", VARIABLE, blank="the crosstab config's, else the structure's, else none",
        help="The respondents' weights.",
    )] = None
    html_output_file: Annotated[str | None, Entry(
        "HTML_Output_File", PATH, blank="beside the workbook",
        help="The web page, ending in .html.",
    )] = None
    survey_structure_file: Annotated[str | None, Entry(
        "Survey_Structure_File", PATH, also=("structure_file",), blank="the crosstab config's",
        help="A Turas survey structure, for wording, labels, nets and multi-mention questions.",
    )] = None
    crosstab_config_file: Annotated[str | None, Entry(
        "Crosstab_Config_File", PATH,
        help="A Turas crosstab config, for its weight, banner, base filters and test level.",
    )] = None
    slides_template: Annotated[str | None, Entry(
        "Slides_Template", PATH, blank="a plain design in Brand_Colour",
        help="Your own .pptx or .potx file. The deck takes its layouts, fonts and colours.",
    )] = None
    # fmt: on


@dataclass(frozen=True)
class Sheet:
    name: str
    model: type[BaseModel]
    purpose: str
    is_table: bool = True  # else it has a row for each setting


FILE_PATHS = Sheet(
    "File_Paths",
    TypedPaths,
    "Where the files are. A relative path starts at this workbook's folder.",
    False,
)
STUDY_SETTINGS = Sheet(
    "Study_Settings", Settings, "Every setting is optional: a blank takes its default.", False
)
QUESTIONS = Sheet(
    "Question_Analysis",
    QuestionRow,
    "One row for each statistic. A question may have several rows.",
)
BANNER = Sheet(
    "Banner",
    BannerRow,
    "Optional. The columns beside Total, in place of the crosstab config's banner.",
)
MARGINS = Sheet(
    "Population_Margins",
    Margin,
    "Optional. Targets to compare the sample with, or to weight it to.",
)
WAVES = Sheet("Waves", WaveRow, "Optional. A tracker's waves, when their files follow no pattern.")
RENAMES = Sheet("Wave_Renames", Rename, "Optional. Variables that have another name in some wave.")
QUESTIONNAIRE = Sheet(
    "Questions", DescribedQuestion, "Optional. Each question's wording and kind, and each grid."
)
OPTIONS = Sheet(
    "Options", DescribedOption, "Optional. The answers' labels, order, scores and nets."
)
DERIVED = Sheet(
    "Derived_Variables", DerivedRow, "Optional. New variables: bands, recodes, nets and indexes."
)
SHEETS = (
    FILE_PATHS, STUDY_SETTINGS, QUESTIONS, BANNER, QUESTIONNAIRE, OPTIONS, DERIVED, MARGINS, WAVES,
    RENAMES,
)  # fmt: skip
ALL_SETTINGS = {**entries(TypedPaths), **entries(Settings)}
