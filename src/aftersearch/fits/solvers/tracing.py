"""The record of a lasso path as it is traced, and the driver of the QR solver."""

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr, solve_triangular

from aftersearch.fits.least_squares import RANK_TOLERANCE
from aftersearch.fits.solvers.homotopy import ACTIVE, NOISE, State, Waiting, follow
from aftersearch.fits.solvers.screening import correlate, screen
from aftersearch.fits.types import Array, Positions

# Paths have a few knots per column; this many steps per column means a fault.
STEPS_PER_COLUMN = 200
# The table of terms starts with room for a usual path, up to this many rows. Growing it
# is slow, while room that is never written takes no memory.
MOST_FIRST_TERMS = 2**22
# A full table grows by this factor, as it may be the largest thing in memory.
GROWTH = 1.5


class Knot(NamedTuple):
    """A penalty, and the columns that are active just below it."""

    lam: float
    columns: Positions
    sign: Array
    beta: Array


class Trace:
    """The part of a path found so far, which either solver can extend.

    ``segments`` has a row for each stretch between knots, the empty model first: its
    lowest penalty, the number of ``terms`` up to and including its own, the refit's
    RSS, and the distance from the lasso fit to the refit, over the penalty. ``terms``
    has a row for each active column of each segment: the column, its coefficient at the
    top and at the bottom, and its refit.
    """

    def __init__(self, largest: int, lam_min: float) -> None:
        self.segments = np.empty((4 * largest + 2, 4))
        usual = (largest + 1) * (3 * largest // 4 + 200)
        self.terms = np.empty((min(usual, MOST_FIRST_TERMS), 4))
        self.n_segments = self.n_terms = 0
        self.lam_min, self.ended = lam_min, False
        self.knot: Knot | None = None  # where the batches stopped

    def first_penalty(self, largest_correlation: float) -> float:
        """A penalty inside the empty model's segment."""
        return 2 * max(self.lam_min, largest_correlation)

    def make_room(self, segments: int, terms: int) -> None:
        self.segments = _grown(self.segments, self.n_segments, segments)
        self.terms = _grown(self.terms, self.n_terms, terms)

    def tables(self) -> tuple[Array, Array]:
        """The rows in use, as a copy where that gives back most of the room."""
        terms = self.terms[: self.n_terms]
        small = 2 * len(terms) < len(self.terms)
        return self.segments[: self.n_segments], terms.copy() if small else terms


def _grown(table: Array, used: int, more: int) -> Array:
    if used + more <= len(table):
        return table
    larger = np.empty((int(GROWTH * (used + more)), 4))
    larger[:used] = table[:used]
    return larger


def follow_by_qr(trace: Trace, Xt: Array, norm: Array, y: Array, size: int) -> None:
    """Finish the path, watching about ``size`` columns at a time."""
    A, p = _empty_model(norm, y), len(Xt)
    W = Waiting(np.empty(p, np.intp), np.empty(p), np.empty(p))
    k = _resume(trace.knot, Xt, y, A) if trace.knot else 0
    largest = correlate(Xt, A, W)
    lam = trace.knot.lam if trace.knot else trace.first_penalty(largest)

    noise, steps = NOISE * math.sqrt(y.dot(y)), STEPS_PER_COLUMN * (p + 10)
    limits = trace.lam_min, noise, RANK_TOLERANCE
    while steps:
        m = p - k
        screening = screen(A, W, m, lam, noise, size) if m > size else (m, 0.0, np.inf)
        counts = k, trace.n_segments, trace.n_terms, steps
        trace.ended, lam, counts = follow(
            Xt, A, W, screening, trace.segments, trace.terms, counts, lam, limits
        )
        k, trace.n_segments, trace.n_terms, steps = counts
        if trace.ended:
            return
        trace.make_room(1, k)
        correlate(Xt, A, W)
    raise RuntimeError("The lasso path did not end. Please report this design.")


def _empty_model(norm: Array, y: Array) -> State:
    most = min(len(y), len(norm)) + 1
    status, columns = np.zeros(len(norm), np.int8), np.empty(most, np.intp)
    sign, beta, top, ols, Qy = np.empty((5, most))
    Q, R = np.empty((most, len(y))), np.empty((most, most))
    r, r_ols = y.copy(), y.copy()
    return State(status, norm, r, r_ols, columns, sign, beta, top, ols, Q, R, Qy)


def _resume(knot: Knot, Xt: Array, y: Array, A: State) -> int:
    """Factorize the columns that are active at a knot, and return their number."""
    k, columns = len(knot.columns), Xt[knot.columns].T
    A.columns[:k], A.sign[:k], A.beta[:k] = knot.columns, knot.sign, knot.beta
    A.status[knot.columns] = ACTIVE
    A.r[:] -= columns @ knot.beta
    Q, R = qr(columns, mode="economic", overwrite_a=True)
    A.Q[:k], A.R[:k, :k], A.Qy[:k] = Q.T, R.T, y @ Q
    A.ols[:k] = solve_triangular(R, A.Qy[:k])
    # The second pass removes the rounding error of a large projection.
    for _ in range(2):
        A.r_ols[:] -= Q @ (A.r_ols @ Q)
    return k
