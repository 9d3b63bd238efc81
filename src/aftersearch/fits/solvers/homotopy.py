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
from aftersearch.fits.solvers.vectors import add, copy, dot, multiply, orthogonalize
from aftersearch.fits.types import Array, Positions

# A correlation below NOISE |x| |y|, or a term x beta below NOISE |y|, is rounding
# error. This bounds how far the path can be from the optimality conditions.
NOISE = 1e-13
# Events whose penalties agree to this relative precision share a knot.
TIE = 1e-12
# Gram-Schmidt is repeated when it leaves less than this share of a column's length.
REORTHOGONALIZE = 0.5

FREE, ACTIVE, DEPENDENT = 0, 1, 2


class State(NamedTuple):
    """The solver's state. From ``columns`` on, the first k places are in use."""

    status: NDArray[np.int8]  # of every column
    norm: Array
    r: Array  # the lasso's residual
    r_ols: Array  # the refit's
    columns: Positions  # the active ones
    sign: Array
    beta: Array
    top: Array  # beta at the last knot
    ols: Array
    Q: Array
    R: Array  # R[j] is column j of the triangular factor
    Qy: Array


class Waiting(NamedTuple):
    """The inactive columns that are watched, in the first m places."""

    columns: Positions
    now: Array  # x'r
    end: Array  # x'r_ols


@compiled
def _append(Q: Array, R: Array, k: int, x: Array, norm: float, spare: Array) -> float:
    """Extend Q and R by x; return the share of x outside the active span."""
    weights, v = R[k], Q[k]
    copy(x, v)
    length = orthogonalize(Q, k, v, weights)
    if length < REORTHOGONALIZE * norm:
        length = orthogonalize(Q, k, v, spare)
        add(weights[:k], 1.0, spare)
    weights[k] = length
    scale = 1.0 / length
    for i in range(len(v)):
        v[i] *= scale
    return length / norm


@vectorized
def _remove(A: State, k: int, place: int) -> None:
    """Delete an active column. The direction lost ends up in Q[k - 1]."""
    Q, R, Qy = A.Q, A.R, A.Qy
    place = place if place > 0 else 0  # so the compiler knows that no index wraps round
    for j in range(place, k - 1):
        A.columns[j] = A.columns[j + 1]
        A.sign[j] = A.sign[j + 1]
        A.beta[j] = A.beta[j + 1]
        copy(R[j + 1, : j + 2], R[j])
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
    """Solve R ols = Q'y, two unknowns at a time. A reciprocal need not wait for one."""
    copy(Qy[:k], ols)
    for j in range(k - 1, 0, -2):
        b = ols[j] * (1 / R[j, j])
        a = (ols[j - 1] - b * R[j, j - 1]) * (1 / R[j - 1, j - 1])
        ols[j - 1], ols[j] = a, b
        for i in range(j - 1):
            ols[i] -= a * R[j - 1, i] + b * R[j, i]
    if k % 2:
        ols[0] /= R[0, 0]


@compiled
def odds_to_enter(now: float, end: float, lam: float, noise: float) -> float:
    """``t / f`` at which a correlation reaches the penalty."""
    if abs(end) <= noise:
        return np.inf
    gap = lam - (now if end > 0 else -now)
    return gap / abs(end) if gap > NOISE * lam else 0.0


@compiled
def _next_event(
    A: State, k: int, W: Waiting, m: int, lam: float, noise: float
) -> tuple[float, int, int]:
    """The next knot's ``t / f``, its column, and that column's place in A or W."""
    best, column, place = np.inf, -1, -1
    # Most columns fail the first test of each loop, which needs no division.
    for i in range(m):
        now, end = W.now[i], W.end[i]
        if lam - now * np.copysign(1.0, end) <= best * abs(end) + NOISE * lam:
            j = W.columns[i]
            odds = odds_to_enter(now, end, lam, noise * A.norm[j])
            if (odds, j) < (best, column) and A.status[j] == FREE:
                best, column, place = odds, j, i
    for i in range(k):
        beta, ols = A.sign[i] * A.beta[i], A.sign[i] * A.ols[i]
        if beta <= -(1 + TIE) * best * ols:
            j, odds = A.columns[i], abs(beta / ols)
            if (odds, j) < (best, column) and ols * A.norm[j] < -noise:
                best, column, place = odds, j, i
    return best, column, place


