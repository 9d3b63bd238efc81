"""Forward stepwise, and best subset selection by branch and bound.

Both work on a *factor* ``T``. Its first m columns are the candidates and column m is
the response, all with the chosen columns projected out, and rotated so that ``T`` is
upper triangular. Choosing the first candidate leaves ``T[1:, 1:]``, and rejecting it
takes a sweep of Givens rotations. ``T[m, m]`` bounds the residual of every subset, so a
branch ends once that cannot beat the best subsets known.

Candidates have unit length at the start, which makes the rank tolerance relative.
"""

import numpy as np

from aftersearch.fits.compiled import compiled, vectorized
from aftersearch.fits.types import Array, Positions

# Residuals closer than this, for a response of unit length, are a tie.
NOISE = 1e-14
# Sorting costs about m sweeps, and pays only high in the tree.
FEWEST_TO_SORT = 16
# Keeps the sorting key finite for dependent columns. The order affects only speed.
SMALLEST_PIVOT = 1e-6

# Loops over unsigned indices vectorize, since they cannot wrap around.
unsigned = np.uint64


@vectorized
def _best_addition(
    T: Array, done: int, rows: int, m: int, tolerance: float, work: Array
) -> int:
    """The candidate from ``done`` on that lowers the RSS most; -1 if all depend."""
    products, squares = work[0], work[1]
    for j in range(done, m):
        products[j] = squares[j] = 0.0
    for i in range(done, rows):
        response = T[i, m]
        for j in range(unsigned(done), unsigned(m)):
            products[j] += T[i, j] * response
            squares[j] += T[i, j] * T[i, j]
    best, largest = -1, -1.0
    for j in range(done, m):
        if squares[j] > tolerance * tolerance:
            gain = products[j] * products[j] / squares[j]
            if gain > largest * (1 + NOISE):
                best, largest = j, gain
    return best


@vectorized
def _bring_forward(
    T: Array, order: Positions, j: int, source: int, rows: int, m: int, work: Array
) -> None:
    """Swap a candidate into column j, and reflect it onto the diagonal."""
    order[j], order[source] = order[source], order[j]
    for i in range(rows):
        T[i, j], T[i, source] = T[i, source], T[i, j]
    length = 0.0
    for i in range(j, rows):
        length += T[i, j] * T[i, j]
    length = np.copysign(np.sqrt(length), T[j, j])
    T[j, j] += length
    scale, weights = 1 / (length * T[j, j]), work[0]
    for c in range(j + 1, m + 1):
        weights[c] = 0.0
    for i in range(j, rows):
        v = T[i, j] * scale
        for c in range(unsigned(j + 1), unsigned(m + 1)):
            weights[c] += v * T[i, c]
    for i in range(j, rows):
        v = T[i, j]
        for c in range(unsigned(j + 1), unsigned(m + 1)):
            T[i, c] -= v * weights[c]
        T[i, j] = 0.0
    T[j, j] = -length


@compiled
def _residual(T: Array, done: int, rows: int, m: int) -> float:
    total = 0.0
    for i in range(done, rows):
        total += T[i, m] * T[i, m]
    return np.sqrt(total)


@compiled
def forward(
    T: Array, order: Positions, rows: int, m: int, steps: int, tolerance: float
) -> int:
    """Triangularize in the order of forward selection, and return the steps taken.

    Stops early when every candidate left depends on those before it.
    """
    work = np.empty((2, m + 1))
    steps = min(steps, rows)
    for done in range(steps):
        j = _best_addition(T, done, rows, m, tolerance, work)
        if j < 0:
            return done
        _bring_forward(T, order, done, j, rows, m, work)
    return steps


@compiled
def _rotation(a: float, b: float) -> tuple[float, float]:
    """The cosine and sine that turn (a, b) onto the first axis."""
    length = np.sqrt(a * a + b * b)
    return (a / length, b / length) if length > 0 else (1.0, 0.0)


@vectorized
def _losses(T: Array, m: int, inverse: Array, loss: Array) -> None:
    """How much the RSS of all m candidates rises if each one alone is left out."""
    for i in range(m - 1, -1, -1):
        for c in range(m):
            inverse[i, c] = 0.0
        inverse[i, i] = 1.0
        for j in range(i + 1, m):
            entry = T[i, j]
            for c in range(unsigned(j), unsigned(m)):
                inverse[i, c] -= entry * inverse[j, c]
        scale = 1 / (T[i, i] if abs(T[i, i]) > SMALLEST_PIVOT else SMALLEST_PIVOT)
        coefficient = variance = 0.0
        for c in range(unsigned(i), unsigned(m)):
            inverse[i, c] *= scale
            coefficient += inverse[i, c] * T[c, m]
            variance += inverse[i, c] * inverse[i, c]
        loss[i] = coefficient * coefficient / variance


