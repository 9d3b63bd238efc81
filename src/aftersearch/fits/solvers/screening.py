"""Safe screening: the columns that the lasso's path must watch on a wide design.

A column is ignored only while the Cauchy-Schwarz inequality proves that it cannot
enter. The letters are those of ``homotopy.py``.
"""

import numpy as np

from aftersearch.fits.compiled import kernel, step
from aftersearch.fits.solvers.homotopy import ACTIVE, FREE, NOISE, Residuals, Waiting
from aftersearch.fits.types import Array, Positions


@step
def _smallest(values: Array, rank: int, work: Array) -> float:
    """The order statistic; numba's np.partition takes seconds to compile."""
    for i in range(len(values)):
        work[i] = values[i]
    low, high = 0, len(work) - 1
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


@kernel
def screen(
    W: Waiting,
    E: Residuals,
    lam: float,
    noise: float,
    size: int,
    watched: Positions,
    work: Array,
) -> tuple[int, float, float]:
    """Put about ``size`` columns in ``watched``; ``work`` has three rows of space.

    Returns their number, a penalty and a radius. No other column can enter while the
    penalty stays above that one, and the residual within the radius of its line.
    """
    for i in range(len(E.r)):
        E.screened_r[i], E.screened_ols[i] = E.r[i], E.r_ols[i]
    status, norm, now, end, _ = W
    entry, room = work[0], work[1]  # entry is the f at which each column would enter
    p, first = len(norm), 0.0
    for j in range(p):
        entry[j] = 0.0
        if status[j] == FREE and abs(end[j]) > noise * norm[j]:
            gap = lam - (now[j] if end[j] > 0 else -now[j])
            entry[j] = 1 / (1 + gap / abs(end[j])) if gap > NOISE * lam else 1.0
            first = max(first, entry[j])
    f = max(_smallest(entry, p - 1 - size // 16, work[2]), 0.5 * first)
    for j in range(p):
        room[j] = np.inf
        if status[j] != ACTIVE and norm[j] > 0:
            later = f * lam - abs(f * now[j] + (1 - f) * end[j])
            room[j] = min(lam - abs(now[j]), later) / norm[j]
    radius, count = max(_smallest(room, size, work[2]), 0.0), 0
    for j in range(p):
        entering = entry[j] > 0 and entry[j] >= f
        if status[j] == ACTIVE or room[j] < radius or entering:
            watched[count] = j
            count += 1
    return count, f * lam, radius