@compiled
def _advance(A: State, k: int, W: Waiting, m: int, f: float, t: float) -> None:
    """Move a share t of the way to the refit."""
    sign, beta, ols, now, end = A.sign, A.beta, A.ols, W.now, W.end
    for i in range(k):
        A.top[i] = beta[i]
        moved = f * beta[i] + t * ols[i]
        beta[i] = moved if sign[i] * moved > TIE * abs(beta[i]) else 0.0
    for i in range(m):
        now[i] = f * now[i] + t * end[i]


@vectorized
def _distance(a: Array, b: Array, f: float, c: Array, d: Array, g: float) -> float:
    """The distance from f a + (1 - f) b to g c + (1 - g) d."""
    total = 0.0
    for i in range(len(a)):
        apart = f * a[i] + (1 - f) * b[i] - g * c[i] - (1 - g) * d[i]
        total += apart * apart
    return np.sqrt(total)


@compiled
def _write(A: State, k: int, noise: float, terms: Array, row: int) -> int:
    """Write a segment's terms from this row on, and return the next free row."""
    for i in range(k):
        j, top, ols = A.columns[i], A.top[i], A.ols[i]
        # A tie can leave a column active with a coefficient that stays zero.
        if abs(top) * A.norm[j] > noise or abs(ols) * A.norm[j] > noise:
            terms[row, 0], terms[row, 1] = j, top
            terms[row, 2], terms[row, 3] = A.beta[i], ols
            row += 1
    return row


@compiled
def follow(
    Xt: Array,
    A: State,
    W: Waiting,
    screening: tuple[int, float, float],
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
    m, floor, radius = screening
    k, n_segments, n_terms, steps = counts
    lam_min, noise, rank_tolerance = limits
    r, r_ols, screened_r, screened_ols = A.r, A.r_ols, A.r.copy(), A.r_ols.copy()
    screened_lam, fresh, last = lam, True, False
    # The watched columns lie side by side, with room for the active ones to leave.
    now, end, rows, spare = W.now, W.end, np.empty((m + k, len(r))), np.empty(m + k)
    for i in range(m):
        copy(Xt[W.columns[i]], rows[i])

    while steps > 0 and n_segments < len(segments) and n_terms + k <= len(terms):
        steps -= 1
        odds, column, place = _next_event(A, k, W, m, lam, noise)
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
        leaving = not last and A.status[column] == ACTIVE
        if not (last or leaving):
            share = _append(A.Q, A.R, k, rows[place], A.norm[column], spare)
            if share <= rank_tolerance or k + 1 == len(A.columns):
                A.status[column] = DEPENDENT
                continue

        pull = _distance(r, r_ols, 1.0, r, r_ols, 0.0) / lam if k else 0.0
        _advance(A, k, W, m, f, t)
        for i in range(len(r)):
            r[i] = f * r[i] + t * r_ols[i]
        lam = lam_min if last else f * lam
        if leaving:
            A.beta[place] = 0.0

        if t > TIE or n_segments == 0:
            n_terms = _write(A, k, noise, terms, n_terms)
            segments[n_segments, 0], segments[n_segments, 1] = lam, n_terms
            segments[n_segments, 2], segments[n_segments, 3] = dot(r_ols, r_ols), pull
            n_segments += 1
        if last:
            segments[n_segments - 1, 0] = lam_min
            break

        if leaving:
            for j in range(len(Xt)):
                if A.status[j] == DEPENDENT:
                    A.status[j] = FREE
            W.columns[m], now[m], end[m] = column, A.sign[place] * lam, 0.0
            copy(Xt[column], rows[m])
            _remove(A, k, place)
            A.status[column], k, m = FREE, k - 1, m + 1
            q, amount = A.Q[k], A.Qy[k]
        else:
            A.columns[k], A.beta[k] = column, 0.0
            A.sign[k], A.Qy[k] = np.copysign(1.0, end[place]), dot(A.Q[k], r_ols)
            q, amount = A.Q[k], -A.Qy[k]
            A.status[column], k, m = ACTIVE, k + 1, m - 1
            W.columns[place], now[place], end[place] = W.columns[m], now[m], end[m]
            copy(rows[m], rows[place])
        # The refit's residual moves along q, and its correlations follow.
        add(r_ols, amount, q)
        multiply(rows, m, q, spare)
        add(end[:m], amount, spare)
        _refit(A.R, A.Qy, k, A.ols)
    return last, lam, (k, n_segments, n_terms, steps)
