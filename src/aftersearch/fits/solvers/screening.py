"""Safe screening: the columns that the lasso's path must watch on a wide design.

A column is ignored only while the Cauchy-Schwarz inequality proves that it cannot
enter. The letters are those of ``homotopy.py``.
"""

import numpy as np

from aftersearch.fits.compiled import compiled, vectorized
from aftersearch.fits.solvers.homotopy import (
    ACTIVE,
    FREE,
    State,
    Waiting,
    odds_to_enter,
)
from aftersearch.fits.types import Array


@compiled
def _smallest(values: Array, rank: int) -> float:
    """The order statistic; numba's np.partition takes seconds to compile."""
    work, low, high = values.copy(), 0, len(values) - 1
    while low < high:
        pivot, i, j = work[rank], low, high
        while i <= j:
            while work[i] < pivot:
                i += 1
            while pivot < work[j]:
                j -= 1
            if i <= j:
                work[i], work[j] = work[j], work[i]
                i, j = i + 1, j - 1
        if j < rank:
            low = i
        if rank < i:
            high = j
    return work[rank]


@vectorized
def correlate(Xt: Array, A: State, W: Waiting) -> float:
    """Put every inactive column in W afresh, and return the largest correlation."""
    r, r_ols, m, largest = A.r, A.r_ols, 0, 0.0
    for j in range(len(Xt)):
        if A.status[j] != ACTIVE:
            a = b = 0.0
            for i in range(len(r)):
                a, b = a + Xt[j, i] * r[i], b + Xt[j, i] * r_ols[i]
            W.columns[m], W.now[m], W.end[m] = j, a, b
            m, largest = m + 1, max(largest, abs(a))
    return largest


@compiled
def screen(
    A: State, W: Waiting, m: int, lam: float, noise: float, size: int
) -> tuple[int, float, float]:
    """Keep about ``size`` of W's m columns; return their count, a penalty and a radius.

    No other column can enter while the penalty stays above that one, and the residual
    within the radius of its line.
    """
    (columns, now, end), first, kept = W, 0.0, 0
    entry, room = np.empty(m), np.empty(m)  # entry is the f at which each would enter
    for i, j in enumerate(columns[:m]):
        odds = odds_to_enter(now[i], end[i], lam, noise * A.norm[j])
        entry[i] = 1 / (1 + odds) if A.status[j] == FREE else 0.0
        first = max(first, entry[i])
    f = max(_smallest(entry, m - 1 - size // 16), 0.5 * first)
    for i, j in enumerate(columns[:m]):
        later = f * lam - abs(f * now[i] + (1 - f) * end[i])
        room[i] = min(lam - abs(now[i]), later) / A.norm[j] if A.norm[j] else np.inf
    radius = max(_smallest(room, size), 0.0)
    for i in range(m):
        if room[i] < radius or (entry[i] > 0 and entry[i] >= f):
            columns[kept], now[kept], end[kept] = columns[i], now[i], end[i]
            kept += 1
    return kept, f * lam, radius
