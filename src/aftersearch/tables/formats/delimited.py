"""Splits CSV, TSV and their relatives into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any

from aftersearch.tables import limits
from aftersearch.tables.cells import is_number
from aftersearch.tables.formats.encoding import decode
from aftersearch.tables.names import option
from aftersearch.tables.table import Table

# In order of preference, where two split the file equally well.
SEPARATORS = "\t;,| "
SPELT_OUT = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
EXCEL_HINT = re.compile(r'"?sep=(.)"?[ \t;,]*(?=[\r\n])', re.IGNORECASE)
OTHER_FORMAT = re.compile(r'\s*(<(\?xml|!doctype|html|table)|\[\s*\{|\{\s*")', re.I)
QUOTED = re.compile(r'"[^"]*"')
SAMPLE_ROWS, SAMPLE_CELLS, SAMPLE_CHARACTERS = 200, 50, 2_000_000


@contextmanager
def _cells_of_any_length() -> Iterator[None]:
    """The csv module has one limit for the whole program, of 131,072 characters."""
    usual = csv.field_size_limit(2**31 - 1)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


@_cells_of_any_length()
def read_delimited(
    data: bytes, table: Table, encoding: str | None, separator: str | None
) -> None:
    # DOS ends a file with Ctrl-Z.
    text = decode(data, encoding, table.notes).rstrip("\x1a")
    if OTHER_FORMAT.match(text):
        raise ValueError("This is HTML, XML or JSON. Save the table as CSV or .xlsx.")
    if hint := EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], separator or hint[1]
    table.separator = _checked(separator) if separator else _sniff(text)
    # The cells are first counted without being split, to refuse a huge file at once.
    if table.separator != " " and _count(text, table.separator) > limits.MOST_CELLS:
        limits.check_cells(_count(QUOTED.sub("", text), table.separator))
    reader, line, cells = _reader(text, table.separator, strict=True), 1, 0
    try:
        for row in reader:
            table.add(line, tuple(row))
            line, cells = reader.line_num + 1, cells + len(row)
            limits.check_cells(cells)
    except csv.Error as error:
        raise ValueError(
            f"Row {line} has a quotation mark that is not closed at the end of its "
            f"cell ({error}). Remove it, or double it inside a quoted cell."
        ) from None


def _reader(text: str, separator: str, *, strict: bool = False) -> Any:
    lines: Iterator[str] = io.StringIO(text, newline=None)
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _checked(separator: str) -> str:
    character = SPELT_OUT.get(separator.lower(), separator)
    if len(character) != 1 or character in '"\r\n':
        raise ValueError(
            f"Give {option('separator')} one character, 'tab' or 'space'; "
            f"got {separator!r}."
        )
    return character


def _count(text: str, separator: str) -> int:
    return text.count(separator) + max(text.count("\n"), text.count("\r"))


def _sniff(text: str) -> str:
    readers = {s: _reader(text[:SAMPLE_CHARACTERS], s) for s in SEPARATORS}
    samples = {s: list(islice(filter(any, r), SAMPLE_ROWS)) for s, r in readers.items()}
    scores = {s: _score(rows) for s, rows in samples.items()}
    # Prose has spaces too, so they must do much better than any other separator.
    scores[" "] = scores[" "] / 2 if scores[" "] > 0.7 else 0
    best = max(scores, key=scores.__getitem__)
    if best == "\t" and scores[" "] and _spaces_too(samples["\t"], samples[" "]):
        return " "
    return best if scores[best] else ","


def _spaces_too(tabbed: list[list[str]], spaced: list[list[str]]) -> bool:
    """Whether spaces part numbers between the tabs, unless the header denies it."""

    def is_several(cell: str) -> bool:
        words = cell.split()[:SAMPLE_CELLS]
        numbers = sum(map(is_number, words))
        return numbers > max(1, len(words) / 2) and not is_number(cell)

    rows = range(min(len(tabbed), len(spaced)))
    packed = [i for i in rows if any(map(is_several, tabbed[i][:SAMPLE_CELLS]))]
    if 2 * len(packed) < len(rows):
        return False
    first, above = packed[0], max(packed[0] - 1, 0)
    by_tabs, by_spaces = (len(s[above]) == len(s[first]) for s in (tabbed, spaced))
    return by_spaces or not by_tabs


def _score(rows: list[list[str]]) -> float:
    """The share of rows of one width, times the share of cells that look whole."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths or widths.total() < len(rows) / 4:
        return 0.0
    width, times = widths.most_common(1)[0]
    cells = [c for row in rows if len(row) == width for c in row[:SAMPLE_CELLS]]
    whole = sum(not re.search('[\t;,|"]', c) or is_number(c) for c in cells)
    return times / len(rows) * (whole + 1) / (len(cells) + 1)
