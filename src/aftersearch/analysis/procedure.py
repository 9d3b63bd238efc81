"""The methods, each as a whole procedure: impute, scale, estimate sigma, search, fit.

Every step learns from the rows that it is given and from no others, so that
cross-validating a procedure charges for all of it.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from aftersearch.analysis import budget
from aftersearch.analysis.compact import Compact, compact, standardize
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.least_squares import project
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.coupled import coupled_bootstrap
from aftersearch.risk.curve import RiskCurve
from aftersearch.risk.noise import (
    FEWEST_RESIDUAL_DF,
    FEWEST_ROWS_FOR_CV,
    Noise,
    estimate_noise,
)
from aftersearch.risk.randomized import prediction_error
from aftersearch.risk.search_df import best_subset_risk, lasso_ols_risk
from aftersearch.risk.sure import sure_from_path
from aftersearch.simulation.runner import stream

# A fold may be fitted exactly, and a search needs some noise: this share of y's spread.
LEAST_SIGMA = 1e-10
# A search's risk curve, and the slopes at its minimum.
Tuned = tuple[RiskCurve, Array]


@dataclass(frozen=True)
class Fixed:
    """Least squares on columns that were chosen in advance."""

    label: str
    columns: Sequence[int]
    cost: float = 0.0

    def slopes(self, rows: Compact, sigma2: float) -> Array:
        """The slopes of the standardized columns."""
        slopes, columns = np.zeros(rows.X.shape[1]), list(self.columns)
        slopes[columns] = project(rows.X[:, columns], False).coef(rows.y)
        return slopes


@dataclass(frozen=True)
class Searched:
    """A method that chooses its own columns, at the minimum of a risk curve.

    Each fits what the estimator of its name would, and spares the checks of
    scikit-learn, which take longer than a small fit.
    """

    label: str
    curve_name: str
    tune: Callable[[Compact, Array, float, Positions], Tuned]
    refits: bool  # whether its slopes are those of least squares, and are not shrunk
    cost: float
    keep: Positions

    def slopes(self, rows: Compact, sigma2: float) -> Array:
        """The slopes of the standardized columns."""
        if not rows.y.any():  # a fold in which the target is constant
            return np.zeros(rows.X.shape[1])
        return self.tune(rows, rows.y, sigma2, self.keep)[1]

    def same_rows(
        self, rows: Compact, sigma2: float, draws: int, rng: np.random.Generator
    ) -> tuple[float, float]:
        """The mean error at the same rows, tuning included, and its Monte Carlo s.e."""

        def slopes(y: Array) -> Array:
            return self.tune(rows, y, sigma2, self.keep)[1]

        options: dict[str, Any] = {"sigma2": sigma2, "draws": draws, "rng": rng}
        found = (
            prediction_error(
                rows.X,
                rows.y,
                lambda _, y: slopes(y) != 0,
                alpha=rows.n**-0.25,
                intercept=False,
                **options,
            )
            if self.refits
            else coupled_bootstrap(
                rows.X, rows.y, lambda X, y: X @ slopes(y), **options
            )
        )
        # Compact rows leave out the intercept, and its one degree of freedom.
        return (found.error + 2 * sigma2) / rows.n, found.mc_se / rows.n


Method = Fixed | Searched


def searches(n: int, p: int, keep: Positions) -> tuple[Searched, Searched, Searched]:
    """The lasso, its refit and best subset, for a table of this size."""
    path, subsets = budget.lasso_cost(n, p), budget.subset_cost(p - len(keep))
    return (
        Searched("Lasso", "SURE", _lasso, False, path, keep),
        Searched("Lasso-OLS", "Lasso-OLS df", _refit, True, path, keep),
        Searched("Best subset", "Best subset df", _subset, True, subsets, keep),
    )


def _lasso(rows: Compact, y: Array, sigma2: float, keep: Positions) -> Tuned:
    path = LassoDesign(rows.X, False, keep).path(y, 0.0)
    curve = sure_from_path(path, len(y), Noise(sigma2, "given"))
    return curve, path.coef(curve.best_lam)


def _refit(rows: Compact, y: Array, sigma2: float, keep: Positions) -> Tuned:
    curve = lasso_ols_risk(rows.X, y, sigma2=sigma2, keep=keep, intercept=False)
    return curve, curve.coef


def _subset(rows: Compact, y: Array, sigma2: float, keep: Positions) -> Tuned:
    most = min(max(rows.n - 1, len(keep)), rows.X.shape[1])
    curve = best_subset_risk(
        rows.X, y, sigma2=sigma2, keep=keep, intercept=False, max_size=most
    )
    return curve, curve.coef


@dataclass(frozen=True)
class NoiseRule:
    """How sigma is found: as given, from least squares, or else by a tuned lasso."""

    sigma: float
    lasso: str
    keep: Positions
    seed: int

    def __call__(self, X: Array, y: Array, rows: Compact) -> Noise:
        if self.sigma:
            return Noise(self.sigma**2, "given")
        n, p = X.shape
        full = project(rows.X, False) if p < 2 * n else None
        if full and (spare := n - 1 - full.df) >= FEWEST_RESIDUAL_DF:
            noise = Noise(full.rss(rows.y) / spare, "ols")
        elif n < FEWEST_ROWS_FOR_CV or not rows.y.any():
            noise = Noise(float(y.var()), "variance")
        else:
            Z, rng = standardize(X)[0], stream(self.seed, "noise")
            with warnings.catch_warnings():
                warnings.filterwarnings(
                    "ignore", "The estimated noise variance is zero"
                )
                noise = estimate_noise(Z, y, self.lasso, True, rng, self.keep)
        return noise._replace(sigma2=max(noise.sigma2, LEAST_SIGMA**2 * y.var()))


@dataclass(eq=False)
class Procedure:
    """A regressor for a table with gaps. It predicts a row for each of its methods."""

    methods: Sequence[Method]
    noise: NoiseRule

    def fit(self, X: Array, y: Array) -> Self:
        """Run every step on these rows alone."""
        self.rows_ = compact(X, y)
        sigma2 = self.noise(X, y, self.rows_).sigma2
        self.slopes_ = np.array([m.slopes(self.rows_, sigma2) for m in self.methods])
        return self

    def predict(self, X: Array) -> Array:
        """Each method's predictions."""
        return self.rows_.predict(X, self.slopes_)
