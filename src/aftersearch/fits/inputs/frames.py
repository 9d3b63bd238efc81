"""Tables of any library, seen alike.

narwhals reads polars, pyarrow and the rest. pandas is read directly, because it alone
has an index and allows repeated names, which narwhals refuses. Neither is imported
for an array.
"""

import sys
from typing import Any

import numpy as np

from aftersearch.fits.types import Array


def is_pandas(values: Any) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(values, pandas.DataFrame | pandas.Series)


def is_frame(values: Any) -> bool:
    """Whether this is a table with named columns."""
    if not hasattr(type(values), "columns"):
        return False
    if is_pandas(values):
        return True
    import narwhals as nw

    frame = nw.from_native(values, pass_through=True)
    return isinstance(frame, nw.DataFrame | nw.LazyFrame)


def is_foreign(values: Any) -> bool:
    return is_frame(values) and not is_pandas(values)


def collected(X: Any) -> Any:
    """X with its rows in memory, as those of a lazy frame are not."""
    return _wrap(X).to_native() if is_foreign(X) else X


def names_of(frame: Any) -> tuple[str, ...]:
    names = frame.columns.tolist() if is_pandas(frame) else _wrap(frame).columns
    return tuple(map(str, names))


def take(X: Any, key: Any) -> Any:
    """``X[key]`` by position, for a frame as for an array. It keeps its kind."""
    if is_foreign(X):
        return _wrap(X)[key].to_native()
    return X.iloc[key] if is_pandas(X) else X[key]


def copy_of(X: Any) -> Any:
    """A frame or array that can be altered without harm to this one."""
    return _wrap(X).clone().to_native() if is_foreign(X) else X.copy()


def kinds_of(frame: Any) -> list[str]:
    """For each column: "float16", "float32", "labels", "number" or "other"."""
    if is_pandas(frame):
        dtypes = frame.dtypes.tolist()
        kinds = {dtype: _pandas_kind(dtype) for dtype in set(dtypes)}
        return [kinds[dtype] for dtype in dtypes]
    return [_narwhals_kind(dtype) for dtype in _wrap(frame).schema.dtypes()]


def numbers_of(frame: Any) -> Array:
    """A frame as floats, with NaN for gaps. The error names a column that has none."""
    frame = collected(frame)
    kinds = kinds_of(frame)
    if is_pandas(frame) and not {"labels", "other"} & set(kinds):
        try:
            return frame.to_numpy(dtype=np.float64, na_value=np.nan)
        except (TypeError, ValueError):
            pass  # some column of objects holds text; the loop finds which
    columns = (
        (column for _, column in frame.items())
        if is_pandas(frame)
        else _wrap(frame).iter_columns()
    )
    numbers = np.empty(frame.shape, order="F")
    for j, (column, kind) in enumerate(zip(columns, kinds, strict=True)):
        try:
            if kind == "other":
                raise TypeError
            numbers[:, j] = _column_numbers(column, kind)
        except (TypeError, ValueError):
            raise TypeError(f"column {names_of(frame)[j]!r} does not") from None
    return numbers


def _column_numbers(column: Any, kind: str) -> Array:
    if is_pandas(column):
        return column.astype(object).to_numpy(dtype=np.float64, na_value=np.nan)
    if kind == "labels":
        return np.array(column.to_list(), dtype=np.float64)
    import narwhals as nw

    return column.cast(nw.Float64).to_numpy()


def _wrap(frame: Any) -> Any:
    import narwhals as nw

    wrapped = nw.from_native(frame)
    return wrapped.collect() if isinstance(wrapped, nw.LazyFrame) else wrapped


def _pandas_kind(dtype: Any) -> str:
    name = str(dtype).lower()
    if name.startswith(("category", "str", "large_string", "dictionary")):
        return "labels"
    stored = getattr(dtype, "subtype", dtype)  # a sparse column's values
    if dtype.kind == "f" and stored.itemsize < 8:
        return f"float{8 * stored.itemsize}"
    return "other" if dtype.kind in "cmM" else "number"


def _narwhals_kind(dtype: Any) -> str:
    name = type(dtype).__name__.lower()
    if name in ("float16", "float32"):
        return name
    if name in ("categorical", "enum", "string"):
        return "labels"
    return "number" if dtype.is_numeric() or name == "boolean" else "other"
