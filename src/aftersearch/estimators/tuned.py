"""Regressors that choose their penalty by an estimate of risk, from one path.

``LassoSURE`` is taught in chapters 8 and 9, and ``LassoOLS`` and ``BestSubset`` in
chapters 6 and 7. Chapter 10 compares them with cross-validation. Each is also a
scikit-learn selector, whose ``transform`` gives the columns of its model.
"""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import check_is_fitted

from aftersearch.estimators.linear import LinearModel
from aftersearch.fits.inputs.checks import check_count
from aftersearch.fits.least_squares import centre, spreads
from aftersearch.fits.threads import one_thread
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.curve import RiskCurve, best_position
from aftersearch.risk.search_df import best_subset_risk, lasso_ols_risk
from aftersearch.risk.sure import sure_and_path

# A risk curve, and the slopes at its minimum.
Tuned = tuple[RiskCurve, Array]


class RiskTuned(SelectorMixin, LinearModel, ABC):
    """A linear model at the minimum of a risk curve, and a selector of its columns."""

    fit_intercept: bool
    standardize: bool
    sigma2: float | None
    keep: Any = ()
    _kept: Positions | None = None

    @one_thread()
    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Estimate the risk at each penalty, and keep the model where it is least."""
        for name in ("fit_intercept", "standardize"):
            if not isinstance(value := getattr(self, name), bool | np.bool_):
                raise ValueError(f"{name} must be True or False, got {value!r}.")
        data = self._enter(X, y)
        X, y, intercept = data.X, data.y, bool(self.fit_intercept)
        self._kept = data.columns.kept(self.keep)
        # Centred first, so that scaling cannot round a constant column into noise.
        centred, means = centre(X, intercept)
        scale = spreads(centred) if self.standardize else 1.0
        options = {"sigma2": self.sigma2, "keep": self._kept, "intercept": intercept}
        curve, slopes = self._tune(centred / scale, y, **options)
        self.coef_ = slopes / scale
        self.intercept_ = float(y.mean() - means @ self.coef_) if intercept else 0.0
        self.curve_, self.lam_, self.sigma2_ = curve, curve.best_lam, curve.sigma2
        self.df_ = float(curve.df[best_position(curve.lams, curve.risk)])
        return self

    def transform(self, X: ArrayLike) -> Any:
        """The columns of ``X`` that are in the model."""
        check_is_fitted(self)
        return super().transform(self._match(X))

    def _get_support_mask(self) -> np.ndarray:
        check_is_fitted(self)
        mask = self.coef_ != 0
        if self._kept is not None:
            mask[self._kept] = True  # one that depends on others has no slope
        return mask

    @abstractmethod
    def _tune(self, X: Array, y: Array, **options: Any) -> Tuned:
        """Search the scaled columns, given ``sigma2``, ``keep`` and ``intercept``."""


@dataclass(repr=False, eq=False)
class LassoSURE(RiskTuned):
    """The lasso, at the penalty that minimizes Stein's unbiased risk estimate.

    X may have more columns than rows, and dependent columns. The minimum of
    ``curve_.risk`` is optimistic: ``coupled_bootstrap(X, y, LassoSURE())`` estimates
    the error with the tuning included.

    Parameters
    ----------
    lams : list of float, optional
        Penalties of ``0.5 |y - X beta|^2 + lam |beta|_1``, after any standardizing;
        scikit-learn's ``alpha`` is ``lam / n``. By default all penalties compete.
    keep : list of names or positions
        Columns that are in every model, and are not penalized.
    sigma2 : float, optional
        The noise variance. The default is the estimate of ``noise_variance``. With
        more than n / 2 columns, that estimate cross-validates, with fixed folds.
    standardize : bool
        Whether to penalize the slopes of columns scaled to unit variance, which makes
        the fit independent of their units.
    fit_intercept : bool

    Attributes
    ----------
    coef_ : array of shape (p,)
        In the units of the columns as given.
    intercept_ : float
    lam_ : float
        The penalty chosen.
    df_ : float
        The estimated degrees of freedom at that penalty, as if it were fixed.
    sigma2_ : float
        The noise variance used; ``curve_.sigma2_method`` says how it was obtained.
    curve_ : SureCurve
        The result of ``lasso_sure``, for the columns after any standardizing.
    n_features_in_ : int
    feature_names_in_ : array of str
        If X had names.

    Examples
    --------
    >>> import aftersearch as af
    >>> from sklearn.datasets import load_diabetes
    >>> X, y = load_diabetes(return_X_y=True, as_frame=True, scaled=False)
    >>> model = af.LassoSURE().fit(X, y)
    >>> model.get_feature_names_out().tolist()
    ['sex', 'bmi', 'bp', 's1', 's3', 's5', 's6']
    >>> model.transform(X).shape
    (442, 7)
    >>> af.LassoSURE(keep=["age"]).fit(X, y).get_feature_names_out()[0]
    'age'
    """

    lams: Any = None
    _: KW_ONLY
    keep: Any = ()
    sigma2: float | None = None
    standardize: bool = True
    fit_intercept: bool = True

    def _tune(self, X: Array, y: Array, **options: Any) -> Tuned:
        curve, path = sure_and_path(X, y, self.lams, **options)
        return curve, path.coef(curve.best_lam)


@dataclass(repr=False, eq=False)
class LassoOLS(RiskTuned):
    """Least squares on the lasso's columns, tuned by a risk that counts the search.

    X may have more columns than rows. The minimum of ``curve_.risk`` is optimistic:
    ``prediction_error(X, y, LassoOLS())`` estimates the error with the tuning included.

    Parameters
    ----------
    lams, keep, sigma2, standardize, fit_intercept
        As for ``LassoSURE``.
    bandwidth : float, optional
        As for ``lasso_ols_risk``.

    Attributes
    ----------
    curve_ : SearchRiskCurve
        The result of ``lasso_ols_risk``, for the columns after any standardizing.
        The other attributes are those of ``LassoSURE``.

    Examples
    --------
    >>> import numpy as np, aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((50, 80))
    >>> y = 3 * X[:, 0] - 2 * X[:, 5] + rng.standard_normal(50)
    >>> af.LassoOLS(sigma2=1).fit(X, y).coef_[[0, 5]].round()
    array([ 3., -2.])
    """

    lams: Any = None
    _: KW_ONLY
    keep: Any = ()
    sigma2: float | None = None
    bandwidth: float | None = None
    standardize: bool = True
    fit_intercept: bool = True

    def _tune(self, X: Array, y: Array, **options: Any) -> Tuned:
        curve = lasso_ols_risk(X, y, self.lams, bandwidth=self.bandwidth, **options)
        return curve, curve.coef


@dataclass(repr=False, eq=False)
class BestSubset(RiskTuned):
    """The best subset of columns, of a size tuned by a risk that counts the search.

    The search is exact. It takes up to 40 columns if there are as many rows; otherwise
    ``max_size`` must leave at most 100 million subsets. Past about 30 columns that are
    all equally useful, it may give up after a minute. Units do not affect it. The
    minimum of ``curve_.risk`` is optimistic: ``prediction_error(X, y, BestSubset())``
    estimates the error with the tuning included.

    Parameters
    ----------
    lams : list of float, optional
        Penalties of ``0.5 RSS + lam * size``. By default all penalties compete.
    max_size : int, optional
        The most columns in a model, counting those in ``keep``. The default is all
        that the rows can fit.
    keep, sigma2, fit_intercept
        As for ``LassoSURE``.
    bandwidth : float, optional
        As for ``best_subset_risk``.

    Attributes
    ----------
    curve_ : SearchRiskCurve
        The result of ``best_subset_risk``, for the standardized columns.
        The other attributes are those of ``LassoSURE``.

    Examples
    --------
    >>> import numpy as np, aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((50, 12))
    >>> y = 3 * X[:, 0] - 2 * X[:, 5] + rng.standard_normal(50)
    >>> af.BestSubset(sigma2=1).fit(X, y).get_support(indices=True)
    array([0, 5])
    """

    standardize = True
    # SelectFromModel drops the slopes below their mean, unless a model is named for the
    # lasso or has this attribute. Both tell it that the nonzero slopes are the choice.
    penalty = "l1"

    lams: Any = None
    _: KW_ONLY
    max_size: int | None = None
    keep: Any = ()
    sigma2: float | None = None
    bandwidth: float | None = None
    fit_intercept: bool = True

    def _tune(self, X: Array, y: Array, **options: Any) -> Tuned:
        size = self.max_size
        if size is not None:
            # An earlier step of a Pipeline may leave fewer columns than max_size.
            size = min(check_count(size, "max_size"), X.shape[1])
        curve = best_subset_risk(
            X, y, self.lams, bandwidth=self.bandwidth, max_size=size, **options
        )
        return curve, curve.coef
