"""Configs on disk, and what the reader makes of them."""

from tests.builders import question, write_sheets, write_study
from turas_pipeline.config.loader import load_study, read_study

MEAN = question("q", "mean")


def config(folder, questions=(MEAN,), settings=None, paths=None, **sheets):
    return write_study(folder, {"q": [1]}, list(questions), settings, paths, **sheets)


def study(folder, *args, **kwargs):
    return load_study(config(folder, *args, **kwargs))


def faults(folder, *args, **kwargs):
    """Each fault's problem and remedy, by its place."""
    found = read_study(config(folder, *args, **kwargs))[1]
    assert all(fault.remedy for fault in found)
    return {fault.place: f"{fault.problem} {fault.remedy}" for fault in found}


def only_fault(folder, *args, **kwargs):
    ((place, text),) = faults(folder, *args, **kwargs).items()
    return f"{place}: {text}"


def warnings(folder, *args, **kwargs):
    return [f"{n.message} {n.recommendation}" for n in study(folder, *args, **kwargs).notices]


def turas_files(folder, questions=(), options=(), selection=(), settings=None, project=None):
    """Write a structure and a crosstab config; return the paths that a config needs."""
    (folder / "tabs").mkdir(exist_ok=True)
    write_sheets(
        folder / "tabs" / "structure.xlsx",
        {
            "Project": [("Setting", "Value"), *(project or {}).items()],
            "Questions": [("QuestionCode", "Variable_Type"), *questions],
            "Options": list(options),
        },
    )
    settings = {"structure_file": "structure.xlsx", **(settings or {})}
    write_sheets(
        folder / "tabs" / "tabs.xlsx",
        {"Settings": [("Setting", "Value"), *settings.items()], "Selection": list(selection)},
    )
    return {"crosstab_config_file": "tabs\\tabs.xlsx"}
