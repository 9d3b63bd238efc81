"""Estimates of the noise variance, which every covariance penalty needs.

With rows to spare, it is the residual mean square of the full least-squares fit.
Otherwise it is that of a tuned lasso, ``RSS / (n - df)``. Chapter 2 shows what
estimating it costs, and chapter 7 compares the two ways to tune.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_choice, check_number, check_rng, warn
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.lasso import LassoDesign, LassoPath
from aftersearch.fits.least_squares import RANK_TOLERANCE, centre, column_norms, project
from aftersearch.fits.types import Array, Positions, Seed
from aftersearch.risk.cross_validation import LASSO, cross_validate
from aftersearch.risk.folds import assign_folds

METHODS = ("auto", "ols", "lasso-cv", "lasso-gcv")
# The penalties tried are glmnet's for wide data: 100, down to 1% of the largest.
GRID = np.geomspace(1, 0.01, 100)
FOLDS = 10
FEWEST_ROWS_FOR_CV = 4
# Least squares is the default if it leaves this many residual degrees of freedom, or
# half of the rows. With fewer, its relative standard error is above 60%.
FEWEST_RESIDUAL_DF = 5
# Near interpolation GCV is a ratio of two vanishing numbers, and often has a spurious
# minimum. So its models may spend only this share of the rows. Chapter 7 tests others.
GCV_SHARE = 0.75


class Noise(NamedTuple):
    """A noise variance, and how it was obtained."""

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
    method : {"auto", "ols", "lasso-cv", "lasso-gcv"}
        "ols" divides the full fit's RSS by n less its rank. "lasso-cv" divides the
        lasso's by n less its df, at the penalty chosen by 10-fold cross-validation;
        the columns should be on comparable scales. "lasso-gcv" chooses the penalty by
        ``RSS / (1 - df / n)^2`` instead, among models with ``df <= 0.75 n`` (Mikkelsen
        and Hansen, Section 4.1). It needs one path and no folds, but tends to be too
        small when X is wide. "auto" is "ols" when that leaves 5 residual degrees of
        freedom or half the rows, and otherwise "lasso-cv".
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
    kept = data.columns.kept(keep)
    return estimate_noise(
        data.X, data.y, method, intercept, check_rng(rng), kept
    ).sigma2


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
) -> Noise:
    """The estimate for validated data, and the method that "auto" stood for."""
    check_choice(method, "method", METHODS)
    n = len(y)
    if method in ("auto", "ols"):
        # If some columns already span all the rows, the rest need no factorization.
        full = project(X[:, : 2 * n], intercept)
        if full.df < n and X.shape[1] > 2 * n:
            full = project(X, intercept)
        spare = n - full.df
        if method == "ols" and spare < 1:
            raise ValueError(
                f"Too few rows for method='ols': the full model fits all {n} exactly. "
                "Use method='lasso-cv', or give sigma2."
            )
        tiny = n < FEWEST_ROWS_FOR_CV and spare > 0
        enough = spare - _copies(X, y, full.df) >= min(FEWEST_RESIDUAL_DF, n / 2)
        if method == "ols" or tiny or enough:
            return _checked(full.rss(y) / spare, "ols", y, intercept)
        method = "lasso-cv"
    design = LassoDesign(X, intercept, keep)
    if design.basis.hat.df >= n:
        raise ValueError(
            f"Too few rows to estimate the noise: the columns in keep fit all {n} "
            "exactly. Keep fewer, or give sigma2."
        )
    if method == "lasso-cv":
        return _checked(_lasso_cv(design, X, y, rng), method, y, intercept)
    return _checked(gcv_variance(design.path(y), n), method, y, intercept)


def _copies(X: Array, y: Array, df: int) -> int:
    """Repeats of whole rows, if a wide X fits the others whatever the noise is."""
    n = len(y)
    if X.shape[1] + 1 < n or df == n or len(set(y.tolist())) == n:
        return 0
    distinct = len(np.unique(np.column_stack([X, y]), axis=0))
    return n - distinct if df >= distinct else 0


def _lasso_cv(
    design: LassoDesign, X: Array, y: Array, rng: np.random.Generator
) -> float:
    n, intercept, keep = len(y), design.intercept, design.basis.keep
    if n < FEWEST_ROWS_FOR_CV:
        raise ValueError(
            f"Too few rows to estimate the noise by cross-validation: {n}, and "
            f"{FEWEST_ROWS_FOR_CV} are needed. Give sigma2."
        )
    lams = np.abs(design.basis.remove(y)[0] @ design.X).max() * GRID
    path = design.path(y, lams[-1])
    lams = lams[path.df(lams) < n]
    fold = assign_folds(n, min(FOLDS, n), rng)
    best = lams[cross_validate(X, y, lams, fold, intercept, [LASSO], keep).argmin()]
    return float(path.rss(best) / (n - path.df(best)))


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
