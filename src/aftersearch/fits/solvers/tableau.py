"""The lasso's knots on a working set of columns, by pivots in a tableau.

The tableau is the Gram matrix ``G`` of the working set, *swept* on the active columns.
With ``H`` the inverse of their block, A for active and W for waiting, it is

    T_AA = -H,   T_AW = H G_AW,   T_WW = G_WW - G_WA H G_AW.

When column j enters (``s = 1``) or leaves (``s = -1``), T loses ``u u' / T_jj``, where
``u = T_j - s e_j``, and its entry ``T_jj`` loses ``2 s`` more. A knot needs only that
one row of T, so the changes of a whole batch of knots wait, and are then made by one
matrix product. Until then any of them can be taken back.

Columns are scaled to unit length, so that column j has the penalty ``lam * weight[j]``.
The other letters are those of ``homotopy.py``.
"""

from typing import NamedTuple

import numpy as np

from aftersearch.fits.compiled import compiled
from aftersearch.fits.solvers.vectors import add, copy, residuals, subtract
from aftersearch.fits.types import Array, Positions

# A column must keep this share of its squared length beside the active ones.
SMALLEST_PIVOT = 1e-6
# A step with t or f below this may be a tie or rounding error; QR can tell which.
CLEAR = 1e-8
# Rows of T that are updated at a time, to keep the product in the cache.
BLOCK = 128

GOING, ENDED, UNCLEAR = 0, 1, 2


class Batch(NamedTuple):
    """Row i is the state just below knot i, with a column for each of the set's."""

    lam: Array
    sign: Array  # zero for a waiting column
    now: Array  # an active column's coefficient, or a waiting one's x'r
    end: Array  # the same for the refit
    # The pivot that leads from row i to the next: its column, its u and its T_jj.
    slot: Positions
    u: Array
    pivot: Array


@compiled
def _next_event(B: Batch, i: int, weight: Array, may_enter: bool) -> tuple[float, int]:
    """The next knot's ``t / f``, and its column."""
    lam, sign, now, end = B.lam[i], B.sign[i], B.now[i], B.end[i]
    odds = np.empty(len(weight))
    for j in range(len(weight)):
        # A correlation moves towards the penalty, and a coefficient towards zero.
        waiting = sign[j] == 0
        towards = np.copysign(1.0, end[j]) if waiting else -sign[j]
        gap, speed = waiting * lam * weight[j] - towards * now[j], towards * end[j]
        odds[j] = gap / speed if speed > 0 and (may_enter or not waiting) else np.inf
    slot = odds.argmin()
    return odds[slot], int(slot)


@compiled
def _present_row(T: Array, B: Batch, i: int, j: int) -> None:
    """Put in ``B.u[i]`` what row j of T is after the batch's first i pivots."""
    row, multiples = B.u[i], np.empty(i)
    copy(T[j, : len(row)], row)
    for earlier in range(i):
        multiples[earlier] = B.u[earlier, j] / B.pivot[earlier]
        if B.slot[earlier] == j:
            row[j] -= 2.0 if B.sign[earlier, j] == 0 else -2.0
    subtract(row, multiples, B.u, i)


@compiled
def _walk(
    T: Array, B: Batch, weight: Array, lam_min: float, spare: int
) -> tuple[int, int]:
    """Fill the batch from its first row; ``spare`` more columns would fit y exactly.

    Returns the number of segments found, and whether the path is going on.
    """
    lam, sign, now, end, slot, u, pivot = B
    for i in range(len(slot)):
        odds, j = _next_event(B, i, weight, spare > 0)
        f = 1 / (1 + odds)
        last = odds >= 0 and f * lam[i] <= lam_min
        if last:
            f = lam_min / lam[i]
        t = 1 - f if last else odds * f
        if not (odds > CLEAR and t > CLEAR and (last or f > CLEAR)):
            return i, UNCLEAR
        lam[i + 1], vanishing = lam_min if last else f * lam[i], 0
        for c in range(len(weight)):
            now[i + 1, c] = f * now[i, c] + t * end[i, c]
            vanishing += sign[i, c] * (now[i + 1, c] - CLEAR * now[i, c]) < 0
        copy(sign[i], sign[i + 1])
        copy(end[i], end[i + 1])
        if vanishing > (not last and sign[i, j] != 0):
            return i, UNCLEAR
        if last:
            return i + 1, ENDED

        _present_row(T, B, i, j)
        slot[i], pivot[i] = j, u[i, j]
        if sign[i, j] == 0:
            if not pivot[i] > SMALLEST_PIVOT:
                return i, UNCLEAR
            s, sign[i + 1, j], now[i + 1, j] = 1, np.copysign(1.0, end[i, j]), 0.0
        else:
            s, sign[i + 1, j] = -1, 0.0
            now[i + 1, j] = sign[i, j] * lam[i + 1] * weight[j]
        u[i, j] -= s
        spare -= s
        add(end[i + 1], -end[i, j] / pivot[i], u[i])
    return len(slot), GOING


