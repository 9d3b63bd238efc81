"""Rows to predict: read as a regression's table was, and made into its predictors."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from aftersearch.tables.cells import MISSING, is_number, read_number
from aftersearch.tables.limits import check_cells
from aftersearch.tables.names import bare, count, listing, quote, tidy
from aftersearch.tables.predictors import absent, floats, is_numeric
from aftersearch.tables.preparation import Regression
from aftersearch.tables.reader import load_table
from aftersearch.tables.table import Table

LAYOUT = ("sheet", "header", "separator", "encoding")


class NewTable:
    """New rows, with what was assumed of each. ``X`` has NaN for a missing number."""

    def __init__(self, path: str, data: Regression, options: Mapping[str, Any]) -> None:
        self.data, self.notes = data, list[str]()
        self.table, names = _read(path, data, options)
        frame, n = self.table.frame, len(self.table.frame)
        check_cells(n * len(data.terms), "With its dummies, the file to predict")
        # The columns that tell the user which row is which.
        labels = [names[k] for k in [*data.identifiers, data.grouped_by] if k in names]
        self.identifiers = frame[labels]
        if not isinstance(frame.index, pd.RangeIndex):
            self.identifiers = self.identifiers.reset_index(names="(row name)")
        self.remarks = [""] * n
        self.incomplete = np.zeros(n, bool)  # the rows with a gap in some predictor
        columns = {}
        for name in data.sources:
            read = self._levels if name in data.baselines else self._numbers
            try:
                columns[name] = read(name, frame[names[name]])
            except ValueError as error:
                raise ValueError(f"{tidy(path)}: {error}") from None
        self.X = np.column_stack([t.values(columns[t.column]) for t in data.terms])

    def _numbers(self, name: str, cells: pd.Series) -> pd.Series:
        if not is_numeric(cells):
            odd = np.argmax([isinstance(c, str) and not is_number(c) for c in cells])
            raise ValueError(
                self.table.strays.get(cells.name)
                or f"Column {quote(name)} must hold numbers of one unit, as in the "
                f"table; row {self.table.rows[odd]} has {quote(cells.iloc[odd])}."
            )
        before, now = self.data.table.units.get(name), self.table.units.get(cells.name)
        if before != now and (now or before == "%"):
            self.notes.append(
                f"The unit of {quote(name)} is {quote(now or 'none')}, and in the "
                f"table {quote(before or 'none')}. Nothing was converted but 50% to "
                "0.5."
            )
        self.incomplete |= (gaps := absent(cells))
        self._remark(gaps, f"gap in {quote(name)}")
        return pd.Series(np.where(gaps, np.nan, floats(cells)))

    def _levels(self, name: str, cells: pd.Series) -> pd.Series:
        """The table's own spelling of each level, and its baseline for any other."""
        data, given = self.data, cells.dropna().unique()
        seen, baseline = data.columns[name].dropna().unique(), data.baselines[name]
        spelling = {_value(level): level for level in seen}  # 2.0 is the level 2
        spelling |= dict.fromkeys(MISSING, np.nan) | {level: level for level in seen}
        found = {c: spelling.get(c, spelling.get(_value(c), c)) for c in given}
        levels = cells.map(found).astype(object)
        self.incomplete |= (gaps := absent(levels))
        unseen = ~levels.isin(seen).to_numpy() & ~(gaps & (name in data.with_na_level))
        if unseen.any():
            words = listing(map(quote, levels[unseen].fillna("NA").unique()), 5)
            self._remark(unseen, f"unseen level of {quote(name)}")
            self.notes.append(
                f"In {count(unseen.sum(), 'row')}, {quote(name)} has a level that was "
                f"not seen in the rows used: {words}. It was taken for the commonest "
                f"level, {quote(baseline or 'NA')}, and the interval does not allow "
                "for that."
            )
        return levels.mask(unseen, baseline)

    def _remark(self, rows: np.ndarray, text: str) -> None:
        for i in np.flatnonzero(rows):
            self.remarks[i] += "; " * bool(self.remarks[i]) + text


def _read(
    path: str, data: Regression, options: Mapping[str, Any]
) -> tuple[Table, dict[str, str]]:
    """The file, and its name for each of the table's columns that it has."""
    names: dict[str, str] = {}

    def text_columns(theirs: list[str]) -> list[str]:
        nonlocal names
        names = _match(theirs, data, by_position=tried["header"] == 0)
        if lacking := [quote(name) for name in data.sources if name not in names]:
            raise ValueError(
                f"The rows to predict lack {listing(lacking)}. Add what is lacking, or "
                "leave it out of the model with --drop."
            )
        numeric = {names[name] for name in data.sources if name not in data.baselines}
        return [name for name in theirs if name not in numeric]

    # If the table's options fail, it has its own layout, or too few cells to show one.
    errors = []
    for layout in ({}, dict.fromkeys(LAYOUT), {"separator": data.table.separator}):
        tried = {**options, **layout, "categorical": text_columns, "like": data.table}
        try:
            return load_table(path, **tried), names
        except ValueError as error:
            errors.append(error)
    raise errors[0]


def _match(theirs: list[str], data: Regression, by_position: bool) -> dict[str, str]:
    ours = list(data.table.frame.columns)
    if by_position:
        if len(theirs) != len(ours):
            ours.remove(data.target)
        if len(theirs) != len(ours):
            raise ValueError(
                f"Without names, it needs the table's {len(ours) + 1} columns, or all "
                f"but the target; it has {len(theirs)}."
            )
        return dict(zip(ours, theirs, strict=True))
    both = set(ours) & set(theirs)
    loose = {bare(name): name for name in theirs if name not in both}
    found = {n: n if n in both else loose.pop(bare(n), None) for n in ours}
    return {name: match for name, match in found.items() if match}


def _value(cell: str) -> Any:
    number = read_number(cell)
    return cell if not number or number.point is None or number.unit else number.point
