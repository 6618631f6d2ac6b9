from inspect import get_annotations

import pytest

from turas_pipeline.analysis.tables import CELLS
from turas_pipeline.config.settings import Settings
from turas_pipeline.config.study import QuestionRow
from turas_pipeline.statistics import STATISTICS, Statistic, statistic_named

each_statistic = pytest.mark.parametrize("statistic", STATISTICS.values(), ids=STATISTICS)


def test_an_unknown_statistic_is_refused_by_name():
    with pytest.raises(ValueError, match=r"proportion, mean, nps.*'mode'"):
        statistic_named("mode")


@each_statistic
def test_a_declaration_leaves_nothing_out(statistic):
    assert [name for name in get_annotations(Statistic) if not hasattr(statistic, name)] == []


@each_statistic
def test_a_declaration_names_only_cells_settings_and_columns_that_exist(statistic):
    cells = {*statistic.code_cells, *statistic.default_cells, *statistic.ignored_cells}
    assert cells <= set(QuestionRow.model_fields)
    assert statistic.test_setting in {"", *Settings.model_fields}
    sheet = statistic.detail
    assert {column.source for column in (*sheet.codes, *sheet.figures)} <= set(CELLS)
