"""Gives each column its type, and decides between decimal points and commas."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from aftersearch.tables.cells import AMBIGUOUS, MISSING, NO_NUMBER, UNSAVED, read_number
from aftersearch.tables.names import count, listing, option, quote, tidy
from aftersearch.tables.table import Table

TRUTH = {"true": True, "false": False}
SAMPLE = 1000
# More distinct numbers than this are measurements, and not the labels of categories.
MOST_CODES = 10
LARGEST_EXACT_INTEGER = 2**53
CURRENCY_SIGN = re.compile("[$€£¥₹₩₽]")


def convert(
    cells: Mapping[str, Any],
    table: Table,
    decimal: str | None,
    missing: Collection[str],
    text: Collection[str],
) -> pd.DataFrame:
    """Typed columns. One that would be numeric but for a word is noted in ``strays``.

    A column is its cells as text, or an array of numbers that needs no reading.
    """
    extra = {tidy(word).casefold() for word in missing}
    columns = [Column(n, c, extra, table) for n, c in cells.items() if n not in text]
    marks = {c.leaning for c in columns if not c.mostly_words} - {None}
    if table.separator is None:
        # A workbook's stored numbers say nothing of how its text was typed.
        marks.discard(".")
    marks = marks or {table.decimal} - {None}
    table.decimal = next(iter(marks)) if len(marks) == 1 else None
    values = {name: _as_text(cells[name], {"", UNSAVED}, extra) for name in text}
    values |= {column.name: column.typed(marks, decimal) for column in columns}
    return pd.DataFrame({name: values[name] for name in cells})


class Column:
    """A column's cells, and what they say of the decimal mark.

    ``extra`` holds the user's spellings of missing. ``table`` takes the notes.
    """

    def __init__(self, name: str, cells: Any, extra: set[str], table: Table) -> None:
        self.name, self.cells, self.extra, self.table = name, cells, extra, table
        # How many cells can be read only with ".", only with ",", and in "both" ways.
        self.votes = Counter[str]()
        self.plain = cells if isinstance(cells, np.ndarray) else self._read_plainly()
        # If they are not plain, each distinct cell that is a number, or else a word.
        self.numbers, self.words = {}, set()
        for cell, times in Counter(cells if self.plain is None else ()).items():
            word = tidy(cell)
            if word.casefold() in NO_NUMBER or word.casefold() in extra:
                continue
            if (number := read_number(word)) is None:
                self.words.add(cell)
                continue
            self.numbers[cell] = number
            if number.point != number.comma:
                only = "." if number.comma is None else ","
                self.votes[only if None in number else "both"] += times
        self.mostly_words = len(self.words) > len(self.numbers)
        mark = max(".,", key=self.votes.__getitem__)
        self.leaning = mark if self.votes[mark] else None

    def typed(self, marks: set[Any], decimal: str | None) -> Any:
        """The values, given the file's decimal marks and any that the user named."""
        numbers = self.plain
        if numbers is None and not self.mostly_words:
            numbers = self._as_numbers(self._decimal_mark(marks, decimal))
        if numbers is None:
            return self._as_category()
        # A code for missing, such as -999, also matches -999.0.
        codes = [code.point for code in map(read_number, self.extra) if code]
        coded = np.isin(numbers, np.array(codes, numbers.dtype))
        numbers = np.where(coded, np.nan, numbers)
        whole = (np.abs(numbers) < LARGEST_EXACT_INTEGER) & (numbers == numbers.round())
        return numbers.astype(np.int64) if whole.all() else numbers

    def _read_plainly(self) -> np.ndarray | None:
        """The fast way, for the usual column in which ``float`` reads every cell."""
        start, joined = "\n".join(self.cells[:SAMPLE]), "".join(self.cells)
        mark = "," if "," in start else "."
        marked = start.count(mark)
        if "_" in joined or 0 < marked <= 2 * len(AMBIGUOUS.findall(start)):
            return None
        if "." in joined and (mark == "," or not marked):
            return None
        cells = self.cells if mark == "." else [c.replace(",", ".") for c in self.cells]
        try:
            values = np.array([np.nan if c in MISSING else float(c) for c in cells])
        except ValueError:
            return None
        self.votes[mark] = marked
        return values

    def _decimal_mark(self, marks: set[Any], given: str | None) -> str:
        """The column's own evidence decides, then the other columns', then custom."""
        if self.votes["both"] <= self.votes[self.leaning or ""]:
            return self.leaning or "."
        if given:
            return given
        if len(evidence := (marks | {self.leaning}) - {None}) == 1:
            return str(evidence.pop())
        cell, number = next(
            (cell, number)
            for cell, number in self.numbers.items()
            if None not in number and number.point != number.comma
        )
        # With commas between cells a point is all but certain. With tabs it is usual,
        # unless 987 beside 1.234 suggests thousands.
        table, name = self.table, quote(self.name)
        hundreds = any(re.fullmatch(r"\s*-?\d{3}\s*", other) for other in self.numbers)
        usual = table.separator not in (";", None) and "." in cell and not hundreds
        if evidence or not (table.separator == "," or usual):
            raise ValueError(
                f"Row {table.rows[self.cells.index(cell)]} of column {name} has "
                f"{quote(cell)}, which is {number.point:g} with a decimal point and "
                f"{number.comma:g} with a decimal comma. Say which with "
                f"{option('decimal')}: '.' or ','."
            )
        if table.separator != "," or "," in cell:
            table.notes.append(
                f"Read {quote(cell)} in {name} with a decimal point, as "
                f"{number.point:g}. If that is wrong, give {option('decimal')}."
            )
        return "."

    def _as_numbers(self, mark: str) -> np.ndarray | None:
        """The values, unless some cell has none. All but zero need the same unit."""
        table, name = self.table, quote(self.name)
        units = Counter(n.unit for n in self.numbers.values() if n.point != 0 or n.unit)
        unit = table.units[self.name] = max(units, key=units.__getitem__, default="")
        # Accountants give the currency on some rows only.
        named = [other for other in units if other]
        money = len(named) == 1 and CURRENCY_SIGN.search(named[0])
        allowed = set(units) if money else {unit}
        values = {}
        for cell, number in self.numbers.items():
            value = number.point if mark == "." else number.comma
            if value is None or (number.unit not in allowed and (value or number.unit)):
                self.words.add(cell)
            else:
                values[cell] = value / 100 if unit == "%" else value
        if self.words:
            self._note_strays([values[c] for c in self.cells if c in values], unit)
            return None
        # To an accountant a dash is zero, so the rarer spellings of missing are noted.
        if rare := {tidy(cell) for cell in set(self.cells) - set(values)} - MISSING:
            spelt = listing(map(quote, sorted(rare)))
            table.notes.append(f"Read {spelt} as missing in {name}.")
        if unit == "%":
            table.notes.append(f"Read the numbers of {name} as fractions: 50% is 0.5.")
        elif unit:
            table.notes.append(f"Read the numbers of {name} without {quote(unit)}.")
        return np.array([values.get(cell, np.nan) for cell in self.cells])

    def _note_strays(self, numbers: list[float], unit: str) -> None:
        """Record the words if they are slips, unlike those of 0, 1, 2, "3+"."""
        rows = zip(self.table.rows, self.cells, strict=True)
        odd = [(row, cell) for row, cell in rows if cell in self.words]
        if len(set(numbers)) > MOST_CODES:
            stray = len(self.words) <= 5 or len(odd) <= len(numbers) / 10
        else:
            stray = len(odd) <= max(1, len(numbers) / 50) and len(odd) < len(numbers)
        if stray:
            kind = f"numbers with the unit {quote(unit)}" if unit else "numbers"
            places = listing((f"{quote(cell)} in row {row}" for row, cell in odd), 5)
            self.table.strays[self.name] = (
                f"Column {quote(self.name)} holds {kind}, except {places}. "
                f"Correct the file, or name such words with {option('missing')}."
            )

    def _as_category(self) -> pd.Series:
        values = _as_text(self.cells, MISSING, self.extra)
        levels = values.dropna().unique()
        if len(levels) <= 6 and all(level.casefold() in TRUTH for level in levels):
            truths = values.str.lower().map(TRUTH)
            return truths.astype("boolean" if truths.hasnans else bool)
        if spelt := self.cells.count("NA"):
            self.table.na_notes.append(
                f"Read 'NA' as missing in {count(spelt, 'row')} of {quote(self.name)}. "
                f"If it is a category, name the column with {option('categorical')}."
            )
        return values


def _as_text(cells: Sequence[str], blank: Collection[str], extra: set[str]) -> Any:
    words = {cell: tidy(cell) for cell in set(cells)}
    kept = {c: w for c, w in words.items() if not (w in blank or w.casefold() in extra)}
    return pd.Series([kept.get(cell, np.nan) for cell in cells])
