"""Estimates of the noise variance, which every covariance penalty needs.

Each is ``RSS / (n - df)`` of some fit: least squares on all the columns, or a lasso.
The default moves from the first to the second as the spare rows run out. Chapter 14
derives them, and measures what each costs.
"""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri, ndtr

from aftersearch.fits.inputs.checks import check_choice, check_number, check_rng, warn
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.lasso import LassoDesign, LassoPath
from aftersearch.fits.least_squares import (
    RANK_TOLERANCE,
    Basis,
    centre,
    column_norms,
    project,
    spreads,
)
from aftersearch.fits.types import Array, Positions, Seed
from aftersearch.risk.cross_validation import LASSO, cross_validate
from aftersearch.risk.folds import assign_folds

METHODS = ("auto", "ols", "lasso-cv", "lasso-gcv", "lasso-scaled")
# The penalties tried are glmnet's for wide data: 100, down to 1% of the largest.
GRID = np.geomspace(1, 0.01, 100)
FOLDS = 10
FEWEST_ROWS_FOR_CV = 4
# The scaled lasso's level is interpolated among these.
LEVELS = np.linspace(0, 6, 601)
# The scaled lasso's weight is the least CV error over that at its own penalty, to this
# power. Of 1, 2 and 3, it loses least when the signal is strong and dense.
DISTRUST = 3
# The chance that least squares' upper confidence limit is below the true variance.
LIMIT_MISSES = 0.001
# Near interpolation GCV is a ratio of two vanishing numbers, and often has a spurious
# minimum. So its models may spend only this share of the rows. Chapter 7 tests others.
GCV_SHARE = 0.75


class Noise(NamedTuple):
    sigma2: float
    method: str


def noise_variance(
    X: ArrayLike,
    y: ArrayLike,
    *,
    method: str = "auto",
    keep: Any = (),
    intercept: bool = True,
    rng: Seed = None,
) -> float:
    """Estimate the variance of the noise in ``y``.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array of shape (n,)
    method : {"auto", "ols", "lasso-cv", "lasso-gcv", "lasso-scaled"}
        "ols" divides the full fit's RSS by n less its rank. The next three divide the
        lasso's by n less its df, and differ in the penalty.

        "lasso-cv" chooses it by 10-fold cross-validation. "lasso-gcv" minimizes
        ``RSS / (1 - df / n)^2`` among models with ``df <= 0.75 n`` (Mikkelsen and
        Hansen, Section 4.1). For both, the columns should be on comparable scales, and
        the estimate tends to be too small when X is wide. "lasso-scaled" takes the
        largest penalty that suits the noise which it leaves. It needs no folds and
        varies least, but is too large when the signal is strong and dense.

        "auto" is "ols" when that leaves half of the rows. With fewer, the weight moves
        in proportion to a geometric mean of "lasso-cv" and "lasso-scaled", and a row
        that repeats another, response included, counts once. "auto" and "lasso-scaled"
        do not depend on the units of the columns.
    keep : list of names or positions
        Columns that the lasso does not penalize.
    intercept : bool
    rng : int or Generator, optional
        Draws the folds.

    Examples
    --------
    >>> import aftersearch as af
    >>> round(af.noise_variance([[0], [1], [2], [3]], [0, 2, 1, 3]), 6)
    0.9
    """
    data = Data(X, y)
    kept, generator = data.columns.kept(keep), check_rng(rng)
    return estimate_noise(data.X, data.y, method, intercept, generator, kept).sigma2


def resolve_noise(
    X: Array,
    y: Array,
    sigma2: float | None,
    intercept: bool,
    rng: Seed = 0,
    keep: Positions | None = None,
) -> Noise:
    """Check a user's ``sigma2``, or estimate it if it is None.

    The folds are fixed by default, so a function without ``rng`` is deterministic.
    """
    if sigma2 is not None:
        return Noise(check_number(sigma2, "sigma2", positive=True), "given")
    return estimate_noise(X, y, "auto", intercept, check_rng(rng), keep)


