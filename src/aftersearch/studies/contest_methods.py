"""The methods that chapter 10 compares, each run on one data set of the contest.

Every method returns the slopes of the model that it chooses, and its estimate of that
model's prediction error as a total over the rows. No model has an intercept.
"""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any

import numpy as np

import aftersearch as af
from aftersearch.fits.lasso import LassoDesign, LassoPath
from aftersearch.fits.types import Array, Positions
from aftersearch.risk import criteria
from aftersearch.risk.cross_validation import LASSO, LASSO_OLS, cross_validate
from aftersearch.risk.curve import estimate_risk
from aftersearch.risk.folds import assign_folds
from aftersearch.risk.noise import Noise
from aftersearch.risk.search_df import SearchRiskCurve, lasso_ols_curve
from aftersearch.risk.sure import sure_from_path
from aftersearch.studies.contest import Sample

Entry = tuple[Array, float]

PLAIN: dict[str, Any] = {"intercept": False}
# Shares of the first knot. The randomized estimate tries every third.
GRID = np.geomspace(1, 0.01, 30)
FOLDS = 10
MOST_FOR_BEST_SUBSET = 30


class Contestants:
    """The methods on one data set.

    They share their folds and their added noise. So they meet the same responses again
    and again, and the path of each is computed once.
    """

    def __init__(self, X: Array, y: Array, draws: int, seed: int) -> None:
        self.X, self.y, self.draws, self.seed = X, y, draws, seed
        self._paths: dict[bytes, LassoPath] = {}
        self._curves: dict[LassoPath, SearchRiskCurve] = {}
        self.path = self._path(X, y)
        self.lams = self.path.knots[0] * GRID

    @cached_property
    def cv(self) -> Array:
        fold = assign_folds(len(self.y), FOLDS, np.random.default_rng(self.seed))
        fits = [LASSO, LASSO_OLS]
        return cross_validate(self.X, self.y, self.lams, fold, False, fits)

    def cp(self, sigma2: float) -> Entry:
        rss, size = self.path.ols_rss(self.lams), self.path.df(self.lams)
        return self._least(rss + 2 * sigma2 * size, self.path.ols_coef)

    def raicc(self) -> Entry:
        """RAICc is not a squared error, so its model's error is estimated by Sp."""
        fits = self.path.ols_rss(self.lams), len(self.y), self.path.df(self.lams)
        best = criteria.raicc(*fits).argmin()
        return self.path.ols_coef(self.lams[best]), criteria.sp(*fits)[best]

    def search_df(self, sigma2: float) -> Entry:
        lam, risk = self._tuned(self.X, self.y, sigma2)
        return self.path.ols_coef(lam), risk + len(self.y) * sigma2

    def randomized(self, sigma2: float) -> Entry:
        lams = self.lams[::3]
        searches = [lambda X, y, lam=lam: self._path(X, y).support(lam) for lam in lams]
        tuned = af.tune_search(self.X, self.y, searches, **self._noise(sigma2), **PLAIN)
        return self.path.ols_coef(lams[tuned.best]), tuned.results[tuned.best].error

    def cv_refit(self) -> Entry:
        return self._least(self.cv[1], self.path.ols_coef)

    def sure(self, sigma2: float) -> Entry:
        found = sure_from_path(self.path, len(self.y), Noise(sigma2, "given"))
        return self.path.coef(found.best_lam), found.risk.min() + len(self.y) * sigma2

    def gcv(self) -> Entry:
        return self._least(len(self.y) * self.path.gcv(self.lams), self.path.coef)

    def cv_lasso(self) -> Entry:
        return self._least(self.cv[0], self.path.coef)

    def best_subset(self, sigma2: float) -> Entry:
        if self.X.shape[1] > MOST_FOR_BEST_SUBSET:
            return np.full(self.X.shape[1], np.nan), np.nan
        found = af.best_subset_risk(self.X, self.y, sigma2=sigma2, **PLAIN)
        return found.coef, found.risk.min() + len(self.y) * sigma2

    def randomized_whole(self, sigma2: float) -> Entry:
        search = partial(self._tuned_support, sigma2=sigma2)
        given = self._noise(sigma2) | PLAIN
        found = af.prediction_error(self.X, self.y, search, **given)
        return self.search_df(sigma2)[0], found.error

    def cv_whole(self, sigma2: float) -> Entry:
        search = partial(self._tuned_support, sigma2=sigma2)
        error = af.cv_error(self.X, self.y, search, folds=FOLDS, rng=self.seed, **PLAIN)
        return self.search_df(sigma2)[0], error

    def coupled(self, sigma2: float) -> Entry:
        def fit(X: Array, y: Array) -> Array:
            path = self._path(X, y)
            sure = path.rss(path.knots) + 2 * sigma2 * path.df(path.knots)
            return path.fitted(path.knots[sure.argmin()])

        found = af.coupled_bootstrap(self.X, self.y, fit, **self._noise(sigma2))
        return self.sure(sigma2)[0], found.error

    def _least(self, scores: Array, coef: Callable[[float], Array]) -> Entry:
        return coef(self.lams[scores.argmin()]), scores.min()

    def _noise(self, sigma2: float) -> dict[str, Any]:
        return {"sigma2": sigma2, "draws": self.draws, "rng": self.seed}

    def _path(self, X: Array, y: Array) -> LassoPath:
        if (key := y.tobytes()) not in self._paths:
            self._paths[key] = LassoDesign(X, False).path(y)
        return self._paths[key]

    def _tuned(self, X: Array, y: Array, sigma2: float) -> tuple[float, float]:
        """Lasso-OLS's best penalty and its risk. The df do not depend on sigma2."""
        path = self._path(X, y)
        if path not in self._curves:
            self._curves[path] = lasso_ols_curve(path, len(y), Noise(1.0, "given"))
        lams, df = self._curves[path].lams, self._curves[path].df
        risk = estimate_risk(path.ols_rss(lams), df, len(y), sigma2)
        return lams[risk.argmin()], risk.min()

    def _tuned_support(self, X: Array, y: Array, sigma2: float) -> Positions:
        return self._path(X, y).support(self._tuned(X, y, sigma2)[0])


