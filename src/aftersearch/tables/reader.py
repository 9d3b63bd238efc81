"""Reads tables as people save them: text, Excel, Parquet and Stata, packed or not.

The manual's page on your own data lists the forms that are understood.
"""

import os
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from aftersearch.fits.inputs.checks import check_choice, check_count
from aftersearch.fits.types import Array
from aftersearch.tables.cells import UNSAVED
from aftersearch.tables.column_types import convert
from aftersearch.tables.formats.archive import unpack
from aftersearch.tables.formats.delimited import read_delimited
from aftersearch.tables.formats.parquet_stata import is_typed, read_typed
from aftersearch.tables.formats.workbook import cell_text, is_workbook, read_workbook
from aftersearch.tables.layout import name_columns, split
from aftersearch.tables.limits import check_bytes
from aftersearch.tables.names import listing, match_all, quote, tidy
from aftersearch.tables.table import Row, Table

# A last row is a total only if it sums at least this many values that are not zero.
FEWEST_SUMMED = 4
NOT_SAVED = (
    "formulas with no saved value; open the workbook in a spreadsheet and save it again"
)


def read_table(
    path: str | os.PathLike[str],
    *,
    sheet: str | int | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: Iterable[str | float] = (),
    categorical: Iterable[str] = (),
) -> pd.DataFrame:
    """Read a CSV, TSV, Excel, Parquet or Stata file, which may be compressed.

    It may have 20 million cells, and 500 MB once it is unpacked. Parquet needs pyarrow.
    The encoding, the separator, the notation of numbers and the place of the header
    are worked out from the file. Where it is ambiguous, a ``ValueError`` names the
    cause and the option that settles it.

    Parameters
    ----------
    path : str or Path
    sheet : str or int, optional
        A workbook's sheet: its name, or its number counted from 1.
    header : int, optional
        The row with the column names, counted from 1 as a spreadsheet does. 0 means
        that there is none, and the columns are called x1, x2 and so on.
    separator : str, optional
        One character, "tab" or "space".
    decimal : {".", ","}, optional
        The decimal mark of numbers such as 1,234, which can be read in two ways.
    encoding : str, optional
        The code page of a text file, such as "cp1251".
    missing : list of str or float
        Further spellings of a missing value, such as "refused" or -999.
    categorical : list of str
        Columns to keep as text. Their digits stay digits, and "NA" is a word.

    Returns
    -------
    DataFrame
        Columns of numbers, truth values or text; dates stay text. R's row names become
        the index. ``attrs["notes"]`` lists what was skipped or assumed.

    Warns
    -----
    UserWarning
        Of a stray word among numbers, with its row; that column stays text. Also of
        rows that are too short, of columns that share a name, and of formulas that
        were saved without their values.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import aftersearch as af
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "flats.csv")
    ...     _ = path.write_text("Flats\\n\\narea;rent\\n54,5;1.200\\nn/a;950\\n")
    ...     af.read_table(path)
       area  rent
    0  54.5  1200
    1   NaN   950
    """
    table = load_table(
        path, sheet, header, separator, decimal, encoding, missing, categorical
    )
    for message in (*table.doubts, *table.strays.values()):
        warnings.warn(message, stacklevel=2)
    table.frame.attrs["notes"] = [*table.notes, *table.na_notes]
    return table.frame


def read_design(path: str | os.PathLike[str], rows: int = 2, columns: int = 1) -> Array:
    """A reader's own design, on whose rows a chapter simulates its responses.

    It needs at least these rows and columns, and no text, gap or constant column.
    """
    table, name = read_table(path), f"The design {quote(os.fspath(path))}"
    if len(table) < rows or table.shape[1] < columns:
        raise ValueError(
            f"{name} is too small: it is {len(table)} by {table.shape[1]}, and "
            f"at least {rows} rows and {columns} columns are needed."
        )

    def refuse(fault: str, which: object) -> None:
        if found := list(table.columns[which]):
            raise ValueError(f"{name} {fault} in {listing(found)}.")

    refuse("is not numeric: it has text", [t.kind not in "biuf" for t in table.dtypes])
    X = table.to_numpy(float, na_value=np.nan)
    refuse("has a gap or an infinite value", ~np.isfinite(X).all(axis=0))
    refuse("has one value throughout", np.ptp(X, axis=0) == 0)
    return np.ascontiguousarray(X)


