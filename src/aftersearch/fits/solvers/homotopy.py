"""The lasso path by homotopy, with an updated QR factorization.

Between two knots the lasso moves in a straight line towards the least-squares refit
on its active columns, and would reach it at penalty zero. After a share ``t`` of that
way, with ``f = 1 - t``,

    lam -> f lam,   beta -> f beta + t ols,   X'r -> f X'r + t X'r_ols.

The next knot is the first ``t`` at which a coefficient reaches zero or a correlation
reaches the penalty. So a step needs only the refit, which an updated QR factorization
gives stably, and old rounding errors shrink with ``f``. Ties are steps of length zero,
taken by smallest column number, a pivoting rule that cannot cycle.

``tracing.py`` drives this solver. Matrices hold the columns of X as rows.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aftersearch.fits.compiled import compiled, vectorized
from aftersearch.fits.types import Array, Positions

# A correlation below NOISE |x| |y|, or a term x beta below NOISE |y|, is rounding
# error. This bounds how far the path can be from the optimality conditions.
NOISE = 1e-13
# Events whose penalties agree to this relative precision share a knot.
TIE = 1e-12
# Gram-Schmidt is repeated when it leaves less than this share of a column's length.
REORTHOGONALIZE = 0.5

FREE, ACTIVE, DEPENDENT = 0, 1, 2


class Active(NamedTuple):
    """The active columns and their factorization, in the first k places."""

    columns: Positions
    sign: Array
    beta: Array
    top: Array  # beta at the last knot
    ols: Array
    Q: Array
    R: Array  # R[j] is column j of the triangular factor
    Qy: Array


class Waiting(NamedTuple):
    """What is known of each column; kept up to date for the watched ones."""

    status: NDArray[np.int8]
    norm: Array
    now: Array  # x'r
    end: Array  # x'r_ols


class Residuals(NamedTuple):
    """The residuals of the lasso and of the refit, now and at the last screening."""

    r: Array
    r_ols: Array
    screened_r: Array
    screened_ols: Array


@vectorized
def dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@vectorized
def orthogonalize(Q: Array, k: int, v: Array, weights: Array) -> float:
    """Remove the first k rows of Q from v, and return the length that is left."""
    # Four rows at a time share the loads and stores of v.
    for j in range(0, k - 3, 4):
        a = b = c = d = 0.0
        for i in range(len(v)):
            a += Q[j, i] * v[i]
            b += Q[j + 1, i] * v[i]
            c += Q[j + 2, i] * v[i]
            d += Q[j + 3, i] * v[i]
        for i in range(len(v)):
            v[i] -= a * Q[j, i] + b * Q[j + 1, i] + c * Q[j + 2, i] + d * Q[j + 3, i]
        weights[j] += a
        weights[j + 1] += b
        weights[j + 2] += c
        weights[j + 3] += d
    for j in range(k - k % 4, k):
        weight = dot(Q[j], v)
        weights[j] += weight
        for i in range(len(v)):
            v[i] -= weight * Q[j, i]
    return np.sqrt(dot(v, v))


@compiled
def _append(Q: Array, R: Array, k: int, x: Array, norm: float) -> float:
    """Extend Q and R by x; return the share of x outside the active span."""
    weights, v = R[k], x.copy()
    weights[:k] = 0.0
    length = orthogonalize(Q, k, v, weights)
    if length < REORTHOGONALIZE * norm:
        length = orthogonalize(Q, k, v, weights)
    weights[k] = length
    scale = 1.0 / length
    for i in range(len(v)):
        Q[k, i] = v[i] * scale
    return length / norm


@vectorized
def _remove(A: Active, k: int, place: int) -> None:
    """Delete an active column. The direction lost ends up in Q[k - 1]."""
    Q, R, Qy = A.Q, A.R, A.Qy
    place = place if place > 0 else 0  # so the compiler knows that no index wraps round
    for j in range(place, k - 1):
        A.columns[j] = A.columns[j + 1]
        A.sign[j] = A.sign[j + 1]
        A.beta[j] = A.beta[j + 1]
        for i in range(j + 2):
            R[j, i] = R[j + 1, i]
    # Each Givens rotation clears one entry below the diagonal.
    for j in range(place, k - 1):
        length = np.sqrt(R[j, j] * R[j, j] + R[j, j + 1] * R[j, j + 1])
        c, s = R[j, j] / length, R[j, j + 1] / length
        R[j, j] = length
        for m in range(j + 1, k - 1):
            upper, lower = R[m, j], R[m, j + 1]
            R[m, j], R[m, j + 1] = c * upper + s * lower, c * lower - s * upper
        Qy[j], Qy[j + 1] = c * Qy[j] + s * Qy[j + 1], c * Qy[j + 1] - s * Qy[j]
        for i in range(Q.shape[1]):
            upper, lower = Q[j, i], Q[j + 1, i]
            Q[j, i], Q[j + 1, i] = c * upper + s * lower, c * lower - s * upper


@vectorized
def _refit(R: Array, Qy: Array, k: int, ols: Array) -> None:
    """Solve R ols = Q'y."""
    for j in range(k):
        ols[j] = Qy[j]
    for j in range(k - 1, -1, -1):
        value = ols[j] / R[j, j]
        ols[j] = value
        for i in range(j):
            ols[i] -= value * R[j, i]