class Tableau:
    """A working set of at most ``room`` columns, and the lasso's state on it."""

    def __init__(self, Xt: Array, norm: Array, y: Array, lam: float, room: int) -> None:
        self.Xt, self.norm, self.y, self.lam = Xt, norm, y, lam
        self._rows, self._T = np.empty((room, len(y))), np.zeros((room, room))
        self.columns = np.empty(0, np.intp)
        self.sign, self.now, self.end = np.empty((3, 0))
        self.r = self.r_ols = y

    @property
    def rows(self) -> Array:
        """The set's columns of X, as rows of unit length."""
        return self._rows[: len(self.columns)]

    @property
    def weight(self) -> Array:
        """The factor of each column's penalty."""
        return 1 / self.norm[self.columns]

    @property
    def T(self) -> Array:
        """The part of the tableau that is in use."""
        return self._T[: len(self.columns), : len(self.columns)]

    def admit(self, new: Positions, vacant: Positions) -> None:
        """Add columns, in the ``vacant`` slots of waiting ones and then at the end."""
        size, more = len(self.columns), max(len(new) - len(vacant), 0)
        slots = np.append(vacant[: len(new)], np.arange(size, size + more))
        self.columns = np.append(self.columns, np.zeros(more, np.intp))
        state = np.hstack([[self.sign, self.now, self.end], np.zeros((3, more))])
        self.sign, self.now, self.end = state
        rows, T = self.Xt[new], self.T
        rows /= self.norm[new, None]
        self.columns[slots], self._rows[slots] = new, rows
        self.now[slots], self.end[slots] = rows @ self.r, rows @ self.r_ols

        gram = rows @ self.rows.T
        with_active = gram * (self.sign != 0)
        swept = gram - with_active
        swept[:, :size] -= with_active[:, :size] @ T[:size, :size]
        swept[:, slots] = gram[:, slots] - swept @ with_active.T
        T[slots], T[:, slots] = swept, swept.T

    def walk(self, knots: int, lam_min: float, rank: int) -> tuple[Batch, int, int]:
        """The next knots, if no column outside the set enters. Changes nothing."""
        sign, now, end, u = np.empty((4, knots + 1, len(self.columns)))
        lam, pivot = np.empty((2, knots + 1))
        lam[0], sign[0], now[0], end[0] = self.lam, self.sign, self.now, self.end
        batch = Batch(lam, sign, now, end, np.empty(knots, np.intp), u, pivot)
        spare = rank - np.count_nonzero(self.sign)
        return batch, *_walk(self._T, batch, self.weight, lam_min, spare)

    def advance(self, B: Batch, count: int, ended: bool) -> float:
        """Pass a batch's first segments, and return the refit's relative error."""
        pivots = np.arange(count - ended)  # none follows the path's last segment
        T, u, slots = self.T, B.u[: len(pivots)], B.slot[pivots]
        scaled = u / B.pivot[pivots, None]
        for first in range(0, len(T), BLOCK):
            # The lower triangle is computed, and the upper one copied from it.
            block, last = slice(first, first + BLOCK), first + BLOCK
            T[block, :last] -= u[:, block].T @ scaled[:, :last]
            T[:first, block] = T[block, :first].T
        np.subtract.at(T, (slots, slots), np.where(B.sign[pivots, slots], -2.0, 2.0))
        self.lam = float(B.lam[count])
        self.sign, self.now, self.end = B.sign[count], B.now[count], B.end[count]
        return self._refine()

    def _refine(self) -> float:
        """Correct the refit from its true residual, so that errors do not add up."""
        active = self.sign != 0
        _, ols = slopes = active * [self.now, self.end]
        self.r, self.r_ols = residuals(self.y, slopes, self.rows)
        correlation = self.rows @ self.r_ols
        correction = self.T @ (correlation * active)
        self.end = np.where(active, ols, correlation) - correction
        size = max(np.linalg.norm(ols), np.linalg.norm(self.y))
        return float(np.linalg.norm(correction * active) / size)
