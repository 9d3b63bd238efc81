"""A table, and all that its reader has to say about it."""

from dataclasses import dataclass, field

import pandas as pd

Row = tuple[str, ...]


@dataclass(repr=False, eq=False)
class Table:
    """Each step of reading adds to it: first ``cells``, and from those ``frame``."""

    frame: pd.DataFrame = field(default_factory=pd.DataFrame)
    # Each row's number as an editor or a spreadsheet shows it.
    rows: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # what was skipped or assumed
    doubts: list[str] = field(default_factory=list)  # what may be a fault in the file
    # Notes on "NA" among words, which was read as missing but may be a category.
    na_notes: list[str] = field(default_factory=list)
    # For each column that would be numeric but for some words, where they are.
    strays: dict[str, str] = field(default_factory=dict)
    unsaved: list[str] = field(default_factory=list)  # columns with valueless formulas
    units: dict[str, str] = field(default_factory=dict)  # by column
    separator: str | None = None  # None for a workbook
    decimal: str | None = None  # the file's decimal mark, if it has only one
    cells: list[Row] = field(default_factory=list)  # as text, until they have types

    def add(self, number: int, row: Row) -> None:
        if any(map(str.strip, row)):
            self.cells.append(row)
            self.rows.append(number)