def load_table(
    path: str | os.PathLike[str],
    sheet: str | int | None = None,
    header: int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    missing: Iterable[str | float] = (),
    categorical: Iterable[str] | Callable[[list[str]], list[str]] = (),
    like: Table | None = None,
) -> Table:
    """As ``read_table``, with the rows' numbers, and no warnings.

    ``categorical`` may be a function of the names. A file that does not show its
    decimal mark has that of ``like``, if they share their separator.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path must name a file, got a {type(path).__name__}.")
    if header is not None:
        check_count(header, "header")
    if decimal is not None:
        check_choice(decimal, "decimal", [".", ","])
    table = Table()
    try:
        data = unpack(_contents(Path(path).expanduser()), table.notes)
        if sheet is not None and not is_workbook(data):
            raise ValueError("A sheet was given, but this is not an Excel workbook.")
        if (typed := is_typed(data)) and (header is not None or separator or encoding):
            raise ValueError("Parquet and Stata need no header, separator or encoding.")
        if typed:
            cells, row_names, text = _typed(read_typed(data), table, categorical)
        else:
            if is_workbook(data):
                read_workbook(data, table, sheet)
            else:
                read_delimited(data, table, encoding, separator)
            del data
            cells, row_names = split(table, header)
            text = _text_columns(categorical, list(cells))
        if like and like.separator == table.separator:
            table.decimal = like.decimal
        table.frame = convert(cells, table, decimal, _words(missing), text)
    except ValueError as error:
        raise ValueError(f"{tidy(os.fspath(path))}: {error}") from None
    # Row names that only count the rows, from 0 or from 1, are no names.
    labels = [tidy(name) for name in row_names]
    counted = [str(i) for i in range(len(labels) + 1)]
    if labels not in (counted[:-1], counted[1:]):
        table.frame.index = pd.Index(labels)
    if not typed:
        _drop_total(table)
    if table.separator is None:
        table.unsaved = [name for name in cells if UNSAVED in cells[name]]
    if columns := listing(map(quote, table.unsaved)):
        table.doubts.append(f"Column {columns} has {NOT_SAVED}.")
    table.cells.clear()
    return table


def _text_columns(chosen: Any, names: list[str]) -> list[str]:
    return chosen(names) if callable(chosen) else match_all(_words(chosen), names)


def _typed(
    frame: pd.DataFrame, table: Table, categorical: Any
) -> tuple[dict[str, Any], Row, list[str]]:
    """Numbers as they are and other cells as text; row names; what must stay text."""
    table.rows = list(range(1, len(frame) + 1))
    table.separator = ","  # its numbers have decimal points
    names = name_columns([tidy(str(name)) for name in frame.columns], table)
    text, cells = _text_columns(categorical, names), dict[str, Any]()
    for name, (_, values) in zip(names, frame.items(), strict=True):
        if values.dtype.kind in "iuf" and name not in text:
            kind = np.float32 if values.dtype == np.float32 else float
            cells[name] = values.to_numpy(kind, na_value=np.nan)
            continue
        if values.dtype == "category" and values.cat.categories.dtype.kind in "iuf":
            text.append(name)
        cells[name] = tuple(
            cell_text(value) if present else ""
            for value, present in zip(values, values.notna(), strict=True)
        )
    return cells, tuple(map(str, frame.index)), text


def _contents(path: Path) -> bytes:
    try:
        if not path.is_file():
            kind = "a folder" if path.is_dir() else "not a regular file"
            raise ValueError(f"This is {kind}." if path.exists() else "No such file.")
        check_bytes(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise ValueError(f"Cannot read the file: {quote(error.strerror)}.") from None


def _words(values: Any) -> list[str]:
    """One value stands for a list of one."""
    several = isinstance(values, Iterable) and not isinstance(values, str)
    return [str(value) for value in (values if several else [values])]


def _drop_total(table: Table) -> None:
    """Drop a last row that sums the others, whatever its label."""
    values = table.frame.select_dtypes("number").to_numpy(dtype=float)
    values = values[:, np.isfinite(values[-1])]
    above = np.where(np.isfinite(values[:-1]), values[:-1], 0.0)
    # Only a column of one sign: a centred one sums to about zero by itself.
    telling = ((above > 0).sum(axis=0) >= FEWEST_SUMMED) & (above >= 0).all(axis=0)
    sums = telling & np.isclose(above.sum(axis=0), values[-1], rtol=1e-3, atol=0)
    if 2 * sums.sum() > telling.sum():
        table.frame, row = table.frame.iloc[:-1], table.rows.pop()
        table.notes.append(f"Skipped row {row}: the sum of the rows above.")