def estimate_noise(
    X: Array,
    y: Array,
    method: str,
    intercept: bool,
    rng: np.random.Generator,
    keep: Positions | None = None,
    folds: int = FOLDS,
) -> Noise:
    """The estimate for validated data. "auto" is called "ols" where it is just that."""
    check_choice(method, "method", METHODS)
    n = len(y)
    if method in ("auto", "ols"):
        # If some columns already span all the rows, the rest need no factorization.
        full = project(X[:, : 2 * n], intercept)
        if full.df < n and X.shape[1] > 2 * n:
            full = project(X, intercept)
        if method == "auto" and len(rows := _without_copies(X, y, full.df)) < n:
            return estimate_noise(X[rows], y[rows], method, intercept, rng, keep, folds)
        spare = n - full.df
        if method == "ols" and spare < 1:
            raise ValueError(
                f"Too few rows for method='ols': the full model fits all {n} exactly. "
                "Use method='auto', or give sigma2."
            )
        ols = full.rss(y) / max(spare, 1)
        if method == "ols" or 2 * spare >= n or (spare and n < FEWEST_ROWS_FOR_CV):
            return _checked(ols, "ols", y, intercept)
    if method in ("auto", "lasso-scaled"):
        # What the kept columns leave of each column gets variance 1.
        X = centre(X, intercept)[0] / spreads(Basis(X, intercept, keep).remove(X)[0])
    lasso = _Lasso(X, y, intercept, keep)
    if method == "auto":
        sigma2 = blend(ols, spare, n, lasso.combined(folds, rng))
    elif method == "lasso-scaled":
        sigma2 = lasso.scaled(lasso.path)[0]
    elif method == "lasso-cv":
        sigma2 = lasso.validated(folds, rng)[0]
    else:
        sigma2 = gcv_variance(lasso.design.path(y), n)
    return _checked(sigma2, method, y, intercept)


def blend(ols: float, spare: int, n: int, lasso: float) -> float:
    """Least squares' estimate, on ``spare`` df of ``n`` rows, mixed with a lasso's.

    A lasso can mistake any amount of signal for noise, and least squares cannot. So the
    lasso's estimate is first cut to the largest that least squares finds plausible.
    """
    if spare < 1:
        return lasso
    limit = ols * spare / chdtri(spare, 1 - LIMIT_MISSES)
    weight = min(1, spare / (n / 2))
    return float(weight * ols + (1 - weight) * min(lasso, limit))


def _without_copies(X: Array, y: Array, df: int) -> Positions:
    """The rows to use: all if they are plentiful, and otherwise one of each kind.

    A copy adds no residual, and gives away its original across folds. But in a tall
    table, rows may agree by chance.
    """
    n = len(y)
    if 2 * (X.shape[1] + 1) <= n or len(np.unique(y)) == n:
        return np.arange(n)
    first = np.unique(np.column_stack([X, y]), axis=0, return_index=True)[1]
    scarce = len(first) >= FEWEST_ROWS_FOR_CV and (2 * df > n or df >= len(first))
    return np.sort(first) if scarce else np.arange(n)


