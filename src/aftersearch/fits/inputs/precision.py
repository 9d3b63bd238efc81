"""Judges the rank of a design at the precision in which it was stored.

Shares that sum to one do so only to about 1e-7 in float32. Taken as doubles they are
independent, and least squares fits their rounding errors with slopes in the millions.
So a column that depends on others to within their rounding is moved, by that little,
to depend on them exactly. Every solver then finds the true rank.
"""

import numpy as np
from scipy.linalg import qr, solve_triangular

from aftersearch.fits.least_squares import column_norms
from aftersearch.fits.types import Array

# Storing a number errs by about a fifth of the machine epsilon. This many epsilons
# leave room for arithmetic done at that precision, such as sums and scaling.
ROUNDINGS = 4
# Beyond its own rounding, a column is never moved by more than this share of its
# spread, however ill-conditioned the others are.
LARGEST_MOVE = 1e-3
# In a wide design every column depends on n others, so only neighbours are compared.
NEIGHBOURS = 128


def restore_dependence(X: Array, kinds: list[str]) -> Array:
    """``X``, with the dependence that rounding to each column's kind has hidden."""
    epsilon = np.array(
        [np.finfo(kind).eps if kind.startswith("float") else 0.0 for kind in kinds]
    )
    # Whole numbers, such as dummies and counts, are stored exactly.
    epsilon[(np.rint(X) == X).all(axis=0) & (np.abs(X).max(axis=0) * epsilon < 2)] = 0
    n, p = X.shape
    width = p if p < n else min(n // 2, NEIGHBOURS)
    if not epsilon.any() or not width:
        return X
    X, rounding = np.array(X, order="F"), ROUNDINGS * epsilon * column_norms(X)
    step = max(1, width // 2)
    for start in range(0, p - width + step, step):
        _restore(X[:, start : start + width], rounding[start : start + width])
    return X


def _restore(X: Array, rounding: Array) -> None:
    """Move the columns of a tall ``X``, in place."""
    design, rounding = np.column_stack([np.ones(len(X)), X]), np.append(0, rounding)
    # The triangular factor has the same lengths and angles, in fewer rows.
    R = np.asarray(np.linalg.qr(design, mode="r"))
    limit = np.maximum(rounding, LARGEST_MOVE * column_norms(R[1:]))
    suspect = np.abs(R.diagonal()) <= np.maximum(limit, 1e-14 * column_norms(R))
    if not suspect.any():
        return
    others = np.flatnonzero(~suspect)
    Q, triangle = qr(R[:, others], mode="economic")
    inverse = solve_triangular(triangle, np.eye(len(others)))
    apart = 1 / column_norms(inverse.T)  # each one's distance from the rest
    for j in np.flatnonzero(suspect):
        slopes = inverse @ (R[:, j] @ Q)
        error = np.hypot(rounding[j], column_norms(slopes * rounding[others]))
        allowed = min(error, limit[j])
        if column_norms(R[:, j] - R[:, others] @ slopes) > allowed:
            continue
        # The dependence must also hold in a model without the bystanders.
        used, needed = others, others[np.abs(slopes) * apart > allowed]
        if len(needed) < len(others):
            q, r = np.linalg.qr(R[:, needed])
            if column_norms(R[:, j] - q @ (R[:, j] @ q)) <= allowed:
                used, slopes = needed, np.linalg.solve(r, R[:, j] @ q)
        X[:, j - 1] = design[:, used] @ slopes
