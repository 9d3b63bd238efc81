"""Fitted values of least squares, for many small models of one design."""

import numpy as np

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.least_squares import RANK_TOLERANCE, centre
from aftersearch.fits.solvers.vectors import add, copy, dot, orthogonalize
from aftersearch.fits.types import Array, Positions


class Refitter:
    """A validated ``X``, centred once. Lighter than ``project``."""

    def __init__(self, X: Array, intercept: bool) -> None:
        self.rows, self.intercept = centre(X, intercept)[0].T, bool(intercept)

    def __call__(self, columns: Positions, y: Array) -> tuple[Array, int]:
        """``H y`` and the trace of ``H``, for the hat matrix of these columns."""
        fitted, rank = _fit(self.rows, columns, y, self.intercept, RANK_TOLERANCE)
        return fitted, rank + self.intercept


@vectorized
def _fit(
    Xt: Array, columns: Positions, y: Array, intercept: bool, tolerance: float
) -> tuple[Array, int]:
    """The fit and its rank, by Gram-Schmidt, repeated while it halves a column."""
    n, rank, level = len(y), 0, y.mean() if intercept else 0.0
    Q, weights = np.zeros((min(len(columns), n), n)), np.empty(n)
    fitted, residual, v = np.full(n, level), y - level, np.empty(n)
    for column in columns:
        copy(Xt[column], v)
        square, before = dot(v, v), np.inf
        floor = tolerance * tolerance * square
        while floor < square < before / 4:
            before, square = square, orthogonalize(Q, rank, v, weights) ** 2
        if square > floor and rank < n:
            add(Q[rank], 1 / np.sqrt(square), v)
            add(fitted, dot(Q[rank], residual), Q[rank])
            rank += 1
    return fitted, rank
