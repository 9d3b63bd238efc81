"""RSS, PRESS and 10-fold CV of all nested models, from one orthonormal basis.

If Q spans a model and e is its residual, the errors on a held-out fold F are
``M e[F]`` with ``M = inv(I - Q[F] Q[F]')``. A new column changes M by a matrix of rank
one, whatever the response. So a step costs the square of the fold's size, and no fold
is ever factorized. ``compare_models`` works with k by k matrices instead, which is
better when rows far outnumber columns.
"""

import numpy as np

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.solvers.vectors import dot
from aftersearch.fits.types import Array, Positions


def nested_scores(bases: Array, sizes: Positions, Y: Array, folds: Positions) -> Array:
    """Scores of shape (3, data sets, responses, bases, k + 1), for 0 to k columns.

    ``bases[d, b]`` is k by n, and its first ``sizes[b]`` rows are orthonormal and in
    general position. ``Y[d]`` holds the responses of data set d as rows, and
    ``folds[d]`` its folds, which have the same sizes in every data set. If ``bases``
    has one data set, it serves them all.
    """
    _, count, k, _ = bases.shape
    scores = np.zeros((len(Y), count, 3, Y.shape[1], k + 1))
    order = np.argsort(folds, axis=1, kind="stable")
    edges = np.append(0, np.bincount(folds[0]).cumsum())
    bases, Y = np.ascontiguousarray(bases), np.ascontiguousarray(Y)
    _add_all(bases, sizes, Y, order, edges, scores)
    return scores.transpose(2, 0, 3, 1, 4)


@vectorized
def _add_all(
    bases: Array,
    sizes: Positions,
    Y: Array,
    order: Positions,
    edges: Positions,
    scores: Array,
) -> None:
    for d in range(len(Y)):
        for b in range(len(sizes)):
            Qt, found = bases[d % len(bases), b, : sizes[b]], scores[d, b]
            Z = _add_fit_and_press(Qt, Y[d], found[0], found[1])
            _add_folds(Qt, Y[d], Z, order[d], edges, found[2])


@vectorized
def _add_fit_and_press(Qt: Array, Y: Array, rss: Array, press: Array) -> Array:
    """Fill in the two scores, and return the coordinates ``Y @ Qt.T``."""
    count, n = Y.shape
    Z, residuals = np.empty((count, len(Qt))), Y.copy()
    room, weight = np.ones(n), np.empty(n)
    for s in range(count):
        rss[s, 0] = press[s, 0] = dot(Y[s], Y[s])
    for k in range(len(Qt)):
        for i in range(n):
            room[i] -= Qt[k, i] * Qt[k, i]
            weight[i] = 1 / max(room[i] * room[i], 1e-32)
        for s in range(count):
            z, plain, weighted = dot(Qt[k], Y[s]), 0.0, 0.0
            for i in range(n):
                e = residuals[s, i] = residuals[s, i] - z * Qt[k, i]
                plain += e * e
                weighted += e * e * weight[i]
            Z[s, k], rss[s, k + 1], press[s, k + 1] = z, plain, weighted
    return Z


@vectorized
def _add_folds(
    Qt: Array, Y: Array, Z: Array, order: Positions, edges: Positions, cv: Array
) -> None:
    """Add the errors on each fold, whose rows lie between two edges of ``order``."""
    count, n = Y.shape
    most = edges[1]  # the first fold is the largest
    residuals, errors = np.empty((count, most)), np.empty((count, most))
    M = np.empty((most, most))
    q, gain, last = np.empty(most), np.empty(most), np.empty(most)
    for fold in range(len(edges) - 1):
        first, size = edges[fold], edges[fold + 1] - edges[fold]
        for i in range(size):
            last[i] = 0.0
            for j in range(size):
                M[i, j] = i == j
            for s in range(count):
                y = residuals[s, i] = errors[s, i] = Y[s, order[first + i]]
                cv[s, 0] += y * y
        for k in range(len(Qt)):
            if k >= n - size:  # more parameters than training rows
                cv[:, k + 1] = np.inf
                continue
            for i in range(size):
                q[i] = Qt[k, order[first + i]]
            # One pass applies the previous column's update to M, and multiplies by q.
            lost = 0.0
            for i in range(size):
                scale, total = last[i], 0.0
                for j in range(size):
                    M[i, j] += scale * last[j]
                    total += M[i, j] * q[j]
                gain[i] = total
                lost += total * q[i]
            # The length that the new column keeps on the training rows.
            length = np.sqrt(max(1 - lost, 1e-16))
            for i in range(size):
                last[i] = gain[i] / length
            for s in range(count):
                z = Z[s, k]
                step, total = -length * z, 0.0
                for i in range(size):
                    residuals[s, i] -= z * q[i]
                    step += last[i] * residuals[s, i]
                for i in range(size):
                    errors[s, i] += step * last[i]
                    total += errors[s, i] * errors[s, i]
                cv[s, k + 1] += total
