"""The methods, each as a whole procedure: impute, scale, estimate sigma, search, fit.

Every step learns from the rows that it is given and from no others, so that
cross-validating a procedure charges for all of it. Slopes are in standard units.
"""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from aftersearch.analysis import budget
from aftersearch.analysis.compact import Compact, number_rows, standardize
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.least_squares import project
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.coupled import coupled_bootstrap
from aftersearch.risk.curve import RiskCurve
from aftersearch.risk.folds import assign_folds, each_fold, number_labels
from aftersearch.risk.noise import FEWEST_ROWS_FOR_CV, Noise, estimate_noise
from aftersearch.risk.randomized import prediction_error
from aftersearch.risk.search_df import best_subset_risk, lasso_ols_risk
from aftersearch.risk.sure import sure_from_path
from aftersearch.simulation.runner import stream

# A fold may be fitted exactly, and a search needs some noise: this share of y's spread.
LEAST_SIGMA = 1e-10
# A search's risk curve, and the slopes at its minimum.
Tuned = tuple[RiskCurve, Array]
# As in glmnet, the least penalty tried is this share of the largest.
PENALTIES, LEAST_IF_TALL, LEAST_IF_WIDE = 100, 1e-4, 1e-2


@dataclass(frozen=True, eq=False)
class Training:
    """The rows that one fit may learn from. ``X`` has NaN in its gaps."""

    X: Array
    y: Array
    group: Positions
    keep: Positions
    sigma: float  # 0 if it is unknown
    noise_folds: int
    seed: int

    def take(self, rows: np.ndarray) -> "Training":
        """Some of the rows, with nothing that was learnt from the others."""
        return replace(self, X=self.X[rows], y=self.y[rows], group=self.group[rows])

    @cached_property
    def rows(self) -> Compact:
        """The same, imputed, standardized and compact."""
        return Compact(self.X, self.y)

    @cached_property
    def noise(self) -> Noise:
        """As given, or else the estimate of ``noise_variance``."""
        if self.sigma:
            return Noise(float(self.sigma) ** 2, "given")
        noise = self._estimate_noise()
        return noise._replace(sigma2=max(noise.sigma2, LEAST_SIGMA**2 * self.y.var()))

    def _estimate_noise(self) -> Noise:
        (n, p), y, rows = self.X.shape, self.y, self.rows
        if 2 * (p + 1) <= n:
            full = project(rows.X, False)
            ols = full.rss(rows.y) / (n - 1 - full.df)
            if ols < LEAST_SIGMA**2 * y.var():  # perhaps a wide table, copied
                first = np.unique(number_rows(self.X, y), return_index=True)[1]
                if len(first) < n:
                    return self.take(first).noise
            return Noise(ols, "ols")
        if n < FEWEST_ROWS_FOR_CV or not rows.y.any():
            return Noise(float(y.var()), "variance")
        Z, rng = standardize(self.X)[0], stream(self.seed, "noise")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The estimated noise variance is zero")
            return estimate_noise(
                Z, y, "auto", True, rng, self.keep, folds=self.noise_folds
            )


@dataclass(frozen=True)
class Fixed:
    """Least squares on columns that were chosen in advance."""

    label: str
    columns: Sequence[int]
    cost: float = 0.0

    def slopes(self, sample: Training) -> Array:
        rows = sample.rows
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
    tune: Callable[[Compact, Array, float, Positions], Tuned]
    refits: bool  # whether its slopes are those of least squares, and are not shrunk
    cost: float

    def slopes(self, sample: Training) -> Array:
        if not (rows := sample.rows).y.any():  # a fold in which the target is constant
            return np.zeros(rows.X.shape[1])
        return self.tune(rows, rows.y, sample.noise.sigma2, sample.keep)[1]

    def same_rows(
        self, sample: Training, draws: int, rng: np.random.Generator
    ) -> tuple[float, float]:
        """The mean error at the same rows, tuning included, and its Monte Carlo s.e."""
        rows, sigma2 = sample.rows, sample.noise.sigma2

        def fit(X: Array, y: Array) -> Array:
            slopes = self.tune(rows, y, sigma2, sample.keep)[1]
            return slopes != 0 if self.refits else X @ slopes

        estimate: Callable[..., Any] = coupled_bootstrap
        if self.refits:  # this estimate takes the columns chosen, and refits them
            estimate = partial(prediction_error, alpha=rows.n**-0.25, intercept=False)
        found = estimate(rows.X, rows.y, fit, sigma2=sigma2, draws=draws, rng=rng)
        # Compact rows leave out the intercept, and its one degree of freedom.
        return (found.error + 2 * sigma2) / rows.n, found.mc_se / rows.n


@dataclass(frozen=True)
class GroupedLasso:
    """The lasso, at the penalty that best predicts groups that were held out."""

    label: str
    cost: float

    def slopes(self, sample: Training) -> Array:
        (n, p), rows = sample.X.shape, sample.rows
        group = number_labels(sample.group if np.ptp(sample.group) else None, n)
        design, groups = LassoDesign(rows.X, False, sample.keep), int(group.max()) + 1
        largest = np.abs(design.basis.remove(rows.y)[0] @ design.X).max()
        least = LEAST_IF_TALL if n > p else LEAST_IF_WIDE
        lams, errors = largest * np.geomspace(1, least, PENALTIES), np.zeros(PENALTIES)
        folds = min(budget.TUNING_FOLDS, groups)
        fold = assign_folds(groups, folds, stream(sample.seed, "tuning"))[group]
        for train, test in each_fold(fold):
            part, scaled = sample.take(train).rows, lams * len(train) / n
            path = LassoDesign(part.X, False, sample.keep).path(part.y, scaled[-1])
            misses = sample.y[test] - part.predict(sample.X[test], path.coef(scaled))
            errors += (misses**2).sum(axis=1)
        best = lams[errors.argmin()]
        return design.path(rows.y, best).coef(best)


Method = Fixed | Searched | GroupedLasso


def searches(n: int, p: int, keep: Positions) -> tuple[Searched, Searched, Searched]:
    """The lasso, its refit and best subset, for a table of this size."""
    path, subsets = budget.lasso_cost(n, p), budget.subset_cost(p - len(keep))
    return (
        Searched("Lasso", _lasso, False, path),
        Searched("Lasso-OLS", _refit, True, path),
        Searched("Best subset", _subset, True, subsets),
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