@vectorized
def _shift_refit(
    Xt: Array, W: Waiting, watched: Positions, q: Array, amount: float, r_ols: Array
) -> None:
    """Add ``amount * q`` to the refit's residual, and follow the correlations."""
    status, end = W.status, W.end
    for i in range(len(r_ols)):
        r_ols[i] += amount * q[i]
    for j in watched:
        if status[j] != ACTIVE:
            end[j] += amount * dot(Xt[j], q)


@compiled
def _odds_to_enter(now: float, end: float, lam: float, noise: float) -> float:
    """``t / f`` at which a correlation reaches the penalty."""
    if abs(end) <= noise:
        return np.inf
    gap = lam - (now if end > 0 else -now)
    return gap / abs(end) if gap > NOISE * lam else 0.0


@compiled
def _next_event(
    A: Active, k: int, W: Waiting, watched: Positions, lam: float, noise: float
) -> tuple[float, int, int]:
    """The next knot's ``t / f``, its column, and that column's place if it leaves."""
    status, norm, now, end = W
    best, column, place = np.inf, -1, -1
    for j in watched:
        # Most columns fail this first test, which needs no branch and no division.
        near = (
            lam - now[j] * np.copysign(1.0, end[j]) <= best * abs(end[j]) + NOISE * lam
        )
        if near and status[j] == FREE:
            odds = _odds_to_enter(now[j], end[j], lam, noise * norm[j])
            if odds < best:
                best, column = odds, j
    columns, sign, beta, ols = A.columns, A.sign, A.beta, A.ols
    for i in range(k):
        j = columns[i]
        if sign[i] * ols[i] * norm[j] < -noise:
            odds = abs(beta[i] / ols[i])
            if odds < best or (odds == best and j < column):
                best, column, place = odds, j, i
    return best, column, place


@compiled
def _advance(
    A: Active, k: int, W: Waiting, watched: Positions, f: float, t: float
) -> None:
    """Move a share t of the way to the refit."""
    sign, beta, ols, now, end = A.sign, A.beta, A.ols, W.now, W.end
    for i in range(k):
        A.top[i] = beta[i]
        moved = f * beta[i] + t * ols[i]
        beta[i] = moved if sign[i] * moved > TIE * abs(beta[i]) else 0.0
    for j in watched:
        now[j] = f * now[j] + t * end[j]


@vectorized
def _distance(a: Array, b: Array, f: float, c: Array, d: Array, g: float) -> float:
    """The distance from f a + (1 - f) b to g c + (1 - g) d."""
    total = 0.0
    for i in range(len(a)):
        apart = f * a[i] + (1 - f) * b[i] - g * c[i] - (1 - g) * d[i]
        total += apart * apart
    return np.sqrt(total)


