"""Validation of users' arguments. Every error names the argument and the remedy."""

import contextlib
import math
import sys
import warnings
from collections.abc import Callable, Collection
from contextvars import ContextVar
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.compiled import compiled
from aftersearch.fits.inputs import frames
from aftersearch.fits.types import Array, Seed

# Sums of squares of values outside this range overflow or vanish.
SMALLEST, LARGEST = 1e-100, 1e100


# The warnings that the public call in progress has given, while a user's code runs.
WARNED: ContextVar[set[str]] = ContextVar("warned")
# No line of the user's is in the package, or in the decorators that it uses.
OURS = str(Path(__file__).parents[2]), contextlib.__file__


def warn(message: str, warned: set[str] | None = None) -> None:
    """Warn at the user's own line, and only once in a call that makes many fits."""
    warned = WARNED.get(set()) if warned is None else warned
    if message in warned:
        return
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_code.co_filename.startswith(OURS):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
    warned.add(message)


def check_number(value: Any, name: str, *, positive: bool = False) -> float:
    """Return a finite float that is not negative, and not zero if ``positive``."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"{name} must be a number, got {value!r}.")
    number = float(value)
    if not math.isfinite(number):
        raise ValueError(f"{name} must be finite, got {number}.")
    if number < 0 or (positive and number == 0):
        wanted = "be positive" if positive else "not be negative"
        raise ValueError(f"{name} must {wanted}, got {number:g}.")
    return number


def check_count(value: Any, name: str, low: int = 0, high: int | None = None) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, got {value!r}.")
    count = int(value)
    if count < low or (high is not None and count > high):
        wanted = f"at least {low}" if high is None else f"from {low} to {high}"
        raise ValueError(f"{name} must be {wanted}, got {count}.")
    return count


def check_choice(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name} must be one of {listed}; got {value!r}.")
    return value


def check_penalties(lams: ArrayLike, name: str = "lams") -> Array:
    """Return one penalty, or a list of them, as an array of the same shape."""
    values = check_floats(lams, name)
    if values.ndim > 1 or values.size == 0:
        raise ValueError(f"{name} must be a penalty or a non-empty list of penalties.")
    least, most = (values.min(), values.max()) if values.ndim else [values.item()] * 2
    if not (math.isfinite(least) and math.isfinite(most)):
        raise ValueError(f"{name} must be finite, but contains NaN or infinity.")
    if least < 0:
        raise ValueError(
            f"{name} is a penalty and must not be negative, got {least:g}."
        )
    return values


def check_rng(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a non-negative integer or a numpy Generator, got {rng!r}."
        ) from None


def check_floats(values: Any, name: str) -> Array:
    """Return an array, a list or any library's table as an array of floats."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values
    if hasattr(type(values), "tocsr"):
        raise ValueError(f"{name} is sparse; pass {name}.toarray().")
    if isinstance(values, np.ma.MaskedArray) and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; drop or fill them first.")
    table = frames.is_frame(values)
    try:
        array = frames.numbers_of(values) if table else np.asarray(values)
        if array.dtype == object and frames.is_pandas(values):
            array = values.to_numpy(dtype=float, na_value=np.nan)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        return np.asarray(array, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(
            f"{name} must hold real numbers only ({error}). "
            "Turn text into dummies first."
        ) from None


@compiled
def _are_ordinary(values: Array) -> bool:
    """Whether each is zero or within the range, which clears nearly every input."""
    count = 0
    for i in range(len(values)):
        size = abs(values[i])
        count += (size == 0) | (size >= SMALLEST) & (size <= LARGEST)
    return count == len(values)


def check_values(
    values: Array, name: str, column_name: Callable[[int], str] | None = None
) -> None:
    """Refuse values that are not finite, or whose squares would not be."""
    if _are_ordinary(values.ravel("K")):
        return
    size = np.maximum(values.max(axis=0), -values.min(axis=0))
    if not np.isfinite(size).all():
        place = np.argwhere(~np.isfinite(values))[0]
        kind = "NaN" if np.isnan(values[tuple(place)]) else "infinity"
        column = f", column {column_name(place[1])}" if column_name else ""
        raise ValueError(
            f"{name} contains {kind} (row {place[0]}{column}); "
            "drop or fill such rows first."
        )
    if ((size > LARGEST) | ((size > 0) & (size < SMALLEST))).any():
        raise ValueError(
            f"{name} has a column of magnitude outside {SMALLEST:g} to {LARGEST:g}; "
            "change its units."
        )
