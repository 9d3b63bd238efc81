"""Reads the cells of one sheet of an Excel workbook, .xlsx or .xls."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, tee
from typing import Any

from aftersearch.tables.cells import AMBIGUOUS, UNSAVED, is_number
from aftersearch.tables.formats.archive import ZIP
from aftersearch.tables.limits import CHUNK, TooLarge, check_bytes, check_cells
from aftersearch.tables.names import listing, match, option, quote
from aftersearch.tables.table import Row, Table

XLS = b"\xd0\xcf\x11\xe0"
SAMPLE_ROWS = 100
# A formula without a result. That of a formula marked as text may be empty.
NO_RESULT = re.compile(
    rb'<c\b(?![^>]*t="str")[^>]*><f\b[^>]*(/>|>[^<]*</f>)(<v ?/>|<v></v>)?</c>'
)
# How a workbook stores a control character, such as a carriage return.
ESCAPE = re.compile("_x(00[01][0-9A-Fa-f])_")

# The rows of each visible sheet, which are read only when they are asked for.
Sheets = dict[str, Iterable[Sequence[Any]]]


def is_workbook(data: bytes) -> bool:
    """Judged by the contents, since programs often misname their exports."""
    return data.startswith((ZIP, XLS))


def read_workbook(data: bytes, table: Table, sheet: str | int | None) -> None:
    """Add the cells of the sheet asked for, or of the only one that holds a table."""
    with warnings.catch_warnings():
        # openpyxl warns of styles and drawings that it could not write back.
        warnings.filterwarnings("ignore", module="openpyxl")
        try:
            book = _xlsx(data) if data.startswith(ZIP) else _xls(data)
        except TooLarge:
            raise
        except Exception as error:  # the libraries raise a dozen kinds
            raise _unreadable(error) from None
        sheets = {name: _as_text(rows) for name, rows in book.items()}
        name, cells = _choose(sheets, sheet), 0
        for number, row in enumerate(sheets[name], start=1):
            table.add(number, row)
            check_cells(cells := cells + len(row))
    if len(sheets) > 1:
        table.notes.append(f"Read the sheet {quote(name)}, one of {len(sheets)}.")


def _unreadable(error: Exception) -> ValueError:
    return ValueError(
        "This is not a readable Excel workbook: it is damaged, has a password, or is "
        f"another kind of file ({quote(error)}). Save the table as CSV or .xlsx."
    )


def _xlsx(data: bytes) -> Sheets:
    """Refuses a huge sheet before it is parsed, and marks formulas without a value."""
    unsaved = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        check_bytes(sum(m.file_size for m in members), "unpacks to", xml=True)
        for member in members:
            with archive.open(member) as xml:
                cells = 0
                while chunk := xml.read(CHUNK):
                    check_cells(cells := cells + chunk.count(b"</c>"), "A sheet")
                    unsaved |= b"</f>" in chunk and bool(NO_RESULT.search(chunk))
    values = _open_xlsx(data, values=True)
    if not unsaved:
        return values
    formulas = _open_xlsx(data, values=False)
    return {name: map(_mark_unsaved, values[name], formulas[name]) for name in values}


def _mark_unsaved(values: Sequence[Any], formulas: Sequence[Any]) -> list[Any]:
    pairs = zip(values, formulas, strict=True)
    return [UNSAVED if value is None and formula else value for value, formula in pairs]


def _open_xlsx(data: bytes, values: bool) -> Sheets:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    for sheet in visible:
        # Some programs record a wrong size, which would cut the table short.
        sheet.reset_dimensions()
    return {sheet.title: sheet.values for sheet in visible}


def _xls(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value)
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    visible = [sheet for sheet in book.sheets() if not sheet.visibility]
    return {s.name: (list(map(value, row)) for row in s.get_rows()) for s in visible}


def _as_text(rows: Iterable[Sequence[Any]]) -> Iterator[Row]:
    try:
        for values in rows:
            end = len(values)
            while end and values[end - 1] in (None, ""):
                end -= 1
            yield tuple(map(cell_text, values[:end]))
    except Exception as error:
        raise _unreadable(error) from None


def cell_text(value: Any) -> str:
    """A cell as a CSV file would hold it."""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A stored 1.234 is never a thousand, and 1.2340 cannot be taken for one.
        return text + "0" if AMBIGUOUS.fullmatch(text) else text
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else ESCAPE.sub(lambda m: chr(int(m[1], 16)), str(value))


def _choose(sheets: dict[str, Iterator[Row]], wanted: str | int | None) -> str:
    names = list(sheets)
    if wanted is not None:
        by_number = {str(i): name for i, name in enumerate(names, start=1)}
        if wanted not in names and str(wanted) in by_number:
            return by_number[str(wanted)]
        return match(str(wanted), names, "sheet")
    if len(names) == 1:
        return names[0]
    filled, tables = [], []
    for name in names:
        sheets[name], ahead = tee(sheets[name])
        if start := list(islice(filter(any, ahead), SAMPLE_ROWS)):
            filled.append(name)
        # Notes and lists of definitions have hardly any rows with numbers.
        if sum(len(row) > 1 and any(map(is_number, row)) for row in start) >= 3:
            tables.append(name)
    tables = tables or filled
    if not tables:
        raise ValueError("The workbook is empty.")
    if len(tables) > 1:
        raise ValueError(
            f"Several sheets hold tables: {listing(map(quote, tables))}. "
            f"Choose one with {option('sheet')}."
        )
    return tables[0]
