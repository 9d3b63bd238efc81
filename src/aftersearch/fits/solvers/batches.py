"""The lasso path of a large design, in batches of knots that are then verified.

The QR solver must read its factors and much of X from memory at every knot. Here a
batch of knots is found on a working set of likely columns (``tableau.py``), and is then
checked against all of X. It is cut before the first knot at which a column from outside
has passed the penalty, and that column joins the set. So a poor guess at the set costs
time, but never changes the path.

The tableau squares the condition number. At a tie, a nearly dependent column or a loss
of accuracy, the rest of the path is left to the QR solver.
"""

from typing import NamedTuple

import numpy as np

from aftersearch.fits.compiled import compiled, vectorized
from aftersearch.fits.solvers.tableau import ENDED, UNCLEAR, Batch, Tableau
from aftersearch.fits.solvers.tracing import Knot, Trace
from aftersearch.fits.solvers.vectors import products, residuals
from aftersearch.fits.types import Array, Positions

# The optimality conditions must hold to this share of |x| |y|.
ACCURACY = 1e-12
# The relative error that a refit may have.
REFIT_ACCURACY = 1e-9
# For each knot of a batch, this many of the likeliest columns are in the working set.
# They stay there while they are among the second number.
CANDIDATES, STAYING = 2, 3
# The likeliest columns are those nearest the penalty this far into the next batch.
HORIZON = 0.6
# Batches in a row that may be cut before their first knot.
MOST_STALLS = 3
# Doubtful columns that are copied and checked at a time.
BLOCK = 512


class Survey(NamedTuple):
    """Every column's correlation at four knots of a batch, from first to last."""

    knots: Positions
    correlations: Array


