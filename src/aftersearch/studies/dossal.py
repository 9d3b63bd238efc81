"""Designs and solvers for chapters 8 and 9, which follow Dossal et al. (2013).

Nothing here has an intercept. The book's page of choices lists the settings that the
paper leaves open.
"""

from itertools import combinations, product

import numpy as np
from numpy import fft
from numpy.typing import ArrayLike
from scipy.linalg import cho_solve, circulant, lapack
from scipy.optimize import minimize, nnls

from aftersearch.fits.compiled import allocating
from aftersearch.fits.inputs.checks import check_count, check_number
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.least_squares import column_norms
from aftersearch.fits.types import Array

# The iterative solvers aim for this ``optimality_gap``, well above rounding error.
OPTIMAL = 1e-9

# From this many rows, splitting with the FFT is faster than the exact path.
FEWEST_ROWS_FOR_FFT = 512
# The splitting's step and over-relaxation. They affect its speed, never its answer.
STEP, RELAXATION = 8.0, 1.9
STEPS_PER_ROUND, MOST_ROUNDS = 40, 100
# A Gram matrix resolves only half the digits, so smaller pivots may mean dependence.
SMALLEST_PIVOT = 1e-5


def gaussian_design(n: int, p: int, rng: np.random.Generator) -> Array:
    """Independent normal entries of variance ``1 / n``."""
    return rng.standard_normal((n, p)) / np.sqrt(n)


def convolution_design(n: int, width: float) -> Array:
    """Circular blur by a Gaussian of standard deviation ``width``; unit columns."""
    width = check_number(width, "width", positive=True)
    distance = np.minimum(np.arange(n), n - np.arange(n))
    bump = np.exp(-0.5 * (distance / width) ** 2)
    return circulant(bump / np.linalg.norm(bump))


def redundant_design(n: int, distinct: int, rng: np.random.Generator) -> Array:
    """Random unit columns, then a copy of each, then the averages of neighbours."""
    base = rng.standard_normal((n, distinct))
    base /= column_norms(base)
    return np.hstack([base, base, (base[:, :-1] + base[:, 1:]) / 2])


def sparse_mean(X: Array, s: int, amplitude: float, rng: np.random.Generator) -> Array:
    """``X beta`` for ``s`` Gaussian slopes at random places.

    They are rescaled to make ``|X beta|^2 = s amplitude^2``, its expected value for
    unit columns, so that the signal's strength does not depend on the draw.
    """
    places = rng.choice(X.shape[1], check_count(s, "s", 1, X.shape[1]), replace=False)
    mu = X[:, places] @ rng.standard_normal(s)
    return mu * (amplitude * np.sqrt(s) / np.linalg.norm(mu))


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


def hyperplanes(X: Array, lam: float) -> Array:
    """Rows ``(w1, w2, c)`` for the lines ``w'y = c`` of (4), for a 2 x 2 design."""
    lines = []
    for A, j in [([], 0), ([], 1), ([0], 1), ([1], 0)]:
        inverse = np.linalg.pinv(X[:, A])
        w = X[:, j] - X[:, A] @ inverse @ X[:, j]
        for S in product([-1, 1], repeat=len(A)):
            c = lam * (1 - X[:, j] @ inverse.T @ np.array(S))
            lines += [(*w, c), (*w, -c)]
    return np.unique(np.round(lines, 12), axis=0)


def support_map(X: Array, lam: float, edges: Array) -> tuple[Array, Array]:
    """A response in each square of a grid, and its support for a 2 x 2 design.

    The support is 0 if empty, 1 or 2 for that column alone, and 3 for both.
    """
    design, centres = LassoDesign(X, intercept=False), (edges[1:] + edges[:-1]) / 2
    # The offsets keep the responses off the hyperplanes themselves.
    points = np.dstack(np.meshgrid(centres + 1e-5, centres + 3e-5))
    codes = [[(2 ** design.support(y, lam)).sum() for y in row] for row in points]
    return points, np.array(codes)


class SoftThresholding:
    """Iterative soft thresholding, the paper's solver, for one design."""

    def __init__(self, X: Array) -> None:
        self.X, self.gram = X, X.T @ X
        self.step = 1 / float(np.linalg.norm(X, 2)) ** 2

    def solve(self, y: Array, lam: float, iterations: int = 10**7) -> Array:
        """The slopes once they are optimal, or after ``iterations`` steps from zero."""
        lam = check_number(lam, "lam", positive=True)
        return _threshold(self.gram, y @ self.X, lam, self.step, iterations)


