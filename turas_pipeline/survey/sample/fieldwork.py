"""What a file says of its own rows, where the config does not act on it."""

from turas_pipeline.errors import Notice
from turas_pipeline.readers.table import Header
from turas_pipeline.survey.model import Wave
from turas_pipeline.survey.respondents import Respondents
from turas_pipeline.survey.sample.identities import id_column
from turas_pipeline.survey.sample.previews import preview_notices, status_columns


def fieldwork_columns(header: Header) -> list[str]:
    """The columns that show previews and repeated respondents."""
    return [*status_columns(header), *filter(None, [id_column(header)])]


def fieldwork_notices(people: Respondents, wave: Wave) -> list[Notice]:
    """Previews that are counted, and a declared weight that is not used."""
    table = people.table
    notices = preview_notices(table, map(people.as_read, status_columns(table.header)))
    if table.weight and not wave.weight_variable and people.study.settings.weighting != "rim":
        message = f"{people.file} declares {table.weight} as its weight, but it is not used."
        advice = f"To weight the results, set Weight_Variable to {table.weight}."
        notices.append(Notice("High", "Unused_Weight", message, advice))
    return notices
