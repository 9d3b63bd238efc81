"""Parquet and Stata files, which record their names and types. pandas reads them."""

import io
import re
import warnings

import pandas as pd

from aftersearch.tables import limits
from aftersearch.tables.names import quote

PARQUET = b"PAR1"
# Before Stata 13, a file began with its version, its byte order, a one and a zero.
STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00")


def is_typed(data: bytes) -> bool:
    """Judged by the contents. Text may begin with PAR1 too, but has no zero byte."""
    return bool(STATA.match(data)) or (data.startswith(PARQUET) and b"\x00" in data)


def read_typed(data: bytes) -> pd.DataFrame:
    """The file as pandas reads it, unless it is too large."""
    kind, read = ("Parquet", _parquet) if data[:4] == PARQUET else ("Stata", _stata)
    try:
        frame = read(io.BytesIO(data))
    except ImportError:
        raise ValueError(
            "Reading Parquet needs pyarrow, which is the extra aftersearch[parquet]: "
            "run pip install pyarrow."
        ) from None
    except limits.TooLarge:
        raise
    except Exception as error:  # the libraries raise a dozen kinds
        raise ValueError(f"This {kind} file is unreadable: {quote(error)}.") from None
    limits.check_cells(frame.size)
    if frame.empty:
        raise ValueError("The file has no rows of data.")
    named = [name for name in frame.index.names if name is not None]
    return frame.reset_index(named, allow_duplicates=True) if named else frame


def _parquet(file: io.BytesIO) -> pd.DataFrame:
    from pyarrow import parquet

    sizes = parquet.read_metadata(file)
    groups = [sizes.row_group(i) for i in range(sizes.num_row_groups)]
    parts = [group.column(j) for group in groups for j in range(sizes.num_columns)]
    limits.check_cells(sum(part.num_values for part in parts))
    limits.check_bytes(sum(p.total_uncompressed_size for p in parts), "unpacks to")
    # A text that is stored once for many rows stays so in memory.
    texts = list({part.path_in_schema for part in parts})
    return pd.read_parquet(file, engine="pyarrow", read_dictionary=texts)


def _stata(file: io.BytesIO) -> pd.DataFrame:
    with warnings.catch_warnings(), pd.read_stata(file, iterator=True) as reader:
        # It warns that another part of the file might have other categories.
        warnings.simplefilter("ignore", pd.errors.CategoricalConversionWarning)
        return reader.read(limits.MOST_CELLS // len(reader.variable_labels()) + 1)