@compiled
def _write(A: Active, k: int, norm: Array, noise: float, terms: Array, row: int) -> int:
    """Write a segment's terms from this row on, and return the next free row."""
    for i in range(k):
        j, top, ols = A.columns[i], A.top[i], A.ols[i]
        # A tie can leave a column active with a coefficient that stays zero.
        if abs(top) * norm[j] > noise or abs(ols) * norm[j] > noise:
            terms[row, 0], terms[row, 1] = j, top
            terms[row, 2], terms[row, 3] = A.beta[i], ols
            row += 1
    return row


@vectorized
def correlate(
    Xt: Array, status: NDArray[np.int8], r: Array, r_ols: Array, now: Array, end: Array
) -> float:
    """Compute the inactive columns' correlations afresh, and return the largest."""
    largest = 0.0
    for j in range(len(Xt)):
        if status[j] != ACTIVE:
            a = b = 0.0
            for i in range(len(r)):
                a += Xt[j, i] * r[i]
                b += Xt[j, i] * r_ols[i]
            now[j], end[j] = a, b
            largest = abs(a) if abs(a) > largest else largest
    return largest


@compiled
def follow(
    Xt: Array,
    A: Active,
    W: Waiting,
    E: Residuals,
    screening: tuple[Positions, float, float],
    segments: Array,
    terms: Array,
    counts: tuple[int, int, int, int],
    lam: float,
    limits: tuple[float, float, float],
) -> tuple[bool, float, tuple[int, int, int, int]]:
    """Go on from ``lam`` until the path ends, the screening lapses or a table is full.

    ``counts`` are those of active columns, segments, terms and steps still allowed.
    Returns whether the path has ended, the penalty reached, and the new counts.
    """
    watched, floor, radius = screening
    k, n_segments, n_terms, steps = counts
    lam_min, noise, rank_tolerance = limits
    r, r_ols, screened_r, screened_ols = E
    screened_lam, fresh, last = lam, True, False

    while steps > 0 and n_segments < len(segments) and n_terms + k <= len(terms):
        steps -= 1
        odds, column, place = _next_event(A, k, W, watched, lam, noise)
        f = 1 / (1 + odds)
        last = f * lam <= lam_min
        if last:
            f = lam_min / lam if lam_min > 0 else 0.0
        t = 1 - f if last else odds * f

        if not fresh and (floor > 0 or radius < np.inf):
            g = f * lam / screened_lam
            drift = _distance(r, r_ols, f, screened_r, screened_ols, g)
            if f * lam < floor or drift >= radius:
                last = False
                break
        fresh = False
        if not last and place < 0:
            share = _append(A.Q, A.R, k, Xt[column], W.norm[column])
            if share <= rank_tolerance or k + 1 == len(A.columns):
                W.status[column] = DEPENDENT
                continue

        pull = _distance(r, r_ols, 1.0, r, r_ols, 0.0) / lam if k else 0.0
        _advance(A, k, W, watched, f, t)
        for i in range(len(r)):
            r[i] = f * r[i] + t * r_ols[i]
        lam = lam_min if last else f * lam
        if not last and place >= 0:
            A.beta[place] = 0.0

        if t > TIE or n_segments == 0:
            n_terms = _write(A, k, W.norm, noise, terms, n_terms)
            segments[n_segments, 0], segments[n_segments, 1] = lam, n_terms
            segments[n_segments, 2], segments[n_segments, 3] = dot(r_ols, r_ols), pull
            n_segments += 1
        if last:
            segments[n_segments - 1, 0] = lam_min
            break

        if place < 0:
            A.columns[k], A.beta[k] = column, 0.0
            A.sign[k] = 1.0 if W.end[column] > 0 else -1.0
            A.Qy[k] = dot(A.Q[k], r_ols)
            W.status[column] = ACTIVE
            changed, amount = k, -A.Qy[k]
            k += 1
        else:
            for j in range(len(Xt)):
                if W.status[j] == DEPENDENT:
                    W.status[j] = FREE
            W.status[column] = FREE
            W.now[column], W.end[column] = A.sign[place] * lam, 0.0
            _remove(A, k, place)
            k -= 1
            changed, amount = k, A.Qy[k]
        _shift_refit(Xt, W, watched, A.Q[changed], amount, r_ols)
        _refit(A.R, A.Qy, k, A.ols)
    return last, lam, (k, n_segments, n_terms, steps)