@vectorized
def _sort(T: Array, order: Positions, m: int, loss: Array) -> None:
    """Put the costliest candidates first, so that rejecting them ends a branch soon."""
    for newcomer in range(1, m):
        i = newcomer - 1
        while i >= 0 and loss[i + 1] > loss[i]:
            loss[i], loss[i + 1] = loss[i + 1], loss[i]
            order[i], order[i + 1] = order[i + 1], order[i]
            for row in range(i + 2):
                T[row, i], T[row, i + 1] = T[row, i + 1], T[row, i]
            c, s = _rotation(T[i, i], T[i + 1, i])
            for j in range(unsigned(i), unsigned(m + 1)):
                a, b = T[i, j], T[i + 1, j]
                T[i, j], T[i + 1, j] = c * a + s * b, c * b - s * a
            T[i + 1, i] = 0.0
            i -= 1


@vectorized
def _branch(F: Array, orders: Positions, d: int, rows: int, m: int) -> None:
    """Choose the first candidate in factor d + 1, and reject it in factor d."""
    one = unsigned(1)
    for j in range(m - 1):
        orders[d, j] = orders[d + 1, j] = orders[d, j + 1]
    for j in range(m):
        F[d, 0, j] = F[d, 0, j + 1]
    for i in range(rows - 1):
        for j in range(i):
            F[d + 1, i, j] = 0.0
        c, s = _rotation(F[d, i, i], F[d, i + 1, i + 1])
        for j in range(unsigned(i), unsigned(m)):
            a, b = F[d, i, j], F[d, i + 1, j + one]
            F[d + 1, i, j] = b
            F[d, i, j], F[d, i + 1, j] = c * a + s * b, c * b - s * a
        F[d, i + 1, i] = 0.0


def _triangularize(T: Array, order: Positions, tolerance: float) -> None:
    """Make the first factor, in which what is left past the rank is exactly zero."""
    rows, m = T.shape[0], T.shape[1] - 1
    rank = forward(T, order, rows, m, m, tolerance)
    if rank < rows:
        residual = np.sqrt(T[rank:, m] @ T[rank:, m])
        T[rank:, rank:] = 0.0
        T[min(m, rows - 1), m] = residual


def search(
    factor: Array, largest: int, tolerance: float, budget: float
) -> tuple[Array, Positions, bool]:
    """The least residual length and its subset, for each size up to ``largest``.

    ``factor`` need not be triangular. A size beyond the rank keeps an infinite length.
    The last value is False if ``budget`` operations did not finish the search.
    """
    height, p = factor.shape[0], factor.shape[1] - 1
    best = np.full(largest + 1, np.inf)
    subsets = np.zeros((largest + 1, largest), np.intp)
    # One factor for each number of columns chosen so far.
    factors = np.zeros((largest, height, p + 1))
    orders = np.zeros((largest, p), np.intp)
    factors[0], orders[0] = factor, np.arange(p)
    best[0] = np.sqrt(factor[:, p] @ factor[:, p])
    _triangularize(factors[0], orders[0], tolerance)
    finished = _explore(factors, orders, best, subsets, tolerance, float(budget))
    return best, subsets, finished


@compiled
def _explore(
    factors: Array,
    orders: Positions,
    best: Array,
    subsets: Positions,
    tolerance: float,
    budget: float,
) -> bool:
    """Go through the tree depth first, and say whether the budget was enough."""
    largest, height, width = factors.shape
    work = np.empty((2, width))
    inverse = np.empty((min(height, width), min(height, width)))
    # At each depth, how many candidates are left, and which was chosen.
    left, chosen = np.empty(largest, np.intp), np.empty(largest, np.intp)
    left[0] = width - 1
    zero, one = np.intp(0), np.intp(1)  # numba would compile anew for each literal
    d, just_chose = zero, True
    while d >= 0 and budget > 0:
        m = left[d]
        rows = m + 1 if m < height - d else height - d
        bound = abs(factors[d, m, m]) if m < rows else 0.0
        if bound >= best[d + 1] - NOISE:
            d, just_chose = d - 1, False
            continue
        T = factors[d]
        budget -= rows * m + 100
        # If no larger model can gain from this branch, one scan finishes it.
        final = d + 1 == largest or m == 1 or bound >= best[d + 2] - NOISE
        if final:
            first = _best_addition(T, zero, rows, m, tolerance, work)
            if first >= 0:
                _bring_forward(T, orders[d], zero, first, rows, m, work)
        elif not just_chose and FEWEST_TO_SORT <= m <= rows and largest - d > 2:
            _losses(T, m, inverse, work[0])
            _sort(T, orders[d], m, work[0])
            budget -= m * m * m / 3

        independent = first >= 0 if final else abs(T[0, 0]) > tolerance
        if independent:
            chosen[d] = orders[d, 0]
            residual = _residual(T, one, rows, m)
            if residual < best[d + 1] - NOISE:
                best[d + 1] = residual
                for i in range(d + 1):
                    subsets[d + 1, i] = chosen[i]
        if final:
            d, just_chose = d - 1, False
        else:
            _branch(factors, orders, d, rows, m)
            left[d] = left[d + 1] = m - 1
            d, just_chose = d + independent, independent
    return bool(d < 0)
