"""The prediction error of least squares after any search (X. Tian, 2020).

The search sees ``y + omega``, with ``omega ~ N(0, alpha sigma2 I)``, and is scored on
``y - omega / alpha``, which is independent of that. With H the hat matrix of the model
chosen, equation (2.4),

    |y - omega / alpha - H y|^2 + 2 sigma2 tr(H) - n sigma2 / alpha,

is unbiased for the error of this randomized search. Chapters 2 and 3 derive it, and
chapter 13 extends it to any known covariance.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_choice, check_rng
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.least_squares import project
from aftersearch.fits.refit import Refitter
from aftersearch.fits.searches import Search, bind
from aftersearch.fits.types import Array, Positions, Seed
from aftersearch.risk.covariance import Covariance, Perturbation, resolve_covariance


def summarize(result: Any) -> str:
    """The repr of an estimate that was made from perturbed responses."""
    return (
        f"{type(result).__name__}(error={result.error:.4g}, mc_se={result.mc_se:.2g}, "
        f"df={result.df:.3g}, sigma2={result.sigma2:.4g} ({result.sigma2_method}))"
    )


@dataclass(frozen=True, repr=False, eq=False)
class PredictionError:
    """An estimate of prediction error. Errors are totals over the rows.

    Attributes
    ----------
    error : float
        The estimate: at the rows of ``X``, or of ``X_new`` if it was given.
    mc_se : float
        Its standard error over the draws, with ``y`` held fixed. More draws reduce
        it; they do not reduce the sampling error, which is usually larger.
    df : float
        The degrees of freedom, search included: the estimate at the rows of ``X``,
        less the training error, over ``2 sigma2``.
    training_error : float
        The residual sum of squares of the model chosen on ``y`` itself.
    bic : float
        ``training_error / (n sigma2) + df log(n) / n``.
    selected : ndarray
        The positions of that model's columns.
    sigma2 : float
        The noise variance; with ``noise_cov``, its mean over the rows.
    sigma2_method : str
        "given", "noise_cov", or the method that estimated it.
    alpha : float
        The variance of the added noise, as a share of ``sigma2``.
    """

    error: float
    mc_se: float
    df: float
    training_error: float
    bic: float
    selected: Positions
    sigma2: float
    sigma2_method: str
    alpha: float

    __repr__ = summarize


def prediction_error(
    X: ArrayLike,
    y: ArrayLike,
    select: Any,
    *,
    sigma2: float | None = None,
    noise_cov: ArrayLike | None = None,
    alpha: float | None = None,
    draws: int = 100,
    method: str = "paired",
    X_new: ArrayLike | None = None,
    intercept: bool = True,
    rng: Seed = None,
) -> PredictionError:
    """Estimate how well least squares predicts on the columns that a search chose.

    The estimate is unbiased for the search run on slightly noisier data, if the noise
    is Gaussian and of the variance given. The mean need not be linear. A search that
    tunes itself is charged for its tuning too. The error is that of a fresh response at
    the *same* rows; at new rows it is larger, and ``new_row_error`` estimates it.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array of shape (n,)
    select : function, scikit-learn selector or Pipeline, or one of ``selectors``
        A function takes ``(X, y)`` and returns column positions, names or a mask.
    sigma2 : float, optional
        The noise variance. By default ``noise_variance`` estimates it.
    noise_cov : array of shape (n, n) or (n,), optional
        In place of ``sigma2``: the noise's known covariance, or each row's variance.
        The fresh response has the same covariance, and is independent of ``y``.
    alpha : float, optional
        The variance of the added noise over ``sigma2``. Less means less bias and more
        variance. The default is ``n ** -0.25``.
    draws : int
        Runs of the search on perturbed data. It runs once more on ``y`` itself.
    method : {"paired", "plain"}
        "plain" is the paper's Algorithm 1. "paired" has the same expectation and far
        less Monte Carlo error; it needs an even number of draws.
    X_new : array or DataFrame of shape (m, p), optional
        Estimate the error at these rows instead (Lemma 4.3). This needs a linear mean,
        and new rows that are combinations of those of ``X``, as when it has full rank.
        A frame's columns are matched by name.
    intercept : bool
    rng : int or Generator, optional

    Returns
    -------
    PredictionError

    Examples
    --------
    The best of 50 useless columns costs far more than one degree of freedom.

    >>> import numpy as np
    >>> import aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X, y = rng.standard_normal((100, 50)), rng.standard_normal(100)
    >>> result = af.prediction_error(X, y, af.selectors.stepwise(1), sigma2=1, rng=0)
    >>> result.df > 4
    True
    """
    data = Data(X, y)
    search = bind(select, data, intercept)
    check_choice(method, "method", ("paired", "plain"))
    target = None
    if X_new is not None:
        if noise_cov is not None:
            raise ValueError(
                "noise_cov says nothing of the noise at X_new; give only one of them."
            )
        rows = data.columns.new_rows(X_new, strict=True)
        target = GivenRows(data.X, data.y, rows, intercept)
    generator = check_rng(rng)
    omega = Perturbation(len(data.y), alpha, draws, method == "paired", generator)
    noise = resolve_covariance(data, sigma2, noise_cov, intercept, generator, select)
    refit = Refitter(data.X, intercept)
    return estimate_error(data.y, search, refit, omega, noise, target)


def estimate_error(
    y: Array,
    search: Search,
    refit: Refitter,
    omega: Perturbation,
    noise: Covariance,
    target: "GivenRows | None" = None,
) -> PredictionError:
    """Run the search on each perturbed response, and average the scores."""
    n, alpha, sigma2 = len(y), omega.alpha, noise.sigma2
    inside, outside = [], []
    for w in omega.draws(noise):
        columns = search(y + w)
        fitted, rank = refit(columns, y)
        trace = noise.trace(rank, refit.rows.T, columns, refit.intercept)
        if omega.paired:
            score = _square(y - fitted) + 2 / alpha * float(w.dot(fitted))
        else:
            score = _square(y - w / alpha - fitted) - n * sigma2 / alpha
        inside.append(score + 2 * sigma2 * trace)
        if target:
            outside.append(target.score(columns, w, omega, sigma2))

    selected = search(y)
    fitted, rank = refit(selected, y)
    training = _square(y - fitted)
    # Without noise nothing is perturbed, and the search is free.
    df = (sum(inside) / len(inside) - training) / (2 * sigma2) if sigma2 else rank
    misfit = training / (n * sigma2) if sigma2 else np.nan
    error, mc_se = omega.mean_and_se(outside if target else inside)
    return PredictionError(
        error=error,
        mc_se=mc_se,
        df=float(df),
        training_error=training,
        bic=float(misfit + df * np.log(n) / n),
        selected=selected,
        sigma2=sigma2,
        sigma2_method=noise.method,
        alpha=alpha,
    )


class GivenRows:
    """Scores a model at new rows, by equation (4.6) less its misprinted factor of 2.

    ``H0`` maps a response to the full model's predictions there, which are unbiased.
    It is never formed: ``H0 v = mean(v) + coordinates @ basis' v``.
    """

    # A new row is a combination of the old if this share of it at most is left over.
    # Rows that were stored as float32 leave about 1e-6.
    TOLERANCE = 1e-5

    def __init__(self, X: Array, y: Array, X_new: Array, intercept: bool) -> None:
        self.X, self.y, self.X_new, self.full = X, y, X_new, project(X, intercept)
        self.coordinates = self.full.coordinates(X_new)
        centred, new = X - self.full.means, X_new - self.full.means
        left_over = np.abs(self.coordinates @ (self.full.basis.T @ centred) - new)
        size = np.maximum(np.abs(centred).max(axis=0), np.abs(new).max(axis=0))
        rounding = 1e-14 * np.abs(self.full.means)
        if (left_over > self.TOLERANCE * size + rounding).any():
            raise ValueError(
                "X_new has rows whose mean X cannot determine: its "
                f"{X.shape[1]} columns have rank {self.full.basis.shape[1]}. The "
                "out-of-sample estimate needs more rows than columns; omit X_new."
            )
        # The intercept's share of tr(H0' H0) and of tr(H0' H).
        self.level = intercept * len(X_new) / len(X)
        self.trace = self.level + float(np.sum(self.coordinates**2))
        self.reference = self._full_prediction(y)

    def score(
        self, columns: Positions, w: Array, omega: Perturbation, sigma2: float
    ) -> float:
        """One draw's estimate of the error at the new rows."""
        rows, alpha = self.X_new[:, columns], omega.alpha
        hat = project(self.X[:, columns], self.full.intercept)
        predicted, shift = hat.predict(rows, self.y), self._full_prediction(w)
        through_full = self.coordinates @ (self.full.basis.T @ hat.basis)
        cross = self.level + float(np.sum(through_full * hat.coordinates(rows)))
        penalty = sigma2 * (2 * cross + len(rows) - self.trace)
        if omega.paired:
            coupling = 2 / alpha * float(shift @ predicted)
            return _square(self.reference - predicted) + penalty + coupling
        held_out = self.reference - shift / alpha
        return _square(held_out - predicted) + penalty - sigma2 * self.trace / alpha

    def _full_prediction(self, v: Array) -> Array:
        level = v.mean() if self.full.intercept else 0.0
        return level + self.coordinates @ (self.full.basis.T @ (v - level))


def _square(v: Array) -> float:
    return float(v.dot(v))
