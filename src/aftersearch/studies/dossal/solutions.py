"""The lasso's solutions in chapter 8: checks, the paper's solver and its Figure 1.

The checks rely on no solver of ours.
"""

from itertools import combinations, product

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize, nnls

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.inputs.checks import check_number
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.solvers.vectors import dot
from aftersearch.fits.types import Array

# Soft thresholding aims for this ``optimality_gap``, well above rounding error.
OPTIMAL = 1e-9


def optimality_gap(X: Array, y: Array, coef: Array, lam: ArrayLike) -> Array:
    """The worst violation of the optimality conditions, as a share of ``lam > 0``.

    ``coef`` is one vector of slopes, or has a row for each penalty. A nonzero slope
    counts in full however small it is, so a small gap also vouches for the support.
    """
    pull = (y - coef @ X.T) @ X / np.asarray(lam)[..., None]
    gaps = np.where(coef != 0, np.abs(pull - np.sign(coef)), np.abs(pull) - 1)
    return gaps.max(axis=-1, initial=0.0)


def least_objective(X: Array, y: Array, lam: float) -> float:
    """The lasso's minimum, from a general optimizer that knows nothing of the lasso.

    The slopes are a difference of two nonnegative vectors, which makes it smooth.
    """
    both, response = np.hstack([X, -X]), y / lam

    def objective(parts: Array) -> tuple[float, Array]:
        r = response - both @ parts
        return r @ r / 2 + parts.sum(), 1 - r @ both

    start = np.zeros(both.shape[1])
    bounds, options = [(0, None)] * len(start), {"ftol": 1e-15, "gtol": 1e-10}
    found = minimize(objective, start, jac=True, bounds=bounds, options=options)
    return float(found.fun * lam**2)


def smallest_support(X: Array, y: Array, fit: Array, lam: float) -> int:
    """The fewest nonzeros of any lasso solution with this fit, by trying every set.

    A set of tied columns carries a solution if it gives the fit with the right signs.
    """
    pull = (y - fit) @ X / lam
    tied = np.flatnonzero(np.abs(pull) > 1 - 100 * OPTIMAL)
    signed = X * np.sign(pull)
    for size in range(1, len(tied) + 1):
        for columns in combinations(tied, size):
            if nnls(signed[:, columns], fit)[1] < OPTIMAL * lam:
                return size
    return 0


class SoftThresholding:
    """Iterative soft thresholding, the paper's solver, for one design."""

    def __init__(self, X: Array) -> None:
        self.X, self.gram = X, X.T @ X
        self.step = 1 / float(np.linalg.norm(X, 2)) ** 2

    def solve(self, y: Array, lam: float, iterations: int = 10**7) -> Array:
        """The slopes once they are optimal, or after ``iterations`` steps from zero."""
        lam = check_number(lam, "lam", positive=True)
        return _threshold(self.gram, y @ self.X, lam, self.step, iterations)


@vectorized
def _threshold(
    gram: Array, Xy: Array, lam: float, step: float, iterations: int
) -> Array:
    beta, pull = np.zeros(len(Xy)), np.empty(len(Xy))
    for _ in range(iterations):
        gap = 0.0
        for j, b in enumerate(beta):
            c = pull[j] = Xy[j] - dot(gram[j], beta)
            gap = max(gap, abs(c - np.copysign(lam, b)) if b else abs(c) - lam)
        if gap <= OPTIMAL * lam:
            break
        for j in range(len(beta)):
            moved = beta[j] + step * pull[j]
            beta[j] = np.sign(moved) * max(abs(moved) - step * lam, 0.0)
    return beta


def hyperplanes(X: Array, lam: float) -> Array:
    """Rows ``(w1, w2, c)`` for the lines ``w'y = c`` of equation 4. X has two rows."""
    lines, columns = [], range(X.shape[1])
    for A, j in product([[], *([i] for i in columns)], columns):
        inverse = np.linalg.pinv(X[:, A])
        w = X[:, j] - X[:, A] @ inverse @ X[:, j]
        for S in product([-1, 1], repeat=len(A)):
            c = lam * (1 - X[:, j] @ inverse.T @ np.array(S))
            lines += [(*w, c), (*w, -c)]
    found = np.unique(np.round(lines, 12), axis=0)
    return found[found[:, :2].any(axis=1)]  # a column in the span gives no line


def support_map(X: Array, lam: float, edges: Array) -> tuple[Array, Array]:
    """A response in each square of a grid, and its support for a 2 x 2 design.

    The support is 0 if empty, 1 or 2 for that column alone, and 3 for both.
    """
    design, centres = LassoDesign(X, intercept=False), (edges[1:] + edges[:-1]) / 2
    # The offsets keep the responses off the hyperplanes themselves.
    points = np.dstack(np.meshgrid(centres + 1e-5, centres + 3e-5))
    codes = [[(2 ** design.support(y, lam)).sum() for y in row] for row in points]
    return points, np.array(codes)
