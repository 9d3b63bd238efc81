"""Finds the table among titles, units, footnotes and totals."""

import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest

from aftersearch.tables.cells import UNSAVED, is_number, is_word
from aftersearch.tables.limits import check_cells
from aftersearch.tables.names import count, distinct, listing, option, quote, tidy
from aftersearch.tables.table import Row, Table

# The header is looked for in this many rows and columns.
SAMPLE_ROWS, SAMPLE_COLUMNS = 200, 100
SHORTEST_SERIES = 5
UNIT_SIGNS = frozenset("%$€£¥°-")
SUMMARY = re.compile(
    r"(grand |sub)?totals?|sum|mean|average|median"
    "|summe|gesamt|totale|totaal|suma|合計|合计",
    re.IGNORECASE,
)
# What pandas and readr call a column without a name, once it is saved again.
NO_NAME = re.compile(r"Unnamed: \d+|\.\.\.\d+|" + UNSAVED)


def split(table: Table, header: int | None) -> tuple[dict[str, Row], Row]:
    """The named columns, and any row names. ``table`` is left with the data rows."""
    if not table.cells:
        raise ValueError("The file is empty.")
    names = _take_header(table, header)
    _drop_footer(table)
    if not table.cells:
        raise ValueError("The file has a header but no rows of data.")
    if table.separator is not None:
        names = _check_widths(table, names)
    check_cells(len(table.cells) * max(map(len, table.cells)))
    columns = [
        (cells[0], cells[1:], place)
        for place, cells in enumerate(zip_longest(names, *table.cells, fillvalue=""), 1)
        if any(map(str.strip, cells))
    ]
    row_names: Row = ()
    if len(columns) > 1 and not columns[0][0] and _are_row_names(columns[0][1]):
        row_names = columns.pop(0)[1]
        table.notes.append("Took the first column, which has no name, for row names.")
    final = name_columns([name or f"column {j}" for name, _, j in columns], table)
    return {n: c[1] for n, c in zip(final, columns, strict=True)}, row_names


def name_columns(given: Sequence[str], table: Table) -> list[str]:
    """Distinct names, with a doubt if any had to change."""
    final = distinct(given)
    if renamed := [new for old, new in zip(given, final, strict=True) if old != new]:
        table.doubts.append(
            f"Some columns share a name, and became {listing(map(quote, renamed))}."
        )
    return final


