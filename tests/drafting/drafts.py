"""Drafting small synthetic files, and reading what their reports show."""

from functools import cached_property

import numpy as np
import pandas as pd
import pyreadstat

from tests.builders import analyse_wave
from turas_pipeline.drafting.writing import explained, write_config
from turas_pipeline.presentation.model import present

SIZE = 240
AGREE = ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"]


def drawn(answers, seed):
    """Answers that no other column's predict."""
    picks = np.random.default_rng(seed).choice(len(answers), SIZE)
    return [answers[at] for at in picks]


def coded(*labels):
    return dict(enumerate(labels, 1))


class Drafted:
    def __init__(self, path, **settings):
        self.config = path.with_name("config.xlsx")
        self.draft = write_config(self.config, path, settings)
        self.settings = self.draft.settings

    @property
    def reported(self):
        return [guess.name for guess in self.draft.guesses if guess.rows and guess.name != "filler"]

    @property
    def banner(self):
        """The labels of each group's columns; None stands for every answer."""
        groups = {}
        for row in self.draft.banner:
            groups.setdefault(row["group_label"], []).append(row.get("label"))
        return groups

    def rows(self, name):
        return [row["description"] for row in self.draft.rows if row["question_id"] == name]

    def heading(self, name):
        """The question's row of the Questions sheet."""
        rows = (row for guess in self.draft.guesses for row in guess.described)
        return next(row for row in rows if row["code"] == name)

    def guess(self, name, about=""):
        return next(g for g in explained(self.draft) if g.name == name and about in g.reading)

    @cached_property
    def shown(self):
        return present(analyse_wave(self.config))

    def figures(self, name):
        """A question's or an item's figures on Total, by label, in the order shown."""
        rows = self.shown.rows.values()
        return {row.label: row.value for row in rows if row.record.question_id == name}


def write_data(folder, columns, labels=None, wording=None, **sav):
    """Each column repeats its answers to fill the file. With labels, it is an SPSS file."""
    columns = {"filler": drawn(["Tea", "Coffee"], 0), **columns}
    frame = pd.DataFrame({name: (list(cells) * SIZE)[:SIZE] for name, cells in columns.items()})
    if labels is None and wording is None:
        frame.to_csv(folder / "data.csv", index=False)
        return folder / "data.csv"
    path = folder / "data.sav"
    pyreadstat.write_sav(frame, path, column_labels=wording, variable_value_labels=labels, **sav)
    return path
