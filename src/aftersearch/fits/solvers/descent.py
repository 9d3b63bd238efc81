"""A shortcut to the lasso's support, for many similar responses on one design.

Coordinate descent on the Gram matrix guesses the columns and their signs. The guess is
accepted only if the linear system that it implies meets the optimality conditions with
room to spare, which proves that it is the one solution. Otherwise the caller falls back
on the exact path.
"""

import numpy as np

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.solvers.vectors import add
from aftersearch.fits.types import Array, Positions

SWEEPS, ROUNDS = 6, 25
# A column must keep this share of its squared length beside the others, which limits
# the rounding error of the normal equations to far less than MARGIN.
SMALLEST_PIVOT = 1e-4
# Conditions met by less than this, relative to the response, are left to the path.
MARGIN = 1e-7


@vectorized
def _move(gram: Array, j: int, value: float, beta: Array, correlation: Array) -> None:
    add(correlation, beta[j] - value, gram[j])
    beta[j] = value


@vectorized
def _sweep(gram: Array, lam: float, beta: Array, correlation: Array) -> None:
    for j in range(len(beta)):
        if beta[j] != 0 or abs(correlation[j]) > lam:
            z = correlation[j] + gram[j, j] * beta[j]
            # The reciprocal need not wait for the previous move.
            value = np.copysign(max(abs(z) - lam, 0.0), z) * (1 / gram[j, j])
            _move(gram, j, value, beta, correlation)


@vectorized
def _solve(gram: Array, active: Positions, L: Array, v: Array) -> bool:
    """Overwrite v by Cholesky's solution; False if the columns are nearly dependent."""
    k = len(active)
    for i in range(k):
        for j in range(i + 1):
            total = gram[active[i], active[j]]
            for m in range(j):
                total -= L[i, m] * L[j, m]
            if j < i:
                L[i, j] = total * L[j, j]
                v[i] -= L[i, j] * v[j]
            elif total > SMALLEST_PIVOT * gram[active[i], active[i]]:
                L[i, i] = 1 / np.sqrt(total)  # the diagonal is stored inverted
            else:
                return False
        v[i] *= L[i, i]
    for i in range(k - 1, -1, -1):
        v[i] *= L[i, i]
        for j in range(i):
            v[j] -= L[i, j] * v[i]
    return True


@vectorized
def settle(
    gram: Array, products: Array, lam: float, length: float, start: Array
) -> Array:
    """The solution for ``products = X'y``, or an empty array if it was not proved.

    ``length`` is that of y, and ``start`` is the solution for a similar response.
    """
    p = len(products)
    beta, correlation, active = np.zeros(p), products.copy(), np.empty(p, np.intp)
    for j in range(p):
        if start[j] != 0:
            _move(gram, j, start[j], beta, correlation)
    for _ in range(ROUNDS):
        for _ in range(SWEEPS):
            _sweep(gram, lam, beta, correlation)
        k, step = 0, np.empty(p)
        for j in range(p):
            if beta[j] != 0:
                active[k], step[k] = j, correlation[j] - np.copysign(lam, beta[j])
                k += 1
        if not _solve(gram, active[:k], np.empty((k, k)), step):
            break
        # Go towards the solution for these signs, as far as the signs hold.
        share = 1.0
        for i in range(k):
            if beta[active[i]] * step[i] < 0:
                share = min(share, -beta[active[i]] / step[i])
        for i in range(k):
            _move(gram, active[i], beta[active[i]] + share * step[i], beta, correlation)
        proved = share == 1.0
        for j in range(p):
            norm = np.sqrt(gram[j, j])
            if beta[j] != 0:
                proved &= abs(beta[j]) * norm > MARGIN * length
            else:
                proved &= abs(correlation[j]) < lam - MARGIN * length * norm
        if proved:
            return beta
    return beta[:0]
