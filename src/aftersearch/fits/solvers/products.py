"""Products of a large matrix with a few vectors, in one reading of the matrix.

BLAS first copies the matrix into blocks, which pays only for many vectors. The kernels
take four vectors and two rows at a time, which share their loads.
"""

import numpy as np

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.types import Array, Positions

FEW = 4


def inner(V: Array, M: Array) -> Array:
    """``V @ M.T``."""
    if len(V) > 2 * FEW:
        return V @ M.T
    padded = _padded(V)
    out = np.empty((len(padded), len(M)))
    for first in range(0, len(V), FEW):
        _inner(padded[first : first + FEW], M, out[first : first + FEW])
    return out[: len(V)]


def combine(V: Array, M: Array) -> Array:
    """``V @ M``, for at most four rows of V."""
    out = np.zeros((FEW, M.shape[1]))
    _combine(_padded(V), M, np.flatnonzero(V.any(axis=0)), out)
    return out[: len(V)]


def _padded(V: Array) -> Array:
    return np.vstack([V, np.zeros((-len(V) % FEW, V.shape[1]))])


@vectorized
def _inner(V: Array, M: Array, out: Array) -> None:
    for j in range((len(M) + 1) // 2):
        k = j + len(M) // 2
        a = b = c = d = e = f = g = h = 0.0
        for i in range(M.shape[1]):
            x, z = M[j, i], M[k, i]
            a, b, c, d = (
                a + x * V[0, i],
                b + x * V[1, i],
                c + x * V[2, i],
                d + x * V[3, i],
            )
            e, f, g, h = (
                e + z * V[0, i],
                f + z * V[1, i],
                g + z * V[2, i],
                h + z * V[3, i],
            )
        out[0, j], out[1, j], out[2, j], out[3, j] = a, b, c, d
        out[0, k], out[1, k], out[2, k], out[3, k] = e, f, g, h


@vectorized
def _combine(V: Array, M: Array, used: Positions, out: Array) -> None:
    for m in range(0, len(used), 2):
        paired = m + 1 < len(used)
        j, k = used[m], used[m + paired]
        for v in range(FEW):
            a, b = V[v, j], V[v, k] * paired
            if a != 0 or b != 0:
                for i in range(M.shape[1]):
                    out[v, i] += a * M[j, i] + b * M[k, i]
