"""The steps on vectors that the solvers share.

Rows are taken four at a time, so that they share the loads and stores of the vector.
Unlike BLAS, ``multiply`` gives equal rows equal products, so their ties stay exact.
"""

import numpy as np

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.types import Array


@vectorized
def dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@vectorized
def copy(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@vectorized
def add(v: Array, weight: float, q: Array) -> None:
    for i in range(len(v)):
        v[i] += weight * q[i]


@vectorized
def multiply(M: Array, k: int, v: Array, out: Array) -> None:
    """``out[:k] = M[:k] @ v``."""
    for block in range((k + 3) // 4):
        j = 4 * block
        j1, j2, j3 = min(j + 1, k - 1), min(j + 2, k - 1), min(j + 3, k - 1)
        a = b = c = d = 0.0
        for i in range(len(v)):
            a, b = a + M[j, i] * v[i], b + M[j1, i] * v[i]
            c, d = c + M[j2, i] * v[i], d + M[j3, i] * v[i]
        out[j], out[j1], out[j2], out[j3] = a, b, c, d


@vectorized
def subtract(v: Array, weights: Array, M: Array, k: int) -> None:
    """``v -= weights[:k] @ M[:k]``."""
    for block in range(k // 4):
        j = 4 * block
        a, b, c, d = weights[j], weights[j + 1], weights[j + 2], weights[j + 3]
        for i in range(len(v)):
            v[i] -= a * M[j, i] + b * M[j + 1, i] + c * M[j + 2, i] + d * M[j + 3, i]
    for j in range(k - k % 4, k):
        add(v, -weights[j], M[j])


@vectorized
def orthogonalize(Q: Array, k: int, v: Array, weights: Array) -> float:
    """Take ``weights @ Q[:k]``, its projection, from v; return the length left."""
    multiply(Q, k, v, weights)
    subtract(v, weights, Q, k)
    return np.sqrt(dot(v, v))


@vectorized
def products(V: Array, M: Array) -> Array:
    """``V @ M.T`` for a few rows of V. BLAS would copy M, and take twice as long."""
    out = np.empty((len(V), len(M)))
    for j in range(0, len(M), 4):
        for i in range(len(V)):
            multiply(M[j:], min(4, len(M) - j), V[i], out[i, j:])
    return out


@vectorized
def residuals(y: Array, slopes: Array, M: Array) -> Array:
    """``y - slopes @ M``, likewise in one reading of M."""
    r = np.zeros((len(slopes), len(y)))
    for j in range(0, len(M), 4):
        for i in range(len(r)):
            subtract(r[i], slopes[i, j:], M[j:], min(4, len(M) - j))
    for i in range(len(r)):
        add(r[i], 1.0, y)
    return r
