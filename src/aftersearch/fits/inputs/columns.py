"""The columns of a design: their values as numbers, and their names."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from aftersearch.fits.inputs import frames
from aftersearch.fits.inputs.checks import check_floats, check_values, warn
from aftersearch.fits.types import Array, Positions


@dataclass(frozen=True)
class Columns:
    """What a fit remembers of X: how many columns it had, and any names."""

    count: int
    labels: tuple[str, ...] | None = None

    @classmethod
    def of(cls, X: Any) -> "Columns":
        """The columns of a frame or a two-dimensional array."""
        if frames.is_frame(X):
            labels = frames.names_of(X)
            return cls(len(labels), labels)
        return cls(np.shape(X)[1])

    @property
    def names(self) -> list[str]:
        """A frame's names, or x1 to xp."""
        return list(self.labels or (f"x{j + 1}" for j in range(self.count)))

    def kept(self, keep: Any) -> Positions:
        """The positions of a user's ``keep``, which may also be one column or None."""
        if keep is None or (isinstance(keep, tuple) and not keep):
            return np.empty(0, dtype=np.intp)
        if isinstance(keep, str | Integral | Iterator):
            keep = list(keep) if isinstance(keep, Iterator) else [keep]
        found = self.positions(keep, "keep")
        names = self.labels or ()
        for j in keep:
            if isinstance(j, str) and not names:
                warn(
                    f"keep names '{j}', but X is an array, so that is taken for its "
                    f"column at position {self.names.index(j)}. If X had names and "
                    "lost them, this may be another column: pass the table, or in a "
                    "Pipeline use set_output(transform='pandas'). Or give a position."
                )
            if isinstance(j, Integral) and str(j) in names and names[int(j)] != str(j):
                warn(
                    f"keep takes {j} as a position, the column {names[int(j)]!r}. For "
                    f"the column that is named {j}, write '{j}'."
                )
        return found

    def positions(self, chosen: Any, name: str = "keep") -> Positions:
        """Sorted, distinct positions, given names, positions or a boolean mask."""
        found = np.asarray(self._without_names(chosen, name))
        if found.ndim == 1 and found.size == 0:
            return np.empty(0, dtype=np.intp)
        if found.ndim != 1 or found.dtype.kind not in "biu":
            raise ValueError(
                f"{name} must be a list of column positions or names, or a boolean "
                f"mask, got {chosen!r:.80}."
            )
        if found.dtype.kind == "b":
            if len(found) != self.count:
                raise ValueError(
                    f"{name} is a mask of length {len(found)}, but X has {self.count} "
                    "columns."
                )
            return np.flatnonzero(self.in_order(chosen))
        listed = sorted(set(found.tolist()))
        if listed[0] < 0 or listed[-1] >= self.count:
            bad = listed[0] if listed[0] < 0 else listed[-1]
            raise ValueError(
                f"{name} has position {bad}; X has columns 0 to {self.count - 1}."
            )
        return np.array(listed, dtype=np.intp)

    def in_order(self, values: Any) -> Any:
        """A value for each column. A Series indexed by their names is put in order."""
        if self.labels and frames.is_pandas(values) and values.ndim == 1:
            order = self.order_in([str(label) for label in values.index])
            if order is not None and len(order) == len(values):
                return values.iloc[order]
        return values

    def order_in(self, names: Sequence[str]) -> list[int] | None:
        """Where each column is among ``names``, if all are there exactly once."""
        counts, place = Counter(names), {name: j for j, name in enumerate(names)}
        ours = self.names
        if len(set(ours)) < len(ours) or any(counts[name] != 1 for name in ours):
            return None
        return [place[name] for name in ours]

    def match(self, X_new: Any, name: str, *, strict: bool = False) -> Any:
        """New rows, with these columns picked from them by name.

        If either table has no names, the order counts. So it does, with a warning, if
        columns were only renamed, unless ``strict``.
        """
        if not (self.labels and frames.is_frame(X_new)):
            return X_new
        if (names := frames.names_of(X_new)) == self.labels:
            return X_new
        if (order := self.order_in(names)) is not None:
            return frames.take(X_new, np.s_[:, order])
        ours, theirs = set(self.labels), set(names)
        lost = [column for column in self.labels if column not in theirs]
        fault = f"it lacks {some_names(lost)}" if lost else "some names are repeated"
        renamed = len(names) == self.count and all(
            old == new or (old not in theirs and new not in ours)
            for old, new in zip(self.labels, names, strict=True)
        )
        if strict or not renamed:
            raise ValueError(f"{name} must have the columns of X, but {fault}.")
        warn(
            f"{name} does not have the columns of X: {fault}. Its columns are taken in "
            "their order; rename them, or pass an array, if that is right."
        )
        return X_new

    def new_rows(self, X_new: Any, *, strict: bool = False) -> Array:
        """Rows to predict at, matched as above, as finite floats."""
        matrix = check_matrix(self.match(X_new, "X_new", strict=strict), "X_new")
        if matrix.shape[1] != self.count:
            raise ValueError(
                f"X_new has {matrix.shape[1]} columns but X has {self.count}; they "
                "must match."
            )
        return matrix

    def _without_names(self, chosen: Any, name: str) -> Any:
        """``chosen``, with positions in place of any names."""
        if isinstance(chosen, np.ndarray) and chosen.dtype.kind not in "OUT":
            return chosen
        if isinstance(chosen, str) or not np.iterable(chosen):
            return chosen
        items = np.asarray(chosen).tolist() if hasattr(chosen, "__array__") else chosen
        return [self._find(c, name) if isinstance(c, str) else c for c in items]

    def _find(self, column: str, name: str) -> int:
        names = self.names
        if names.count(column) == 1:
            return names.index(column)
        if column in names:
            raise ValueError(
                f"{name} names {column!r}, but X has several such columns; give "
                "positions, or rename them."
            )
        hint = " In a Pipeline, set_output(transform='pandas') keeps the names."
        raise ValueError(
            f"{name} names {column!r}, which is not a column of X: {some_names(names)}."
            + ("" if self.labels else hint)
        )


def check_matrix(X: Any, name: str = "X") -> Array:
    """Return a two-dimensional array of finite floats with at least one column."""
    matrix = check_floats(X, name)
    if matrix.ndim != 2:
        raise ValueError(
            f"{name} must be two-dimensional (rows by columns), but has shape "
            f"{matrix.shape}. For a single predictor use {name}.reshape(-1, 1)."
        )
    if matrix.shape[1] == 0:
        raise ValueError(f"{name} has no columns; give at least one predictor.")
    check_values(matrix, name, lambda j: Columns.of(X).names[j])
    return matrix


def some_names(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(map(repr, names[:most])) + (", ..." if len(names) > most else "")