def follow_in_batches(
    trace: Trace, Xt: Array, norm: Array, y: Array, most: int, rank: int
) -> None:
    """Extend an empty trace as far as is safe, by up to ``most`` knots at a time.

    ``rank`` independent columns would fit any response exactly.
    """
    nearness, size = np.abs(Xt @ y), 1 + most // 4
    if not nearness.any():
        return
    start = trace.first_penalty(nearness.max())
    tableau = Tableau(Xt, norm, y, start, min(len(Xt), rank + STAYING * most))
    tolerance, stalls = ACCURACY * np.linalg.norm(y) * norm, 0
    while stalls < MOST_STALLS:
        _renew(tableau, nearness, most)
        B, found, state = tableau.walk(size, trace.lam_min, rank)
        if not found:
            return
        lam, beta = B.lam[: found + 1], B.now[: found + 1] * (B.sign[: found + 1] != 0)
        survey = _survey(tableau, beta)
        if not _is_accurate(tableau.columns, lam, beta, survey, tolerance):
            return
        doubtful = _doubtful(tableau, B, beta, survey)
        late, when = _passing(tableau, doubtful, lam, beta, tolerance)
        count = int(when.min(initial=found + 1)) - 1
        stalls = 0 if count > 0 else stalls + 1
        if count > 0:
            ended = state == ENDED and count == found
            if not tableau.advance(B, count, ended) <= REFIT_ACCURACY:
                return
            _record(trace, tableau, B, beta[: count + 1], ended)
        if trace.ended or (state == UNCLEAR and count == found):
            return
        size = min(most, 2 * count + 1 + most // 4)  # short while the guesses are poor
        nearness = _nearness(survey, lam, count, count + HORIZON * size)
        nearness[late[np.argsort(when)[:most]]] = np.inf


def _renew(tableau: Tableau, nearness: Array, knots: int) -> None:
    """Bring the nearest columns into the set, in place of those that have gone far."""
    free = tableau.norm > 0
    free[tableau.columns[tableau.sign != 0]] = False
    nearest, count = np.flatnonzero(free), STAYING * knots
    if len(nearest) > count:
        nearest = nearest[np.argpartition(-nearness[nearest], count)[:count]]
    nearest = nearest[np.argsort(-nearness[nearest])]
    inside, near = np.zeros((2, len(nearness)), dtype=bool)
    inside[tableau.columns] = near[nearest] = True
    wanted = nearest[: CANDIDATES * knots]
    new = wanted[~inside[wanted]]
    tableau.admit(new, np.flatnonzero((tableau.sign == 0) & ~near[tableau.columns]))


def _nearness(survey: Survey, lam: Array, present: int, future: float) -> Array:
    """A guess at the most that ``|x'r| / lam`` will reach between two knots."""
    i = int(np.searchsorted(survey.knots, max(present, 1)))
    a, b = survey.knots[i - 1 : i + 1]
    start = survey.correlations[i - 1] / lam[a]
    # This is the slope of x'r / lam, but kept finite where the penalty falls to zero.
    change = survey.correlations[i] - lam[b] * start
    slope = change / (max(lam[b], lam[a] / 2) * (b - a))
    now, later = start + (present - a) * slope, start + (future - a) * slope
    return np.maximum(np.abs(now), np.abs(later))


def _survey(tableau: Tableau, beta: Array) -> Survey:
    knots = np.arange(4) * (len(beta) - 1) // 3
    r = residuals(tableau.y, beta[knots], tableau.rows)
    return Survey(knots, products(r, tableau.Xt))


def _is_accurate(
    columns: Positions, lam: Array, beta: Array, survey: Survey, tolerance: Array
) -> bool:
    """Whether the set's true correlations meet the optimality conditions."""
    lam, sign = lam[survey.knots, None], np.sign(beta[survey.knots])
    excess = np.abs(survey.correlations[:, columns] - lam * sign) - lam * (sign == 0)
    return bool((excess <= tolerance[columns]).all())


def _doubtful(tableau: Tableau, B: Batch, beta: Array, survey: Survey) -> Positions:
    """The columns outside the set that may pass the penalty during the batch.

    If the residual moved straight from one surveyed knot to the next, a column's slack
    would be least at one of the two. By Cauchy-Schwarz, it can lose no more than its
    length times the distance by which the residual strays from that line.
    """
    strays = _strays(B, beta, tableau.weight, survey.knots)
    slack = B.lam[survey.knots, None] - np.abs(survey.correlations)
    least = np.minimum(slack[:-1], slack[1:])
    doubtful = np.asarray((least < strays[:, None] * tableau.norm).any(axis=0))
    doubtful[tableau.columns] = False
    return np.flatnonzero(doubtful)


@vectorized
def _strays(B: Batch, beta: Array, weight: Array, knots: Positions) -> Array:
    """How far the residual strays from each line between surveyed knots.

    It needs no residual: if coefficients differ by d and correlations by c, then the
    residuals differ by ``|X d|``, whose square is ``-d'c``.
    """
    lam, sign, now, strays = B.lam, B.sign, B.now, np.zeros(len(knots) - 1)
    for m in range(len(strays)):
        a, b = knots[m], knots[m + 1]
        for i in range(a + 1, b):
            f, square = (lam[i] - lam[b]) / (lam[a] - lam[b]), 0.0
            for j in range(len(weight)):
                at_a = now[a, j] if sign[a, j] == 0 else lam[a] * sign[a, j] * weight[j]
                at_b = now[b, j] if sign[b, j] == 0 else lam[b] * sign[b, j] * weight[j]
                at_i = now[i, j] if sign[i, j] == 0 else lam[i] * sign[i, j] * weight[j]
                d = beta[i, j] - f * beta[a, j] - (1 - f) * beta[b, j]
                square -= d * (at_i - f * at_a - (1 - f) * at_b)
            strays[m] = max(strays[m], np.sqrt(abs(square)))
    return strays


def _passing(
    tableau: Tableau, columns: Positions, lam: Array, beta: Array, tolerance: Array
) -> tuple[Positions, Positions]:
    """Those of the columns that pass the penalty, and the first knot where each has."""
    passed, y = np.empty((len(columns), len(lam)), dtype=bool), tableau.y
    fits = (beta @ tableau.rows).T if len(columns) > len(lam) else None
    for first in range(0, len(columns), BLOCK):
        block = columns[first : first + BLOCK]
        x = tableau.Xt[block]
        explained = products(x, tableau.rows) @ beta.T if fits is None else x @ fits
        excess = np.abs((x @ y)[:, None] - explained) - lam
        passed[first : first + BLOCK] = excess > tolerance[block, None]
    late = passed.any(axis=1)
    return columns[late], passed[late].argmax(axis=1)


def _record(trace: Trace, tableau: Tableau, B: Batch, beta: Array, ended: bool) -> None:
    """Add the segments that the tableau has just passed, with beta at their knots."""
    count, columns, weight = len(beta) - 1, tableau.columns, tableau.weight
    # Summed from the batch's end, where the RSS is least, the gains do not cancel.
    pivots = np.arange(count - ended)
    gains = B.end[pivots, B.slot[pivots]] ** 2 / B.pivot[pivots]
    rss = np.cumsum(np.append(tableau.r_ols @ tableau.r_ols, gains[::-1]))[::-1]

    trace.make_room(count, int(np.count_nonzero(B.sign[:count])))
    segments = trace.segments[trace.n_segments : trace.n_segments + count]
    segments[:, 0], segments[:, 2] = B.lam[1 : count + 1], np.maximum(rss[:count], 0)
    _write(segments, trace.terms, trace.n_terms, columns, weight, B, beta)
    trace.n_segments, trace.n_terms = trace.n_segments + count, int(segments[-1, 1])
    active = tableau.sign != 0
    slopes = (beta[count] * weight)[active]
    trace.knot = Knot(tableau.lam, columns[active], tableau.sign[active], slopes)
    trace.ended = ended


@compiled
def _write(
    segments: Array,
    terms: Array,
    row: int,
    columns: Positions,
    weight: Array,
    B: Batch,
    beta: Array,
) -> None:
    """Write the terms from this row on, in the columns' own units, and the pulls."""
    lam, sign, ols = B.lam, B.sign, B.end
    for i in range(len(segments)):
        # The refit is lam H s away, for the signs s, so the pull's square is s'H s.
        square = 0.0
        for j in range(len(columns)):
            if sign[i, j] != 0:
                top, refit = beta[i, j] * weight[j], ols[i, j] * weight[j]
                terms[row, 0], terms[row, 1] = columns[j], top
                terms[row, 2], terms[row, 3] = beta[i + 1, j] * weight[j], refit
                square += sign[i, j] * (refit - top)
                row += 1
        segments[i, 1], segments[i, 3] = row, np.sqrt(abs(square) / lam[i])
