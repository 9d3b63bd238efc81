"""Reduce a lasso solution to one whose active columns are linearly independent.

If ``X h = 0`` for some ``h`` on the support, then ``beta + t h`` has the same fit, and
its l1 norm is linear in ``t`` until a coefficient vanishes. At a solution that line
must be flat, so we can follow it and drop the coefficient. This is the construction in
Section 4 of Dossal et al. (2013); chapter 8 teaches it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_floats, warn
from aftersearch.fits.inputs.columns import Columns
from aftersearch.fits.inputs.data import read_design
from aftersearch.fits.least_squares import RANK_TOLERANCE, centre, column_norms
from aftersearch.fits.types import Array, Positions

# A step that leaves less than this share of a coefficient has cancelled it.
CANCELLED = 1e-12
# Solvers at their default tolerances leave about 1e-4 of the l1 norm to be gained.
L1_TOLERANCE = 1e-3
# Columns are taken in blocks, so that a long support needs no matrix of its square.
SMALLEST_BLOCK = 64


@dataclass(frozen=True, repr=False, eq=False)
class ReducedSolution:
    """A lasso solution on linearly independent columns.

    Attributes
    ----------
    coef : ndarray of shape (p,)
        The slopes.
    support : ndarray
        The positions of the nonzero slopes.
    dropped : ndarray
        The positions of the slopes that became zero.
    df : int
        The size of the support, plus one for an intercept.
    intercept_shift : float
        Add this to the solver's intercept to keep the fitted values.
    """

    coef: Array
    support: Positions
    dropped: Positions
    df: int
    intercept_shift: float

    def __repr__(self) -> str:
        kept = len(self.support)
        return (
            f"ReducedSolution({kept} of {kept + len(self.dropped)} nonzero slopes "
            f"kept, df={self.df})"
        )


def reduce_support(
    X: ArrayLike, coef: ArrayLike, *, intercept: bool = True
) -> ReducedSolution:
    """Turn any solver's lasso solution into one with independent active columns.

    The fitted values and the l1 norm stay the same, so the result solves the same
    problem. For almost every response no solution has a smaller support, and its size
    is unbiased for the degrees of freedom (Dossal et al., Theorem 1 and Corollary 1).

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    coef : array of shape (p,)
        The slopes of a lasso solution. Every nonzero counts, however small, so the
        solver must have converged and must return exact zeros. A Series is matched
        to the columns by name.
    intercept : bool
        Whether the solver fitted an intercept. If so, the columns kept are also
        independent of the constant.

    Returns
    -------
    ReducedSolution
        ``coef``, ``support``, ``dropped``, ``df`` and ``intercept_shift``.

    Warns
    -----
    UserWarning
        If the l1 norm falls by more than 0.1%, which proves that ``coef`` was not a
        solution. The fit is still kept. Silence does not prove that it was one.

    Examples
    --------
    The third column is the average of the first two.

    >>> import aftersearch as af
    >>> X = [[2, 0, 1], [0, 2, 1]]
    >>> reduced = af.reduce_support(X, [3, 1, 2], intercept=False)
    >>> reduced
    ReducedSolution(2 of 3 nonzero slopes kept, df=2)
    >>> (X @ reduced.coef).round(9), float(abs(reduced.coef).sum().round(9))
    (array([8., 4.]), 6.0)
    """
    matrix = read_design(X)
    given = _check_coef(Columns.of(X).in_order(coef), matrix.shape)
    active = np.flatnonzero(given)
    columns, means = centre(matrix[:, active], bool(intercept))
    reduced = np.zeros(len(given))
    reduced[active] = _reduce(columns, given[active])

    before, after = np.abs(given).sum(), np.abs(reduced).sum()
    if after < (1 - L1_TOLERANCE) * before:
        warn(
            "coef is not a lasso solution: the same fit is possible with an l1 norm of "
            f"{after:.6g} instead of {before:.6g}. Run the solver for longer, and "
            "check that intercept says whether it fitted one."
        )
    support = np.flatnonzero(reduced)
    return ReducedSolution(
        reduced,
        support,
        np.setdiff1d(active, support),
        len(support) + bool(intercept),
        float(means @ (given - reduced)[active]),
    )


def _check_coef(coef: ArrayLike, shape: tuple[int, ...]) -> Array:
    n, p = shape
    if n == 0:
        raise ValueError("X has no rows; give the design that the solver used.")
    values = check_floats(coef, "coef")
    if values.shape != (p,):
        raise ValueError(
            f"coef must hold one slope for each of the {p} columns of X, and no "
            f"intercept, but has shape {values.shape}."
        )
    if not np.isfinite(values).all():
        raise ValueError("coef contains NaN or infinity; check that the solver ended.")
    return values


def _reduce(columns: Array, beta: Array) -> Array:
    """Slopes with the same fit and no larger l1 norm, on independent columns."""
    norms = column_norms(columns)
    beta = np.where(norms > 0, beta, 0.0)
    n = len(columns)
    while beta.any():
        support = np.flatnonzero(beta)
        # More than n columns are always dependent, so only the last block can end it.
        block = support[: n + max(n, SMALLEST_BLOCK)]
        # Unit columns make the rank independent of the units.
        unit = columns[:, block] / norms[block]
        _, sizes, directions = np.linalg.svd(unit, full_matrices=len(block) > n)
        null = directions[(sizes > RANK_TOLERANCE).sum() :]
        if not len(null):
            break
        beta[block] = _follow(beta[block], null, norms[block])
    return beta


def _follow(beta: Array, null: Array, norms: Array) -> Array:
    """Use each orthonormal row of the null space to remove a coefficient."""
    while len(null):
        h = null[0] / norms
        if np.sign(beta) @ h > 0:
            h = -h
        # The l1 norm does not rise along h, so some coefficient shrinks.
        shrinking = np.flatnonzero(np.sign(beta) * h < 0)
        moved = beta + np.abs(beta[shrinking] / h[shrinking]).min() * h
        vanished = (np.abs(moved) <= CANCELLED * np.abs(beta)) & (beta != 0)
        beta = np.where(vanished, 0.0, moved)
        for place in np.flatnonzero(vanished):
            null = _fix(null, place)
    return beta


def _fix(null: Array, place: np.intp) -> Array:
    """The directions that leave one coefficient alone, by a Householder reflection."""
    mirror = null[:, place].copy()
    if not mirror.any():
        return null
    mirror /= np.abs(mirror).max()
    mirror[0] += np.copysign(np.linalg.norm(mirror), mirror[0])
    rest = null[1:] - np.outer(mirror[1:], 2 * (mirror @ null) / (mirror @ mirror))
    rest[:, place] = 0.0
    return rest
