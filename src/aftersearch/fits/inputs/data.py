"""The one way in for X and y.

``Data`` knows what a solver's arrays forget: the names of the columns, the index of the
rows, the precision of the numbers, and which columns hold labels. It warns of input
that is probably a mistake, and hands a user's own code the table that they gave.
"""

import copy
import re
import traceback
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from aftersearch.fits.inputs import frames
from aftersearch.fits.inputs.checks import WARNED, check_floats, check_values, warn
from aftersearch.fits.inputs.columns import Columns, check_matrix, some_names
from aftersearch.fits.inputs.precision import restore_dependence
from aftersearch.fits.types import Array, Positions

TYPES = re.compile("pandas|polars|pyarrow|DataFrame|Series|ndarray|(?i:numpy array)")


class Data:
    """A user's X and y as finite floats, copied only if need be. Rows pair by position.

    With ``numeric=False``, X may hold anything that a user's model takes, such as text
    or gaps, and is checked only if the attribute ``X`` is read.
    """

    def __init__(self, X: Any, y: Any, *, numeric: bool = True) -> None:
        X = frames.collected(X)
        self._y_is_labelled = frames.is_pandas(y)
        # A model of ours inside a user's search shares the warnings of the outer call.
        self.warned = WARNED.get(set())
        if numeric:
            self.X = read_design(X, self.warned)
        if not frames.is_frame(X):
            X = self.X if numeric else _rows_of_anything(X)
        self._given = X
        self.y = _read_response(y, self._given.shape[0])
        self.check_order(y, "y")

    @cached_property
    def X(self) -> Array:
        return read_design(self._given, self.warned)

    @cached_property
    def columns(self) -> Columns:
        return Columns.of(self._given)

    def check_order(self, values: Any, name: str) -> None:
        """Warn if something with a value for each row has X's labels, reordered."""
        if not (frames.is_pandas(values) and frames.is_pandas(self._given)):
            return
        ours, theirs = self._given.index, values.index
        if ours.equals(theirs) or set(ours) != set(theirs):
            return
        warn(
            f"The indexes of X and {name} hold the same labels in another order. Rows "
            f"are paired by position: pass {name}.loc[X.index] to pair them by label, "
            f"or {name}.to_numpy() if their positions are right.",
            self.warned,
        )

    def take(self, rows: Any) -> "Data":
        """Some of the rows, by position or by a mask."""
        chosen: Positions = np.arange(len(self.y))[rows]
        part = copy.copy(self)
        part.y = self.y[chosen]
        if "X" in vars(self):
            part.X = self.X[chosen]
        if self._given is vars(self).get("X"):
            part._given = part.X
        else:
            part._given = frames.take(self._given, chosen)
        return part

    def against(self, rows: Positions) -> "Data":
        """If X is a kernel, with a column for each row: the columns of ``rows``."""
        part = copy.copy(self)
        part._given = frames.take(self._given, np.s_[:, rows.tolist()])
        return part

    def table(self) -> Any:
        """A copy of X for a user's code: their kind of frame, or an array."""
        return frames.copy_of(self._given)

    def call(self, function: Callable[[Any, Any], Any], y: Array | None = None) -> Any:
        """A user's ``function(X, y)``, on copies, for this response or another.

        Beside a pandas frame, y is a Series with the frame's index, unless neither had
        labels. Code that fails on a Series, or on a frame that is not pandas', is tried
        on arrays. If it fails again, the first error is raised. If it works, and that
        error was not plainly about the type, it may hide a bug, and there is a warning.
        """
        y = self.y if y is None else y
        response, token = self._response(y), WARNED.set(self.warned)
        try:
            return function(self.table(), response)
        except Warning:  # one that the user's filters make an error
            raise
        except Exception as error:
            foreign = frames.is_foreign(self._given)
            if not (foreign or frames.is_pandas(response)):
                raise
            try:
                result = function(self.X.copy() if foreign else self.table(), y.copy())
            except Exception:
                raise error from None
            _warn_unless_refused(error)
            return result
        finally:
            WARNED.reset(token)

    def _response(self, y: Array) -> Any:
        if frames.is_pandas(self._given):
            index = self._given.index
            if self._y_is_labelled or not np.array_equal(index, np.arange(len(y))):
                from aftersearch.fits.inputs.labelled import PositionalSeries

                return PositionalSeries(y, index=index, copy=True)
        return y.copy()


def _warn_unless_refused(error: Exception) -> None:
    """A table was refused if the error names a type, or a table's library raised it."""
    *_, (innermost, line) = traceback.walk_tb(error.__traceback__)
    library = innermost.f_globals.get("__name__", "").partition(".")[0]
    if not TYPES.search(f"{library} {error}"):
        warn(
            f"Your code raised {type(error).__name__} in {innermost.f_code.co_name}, "
            f"line {line}. It was run again on arrays, and that result is used. If it "
            "is written for arrays, pass X and y as arrays; if not, this is a bug."
        )


def read_design(X: Any, warned: set[str] | None = None) -> Array:
    """X as finite floats, of the rank that it has at its own precision."""
    matrix = check_matrix(X)
    if frames.is_frame(X):
        kinds = frames.kinds_of(X)
    elif matrix is not X and getattr(X, "dtype", None) in ("float16", "float32"):
        kinds = [str(X.dtype)] * matrix.shape[1]
    else:
        return matrix
    # With two levels, one slope is all that dummies would give.
    coded = [
        frames.names_of(X)[j]
        for j, kind in enumerate(kinds)
        if kind == "labels" and len(np.unique(matrix[:, j])) > 2
    ]
    if coded:
        warn(
            f"X has categories or text that read as numbers, in {some_names(coded)}. "
            "Each such column gets one slope, as if its codes were amounts. Turn it "
            "into dummies (pandas.get_dummies, OneHotEncoder), or into floats if they "
            "are.",
            warned,
        )
    rounded = len(matrix) and {"float16", "float32"} & set(kinds)
    return restore_dependence(matrix, kinds) if rounded else matrix


def _read_response(y: Any, rows: int) -> Array:
    response = check_floats(y, "y")
    if response.ndim == 2 and response.shape[1] == 1:
        response = response[:, 0]
    if response.ndim != 1:
        raise ValueError(f"y must be one column, but has shape {response.shape}.")
    if rows != len(response):
        raise ValueError(
            f"X has {rows} rows but y has {len(response)}; their lengths must match."
        )
    if rows < 2:
        raise ValueError(f"Too few rows: X and y have {rows}, and need 2.")
    check_values(response, "y")
    return response


def _rows_of_anything(X: Any) -> Any:
    """X as something whose rows can be taken, with its values as they are."""
    if hasattr(X, "tocsr"):
        return X.tocsr()
    if frames.is_pandas(X):  # a Series, of documents for example
        X = X.to_numpy()
    array = np.asanyarray(X)
    if array.ndim == 0:
        raise ValueError(f"X must be a table with a row for each y, got {X!r:.80}.")
    if array.dtype.kind == "U" and array is not X:
        return np.array(X, dtype=object)  # numbers beside text stay numbers
    # Small integers would overflow in a user's sums of squares.
    return array.astype(np.float64) if array.dtype.kind in "biu" else array
