"""Builds the matrix of predictors: numbers, dummies, and indicators of gaps."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from aftersearch.fits.inputs.precision import restore_dependence
from aftersearch.fits.least_squares import centre
from aftersearch.fits.types import Array
from aftersearch.tables.limits import check_cells
from aftersearch.tables.names import count, quote


def is_numeric(column: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(column)


def floats(column: pd.Series) -> Array:
    """A numeric column, with NaN in its gaps."""
    return column.to_numpy(dtype=float, na_value=np.nan)


def absent(column: pd.Series) -> np.ndarray:
    """A column's gaps. An infinite value is one."""
    return (
        ~np.isfinite(floats(column)) if is_numeric(column) else column.isna().to_numpy()
    )


class Term(NamedTuple):
    """How a predictor is made: from a column's numbers, one level, or its gaps."""

    column: str
    level: str | None = None
    gaps: bool = False

    def values(self, cells: pd.Series) -> Array:
        """The predictor, given that column."""
        if self.gaps:
            return absent(cells).astype(float)
        return floats(cells if self.level is None else cells.isin([self.level]))


class Predictors:
    """The predictors so far, and notes on how each was made. Constants are left out."""

    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self.labels: list[str] = []
        self.terms: list[Term] = []
        self.vectors: list[Array] = []
        self.baselines: dict[str, str | None] = {}
        self.gaps: dict[int, np.ndarray] = {}
        self.made_from: dict[str, list[int]] = defaultdict(list)
        self._single: set[int] = set()  # the columns stored in single precision
        self._indicators: dict[bytes, int] = {}

    def add_numbers(self, name: str, column: pd.Series) -> None:
        """The column, with its mean in any gaps and then an indicator of them."""
        values, gaps = floats(column), absent(column)
        if gaps.all():
            return
        centred, mean = centre(values[~gaps])
        if not centred.any():
            return
        if column.dtype == np.float32:
            self._single.add(len(self.labels))
        self._append(Term(name), name, np.where(gaps, mean, values))
        if gaps.any():
            self.gaps[len(self.labels) - 1] = gaps
            label = self._indicate(name, f"{name}_missing", gaps)
            self.notes.append(
                f"Imputed {count(gaps.sum(), 'gap')} in {quote(name)} by its mean, "
                f"{mean:.12g}; the indicator is {quote(label)}."
            )

    def add_text(self, name: str, column: pd.Series) -> None:
        """A dummy for each level but the commonest. A gap is a level too."""
        codes, found = pd.factorize(column, sort=True)
        levels = list(found)
        if (gaps := codes < 0).any():
            codes = np.where(gaps, len(levels), codes)
            levels.append("(empty)" if "NA" in levels else "NA")
        if len(levels) < 2:
            return
        width = len(self.labels) + len(levels) - 1
        check_cells(len(codes) * width, f"With dummies for {quote(name)}, the table")
        baseline = np.bincount(codes).argmax()
        self.baselines[name] = found[baseline] if baseline < len(found) else None
        note = (
            f"Turned {quote(name)} into {count(len(levels) - 1, 'dummy variable')}, "
            f"with {quote(levels[baseline])} as the baseline."
        )
        for code, level in enumerate(levels):
            if code != baseline and code < len(found):
                self._append(Term(name, level), f"{name}_{level}", codes == code)
            elif code != baseline:
                label = self._indicate(name, f"{name}_{level}", gaps)
                note += f" That of its {count(gaps.sum(), 'gap')} is {quote(label)}."
        self.notes.append(note)
        if len({level.casefold() for level in found}) < len(found):
            self.notes.append(
                f"Some levels of {quote(name)} differ only in their case."
            )

    def matrix(self) -> Array:
        """The predictors, of the rank that they have at their own precision."""
        X = np.array(self.vectors).T
        kinds = ["float32" if j in self._single else "exact" for j in range(len(X.T))]
        return restore_dependence(X, kinds) if self._single else X

    def _append(self, term: Term, label: str, values: np.ndarray) -> None:
        self.made_from[term.column].append(len(self.labels))
        self.terms.append(term)
        self.labels.append(label)
        self.vectors.append(values.astype(float, copy=False))

    def _indicate(self, name: str, label: str, gaps: np.ndarray) -> str:
        """Columns whose gaps are in the same rows share one indicator."""
        position = self._indicators.setdefault(gaps.tobytes(), len(self.labels))
        if position == len(self.labels):
            self._append(Term(name, gaps=True), label, gaps)
        else:
            self.made_from[name].append(position)
        return self.labels[position]