NEED_SIGMA: dict[str, Callable[[Contestants, float], Entry]] = {
    "Cp": Contestants.cp,
    "Lasso-OLS df": Contestants.search_df,
    "Randomized": Contestants.randomized,
    "SURE": Contestants.sure,
    "Best subset df": Contestants.best_subset,
    "Randomized, whole": Contestants.randomized_whole,
    "Coupled bootstrap": Contestants.coupled,
    "CV, whole": Contestants.cv_whole,
}
NEED_NONE: dict[str, Callable[[Contestants], Entry]] = {
    "RAICc": Contestants.raicc,
    "CV, refit": Contestants.cv_refit,
    "GCV": Contestants.gcv,
    "CV, lasso": Contestants.cv_lasso,
}


def enter(
    names: Iterable[str], data: Sample, draws: int, rng: np.random.Generator
) -> dict[str, Any]:
    """Run the named methods, with the true noise variance and with its estimate.

    Each gets a row for either variance: its model's loss at the same rows and at new
    rows, and its estimate of the error. All three are per row.
    """
    methods = Contestants(data.X, data.y, draws, int(rng.integers(2**32)))
    estimated = af.noise_variance(data.X, data.y, rng=rng, **PLAIN)
    found: dict[str, Any] = {"chance": data.chance, "sigma2": estimated}
    for name in names:
        if name in NEED_NONE:
            entries = [NEED_NONE[name](methods)] * 2
        elif name in NEED_SIGMA:
            entries = [NEED_SIGMA[name](methods, s) for s in (1.0, estimated)]
        else:
            known = [*NEED_SIGMA, *NEED_NONE]
            raise ValueError(f"{name!r} is none of {known}; run_contest takes yours.")
        found[name] = [[*data.losses(b), error / len(data.y)] for b, error in entries]
    return found