@allocating
def _threshold(
    gram: Array, Xy: Array, lam: float, step: float, iterations: int
) -> Array:
    p = len(Xy)
    beta, pull = np.zeros(p), np.empty(p)
    for _ in range(iterations):
        for i in range(p):
            pull[i] = Xy[i]
        for j in range(p):
            slope = beta[j]
            if slope != 0:
                for i in range(p):
                    pull[i] -= slope * gram[j, i]
        gap = 0.0
        for j in range(p):
            if beta[j] == 0:
                gap = max(gap, abs(pull[j]) - lam)
            else:
                gap = max(gap, abs(pull[j] - (lam if beta[j] > 0 else -lam)))
        if gap <= OPTIMAL * lam:
            break
        for j in range(p):
            moved = beta[j] + step * pull[j]
            beta[j] = moved - min(max(moved, -step * lam), step * lam)
    return beta


class PartialFourier:
    """A real partial Fourier design ``X``, with a fast and exact lasso.

    The rows are the cosine and the sine at ``n / 2`` random frequencies, and a
    constant if ``n`` is odd. They are orthogonal, and the columns have length one.
    """

    def __init__(self, n: int, p: int, rng: np.random.Generator) -> None:
        if not 2 <= n < p:
            raise ValueError(f"n must be at least 2 and below p = {p}, got {n}.")
        frequencies = 1 + rng.choice((p - 1) // 2, n // 2, replace=False)
        angles = 2 * np.pi / p * (np.outer(frequencies, np.arange(p)) % p)
        waves = np.vstack(
            [np.cos(angles), np.sin(angles), np.full((n % 2, p), 0.5**0.5)]
        )
        self._design = LassoDesign(np.sqrt(2 / n) * waves, intercept=False)
        self.X = self._design.X
        # X'X is circulant, with these eigenvalues.
        self._spectrum = np.zeros(p // 2 + 1)
        self._spectrum[frequencies] = p / n
        self._spectrum[0] = n % 2 * p / n

    def solve(self, y: Array, lams: Array) -> Array:
        """Lasso slopes on independent columns, with a row for each penalty."""
        if len(y) >= FEWEST_ROWS_FOR_FFT:
            Xy = y @ self.X
            rows = [self._split(Xy, lam) for lam in lams]
            if all(row is not None for row in rows):
                return np.array(rows)
        return self._design.path(y, lams.min()).coef(lams)

    def _split(self, Xy: Array, lam: float) -> Array | None:
        """Guess the signs by Douglas-Rachford splitting, until a guess is right."""
        p = len(Xy)
        rho = STEP * lam / max(np.abs(Xy).max(), lam)
        inverse = 1 / (self._spectrum + rho)
        z, signs, tried = np.zeros(p), np.zeros(p), np.full(p, np.nan)
        for _ in range(MOST_ROUNDS):
            for _ in range(STEPS_PER_ROUND):
                clipped = np.clip(z, -lam / rho, lam / rho)
                beta = z - clipped
                ridge = fft.irfft(inverse * fft.rfft(Xy + rho * (beta - clipped)), p)
                z += RELAXATION * (ridge - beta)
            earlier, signs = signs, np.sign(beta)
            if np.array_equal(signs, earlier) and not np.array_equal(signs, tried):
                tried = signs
                solution = self._certify(Xy, lam, signs)
                if solution is not None:
                    return solution
        return None

    def _certify(self, Xy: Array, lam: float, signs: Array) -> Array | None:
        """The solution with these signs, from equation (20), if there is one."""
        p, active = len(Xy), np.flatnonzero(signs)
        beta = np.zeros(p)
        if len(active):
            gram = fft.irfft(self._spectrum, p)[active[:, None] - active]
            factor, failed = lapack.dpotrf(gram.T, lower=True, overwrite_a=True)
            if failed or factor.diagonal().min() < SMALLEST_PIVOT:
                return None
            beta[active] = cho_solve((factor, True), (Xy - lam * signs)[active])
        pull = Xy - fft.irfft(self._spectrum * fft.rfft(beta), p)
        feasible = np.abs(pull).max() <= lam * (1 + OPTIMAL)
        return beta if feasible and np.array_equal(np.sign(beta), signs) else None
