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
def _entries(A: State, W: Waiting, m: int, lam: float, noise: float) -> Array:
    """The ``f`` at which each would enter."""
    entry = np.empty(m)
    for i, j in enumerate(W.columns[:m]):
        odds = odds_to_enter(W.now[i], W.end[i], lam, noise * A.norm[j])
        entry[i] = 1 / (1 + odds) if A.status[j] == FREE else 0.0
    return entry


def screen(
    A: State, W: Waiting, m: int, lam: float, noise: float, size: int
) -> tuple[int, float, float]:
    """Keep about ``size`` of W's m columns; return their count, a penalty and a radius.

    No other column can enter while the penalty stays above that one, and the residual
    within the radius of its line.
    """
    entry, now, end = _entries(A, W, m, lam, noise), W.now[:m], W.end[:m]
    rank, norm = m - 1 - size // 16, A.norm[W.columns[:m]]
    f = max(np.partition(entry, rank)[rank], 0.5 * entry.max())
    slack = np.minimum(lam - abs(now), f * lam - abs(f * now + (1 - f) * end))
    room = np.divide(slack, norm, out=np.full(m, np.inf), where=norm > 0)
    radius = max(np.partition(room, size)[size], 0.0)
    kept = np.flatnonzero((room < radius) | ((entry > 0) & (entry >= f)))
    for values in W:
        values[: len(kept)] = values[kept]
    return len(kept), f * lam, radius