class _Lasso:
    """The lasso's estimates, which share one path down to the end of ``GRID``."""

    def __init__(
        self, X: Array, y: Array, intercept: bool, keep: Positions | None
    ) -> None:
        self.X, self.y, self.design = X, y, LassoDesign(X, intercept, keep)
        if self.design.basis.hat.df >= len(y):
            raise ValueError(
                "Too few rows to estimate the noise: the columns in keep fit all "
                f"{len(y)} exactly. Keep fewer, or give sigma2."
            )
        self.grid = np.abs(self.design.basis.remove(y)[0] @ self.design.X).max() * GRID

    @cached_property
    def path(self) -> LassoPath:
        return self.design.path(self.y, self.grid[-1])

    def combined(self, folds: int, rng: np.random.Generator) -> float:
        """A geometric mean, which leans to the scaled lasso if that predicts well."""
        validated, lams, errors = self.validated(folds, rng)
        scaled, lam = self.scaled(self.path)
        at_scaled = np.interp(-lam, -lams, errors)
        weight = (errors.min() / at_scaled) ** DISTRUST if at_scaled else 1.0
        return float(scaled**weight * validated ** (1 - weight))

    def validated(
        self, folds: int, rng: np.random.Generator
    ) -> tuple[float, Array, Array]:
        """The estimate at the least CV error; the penalties tried; their errors."""
        X, y, path, basis, n = self.X, self.y, self.path, self.design.basis, len(self.y)
        if n < FEWEST_ROWS_FOR_CV:
            raise ValueError(
                f"Too few rows to estimate the noise by cross-validation: {n}, and "
                f"{FEWEST_ROWS_FOR_CV} are needed. Give sigma2."
            )
        usable = path.df(self.grid) < n
        lams = self.grid[usable] if usable.any() else path.knots[:1]
        fold = assign_folds(n, min(folds, n), rng)
        (errors,) = cross_validate(
            X, y, lams, fold, basis.intercept, [LASSO], basis.keep
        )
        best = lams[errors.argmin()]
        return float(path.rss(best) / (n - path.df(best))), lams, errors

    def scaled(self, path: LassoPath) -> tuple[float, float]:
        """The estimate at the first penalty with ``lam <= L sigma sqrt(n)``, and it.

        This is Sun and Zhang's scaled lasso, with the df correction and without their
        factor ``sqrt(2)``. On average, ``L^4 + 2 L^2`` of p standard normals exceed L.
        """
        n, p = len(self.y), np.count_nonzero(self.design.norms)
        L = np.interp(p, (LEVELS**4 + 2 * LEVELS**2) / ndtr(-LEVELS), LEVELS)
        ends = np.array([np.append(path.knots[0], path.knots[:-1]), path.knots])
        spare = n - path.df(ends.mean(axis=0))
        # Along a segment the slack is linear in lam^2, so interpolation finds its zero.
        slack = np.array([L**2 * path.rss(at) - at**2 * (spare / n) for at in ends])
        if not (met := slack[1] >= 0).any():
            return self.scaled(self.design.path(self.y))
        i = met.argmax()
        (top, bottom), (above, below) = ends[:, i], slack[:, i]
        share = below / (below - above) if above < 0 else 1.0
        lam = max(np.sqrt(share * top**2 + (1 - share) * bottom**2), bottom)
        return float(path.rss(lam) / max(spare[i], 1)), float(lam)


def gcv_variance(path: LassoPath, n: int, lams: Array | None = None) -> float:
    """``RSS / (n - df)`` of the lasso at the penalty that minimizes GCV.

    By default the candidates are all models with at most ``GCV_SHARE * n`` df. Between
    knots the RSS falls with the penalty, so the knots include the minimum.
    """
    if lams is None:
        df = path.df(path.knots)
        lams = path.knots[df <= max(GCV_SHARE * n, df[0])]
    spare, rss = n - path.df(lams), path.rss(lams)
    spare, rss = spare[spare > 0], rss[spare > 0]
    best = np.argmin(rss / spare**2)
    return float(rss[best] / spare[best])


def _checked(sigma2: float, method: str, y: Array, intercept: bool) -> Noise:
    """Report residuals that are only rounding error as the zero that they are."""
    spread = column_norms(centre(y, intercept)[0])
    if np.sqrt(sigma2) > RANK_TOLERANCE * spread / np.sqrt(len(y)) and spread > 0:
        return Noise(sigma2, method)
    warn(
        "The estimated noise variance is zero: X fits y exactly. "
        "Check that y is not among the predictors, or give sigma2."
    )
    return Noise(0.0, method)