class Shape:
    """Which columns the body of the table fills, and which hold numbers."""

    def __init__(self, rows: Sequence[Row]) -> None:
        start = rows[:SAMPLE_ROWS]
        body = [row[:SAMPLE_COLUMNS] for row in start[len(start) // 2 :]]
        self.used, self.numeric = [], []
        for j, cells in enumerate(zip_longest(*body, fillvalue="")):
            if 2 * len(_filled(cells)) >= len(body):
                self.used.append(j)
            if sum(map(is_number, cells)) > sum(map(is_word, cells)):
                self.numeric.append(j)

    def gaps(self, row: Row) -> int:
        """How many of the table's columns the row leaves empty."""
        return sum(j >= len(row) or not row[j].strip() for j in self.used)

    def words(self, row: Row) -> int:
        """How many words the row has where numbers belong."""
        return sum(is_word(row[j]) for j in self.numeric if j < len(row))

    def numbers(self, row: Row) -> int:
        """How many numbers the row has where numbers belong."""
        return sum(is_number(row[j]) for j in self.numeric if j < len(row))

    def is_labels(self, row: Row) -> bool:
        """Whether the row can only be names or units."""
        return len(self.numeric) > 1 and self.words(row) > 0 and not self.numbers(row)

    def could_be_names(self, row: Row) -> bool:
        """Units and the names of groups repeat, leave gaps, or stand in brackets."""
        cells = _filled(row)
        if all(cell[0] in "([" for cell in cells) or UNIT_SIGNS.intersection(cells):
            return False
        return len(set(cells)) == len(cells) and self.gaps(row) <= 1

    def is_series(self, row: Row) -> bool:
        """Whether the numbers rise in equal steps, as years and wavelengths do."""
        cells = _filled([row[j] for j in self.numeric if j < len(row)])
        if len(cells) < SHORTEST_SERIES or not all(map(str.isdecimal, cells)):
            return False
        steps = {float(after) - float(before) for before, after in pairwise(cells)}
        return len(steps) == 1 and steps.pop() > 0

    def spans(self, row: Row, below: Row) -> bool:
        """Whether the row is full, or nearly full with no other labels below."""
        gaps, filled = self.gaps(row), len(_filled(row))
        if gaps == 0:
            return True
        if filled < 2 or 2 * gaps > len(self.used):
            return filled == gaps == 1 and not row[0].strip() and self.words(row) > 0
        labels_below = self.words(below) > 0 and not self.numbers(below)
        return not labels_below or self.gaps(below) >= gaps


def _filled(cells: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in cells if cell.strip()]


def _take_header(table: Table, header: int | None) -> list[str]:
    if header == 0:
        return [f"x{j + 1}" for j in range(max(map(len, table.cells)))]
    if header is not None and header not in table.rows:
        raise ValueError(f"Row {header}, given as the header, is empty.")
    shape = Shape(table.cells)
    at = table.rows.index(header) if header else _find_header(table, shape)
    if at:
        rows, first = count(at, "row"), quote(" ".join(table.cells[0]))
        table.notes.append(f"Skipped {rows} above the header, from {first}.")
    row, start = table.cells[at], at + 1
    while start < len(table.cells) and shape.is_labels(table.cells[start]):
        table.notes.append(f"Skipped row {table.rows[start]}: labels or units.")
        start += 1
    del table.cells[:start], table.rows[:start]
    if again := [i for i, other in enumerate(table.cells) if other == row]:
        rows = listing(table.rows[i] for i in again)
        table.notes.append(f"Skipped the header where it is repeated: row {rows}.")
        for i in reversed(again):
            del table.cells[i], table.rows[i]
    names = ["" if NO_NAME.fullmatch(name) else name for name in map(tidy, row)]
    # NumPy writes its header as a comment.
    return names[1:] if table.separator == " " and names[0] == "#" else names


def _find_header(table: Table, shape: Shape) -> int:
    """The first row that spans the table; rows with more gaps are titles."""
    rows = table.cells[:SAMPLE_ROWS]
    pairs = enumerate(pairwise([*rows, rows[-1]]))
    at = next((i for i, (row, below) in pairs if shape.spans(row, below)), 0)
    # Details of the export may span a narrow table. An empty row sets them apart.
    for i in range(at + 1, len(rows) // 2):
        apart = table.rows[i] > table.rows[i - 1] + 1
        if apart and rows[i] != rows[at] and shape.is_labels(rows[i]):
            at = i if not shape.gaps(rows[i]) else at
            break
    numeric = shape.numbers(rows[at]) and not shape.words(rows[at])
    if numeric and [shape.is_series(r) for r in rows[at : at + 2]] != [True, False]:
        raise ValueError(
            f"The table seems to have no header: row {table.rows[at]} holds numbers. "
            f"Give {option('header')} the number of the row with the names, or 0 to "
            "call the columns x1, x2 and so on."
        )
    if at + 1 == len(rows) or not shape.is_labels(rows[at + 1]):
        return at
    upper, lower = map(shape.could_be_names, rows[at : at + 2])
    if upper == lower:
        raise ValueError(
            f"Rows {table.rows[at]} and {table.rows[at + 1]} both look like a "
            f"header. Give {option('header')} the number of the one with the names."
        )
    return at + lower


def _drop_footer(table: Table) -> None:
    while len(table.cells) > 1:
        last = table.cells[-1]
        place = next(j for j, cell in enumerate(last) if cell.strip())
        label = tidy(last[place])
        alone = len(_filled(last)) == 1 and len(_filled(table.cells[0])) > 1
        # A lone name, such as Bob, is a row whose values are missing.
        prose = not re.fullmatch(r"[\w.-]+( [\w.-]+)?", label)
        apart = table.rows[-1] > table.rows[-2] + 1
        if alone and is_word(label) and (prose or apart):
            kind = "a note"
        elif SUMMARY.fullmatch(label.rstrip(":")) and not any(
            row[place : place + 1] == (last[place],) for row in table.cells[:-1]
        ):
            kind = "a summary"
        else:
            return
        table.cells.pop()
        table.notes.append(f"Skipped row {table.rows.pop()}, {kind}: {quote(label)}.")


def _check_widths(table: Table, names: list[str]) -> list[str]:
    """Refuse a row whose cells may have slipped into the wrong columns."""
    named = max((j + 1 for j, name in enumerate(names) if name), default=0)
    odd = [i for i, row in enumerate(table.cells) if len(row) != len(names)]
    long = [i for i in odd if any(map(str.strip, table.cells[i][named:]))]
    # R's write.table leaves the row names out of the header.
    shifted = long and all(len(row) == len(names) + 1 for row in table.cells)
    if shifted and _are_row_names([row[0] for row in table.cells]):
        return ["", *names]
    if long:
        raise ValueError(
            f"Row {table.rows[long[0]]} has {len(table.cells[long[0]])} cells, but the "
            f"header has {len(names)}. A cell that contains {table.separator!r} must "
            f"be in quotes. If that is not the separator, give {option('separator')}."
        )
    if short := [table.rows[i] for i in odd if len(table.cells[i]) < named]:
        table.doubts.append(
            f"Row {listing(short)} has fewer cells than the header. The last ones "
            "were taken to be missing."
        )
    return names


def _are_row_names(cells: Sequence[str]) -> bool:
    """Distinct labels or whole numbers. Anything else is data that lacks a name."""
    if len(set(cells)) < len(cells):
        return False
    start = cells[:SAMPLE_ROWS]
    return all(c.strip().isdecimal() for c in start) or any(map(is_word, start))
