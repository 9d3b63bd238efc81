"""The coupled bootstrap (Oliveira, Lei and Tibshirani), for any regressor.

The rule is trained on ``y + omega`` and tested on ``y - omega / alpha``, which is
independent of it. Less the terms whose mean is known, one draw scores

    |y - f|^2 + (2 / alpha) omega' f,    f = the fit to y + omega.

Chapter 10 derives this, and shows which error it estimates.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_rng
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.inputs.regressors import (
    check_predictions,
    fit_and_predict,
    is_regressor,
)
from aftersearch.fits.types import Array, Seed
from aftersearch.risk.covariance import Perturbation, resolve_covariance
from aftersearch.risk.randomized import summarize


@dataclass(frozen=True, repr=False)
class CoupledError:
    """An estimate of prediction error. Errors are totals over the rows.

    Attributes
    ----------
    error : float
        The error, on a fresh response, of the rule trained on noisier data.
    mc_se : float
        Its standard error over the draws, with ``y`` held fixed.
    df : float
        The degrees of freedom of the rule at that higher noise level.
    training_error, sigma2, sigma2_method, alpha
        As in ``PredictionError``.
    """

    error: float
    mc_se: float
    df: float
    training_error: float
    sigma2: float
    sigma2_method: str
    alpha: float

    __repr__ = summarize


def coupled_bootstrap(
    X: ArrayLike,
    y: ArrayLike,
    regressor: Any,
    *,
    sigma2: float | None = None,
    noise_cov: ArrayLike | None = None,
    alpha: float = 0.1,
    draws: int = 100,
    intercept: bool = True,
    rng: Seed = None,
) -> CoupledError:
    """Estimate the prediction error of any regressor, its tuning included.

    For Gaussian noise of the variance given, this is unbiased for the error at the rows
    of ``X``, on a response of variance ``sigma2``, of the regressor *trained on one of
    variance* ``(1 + alpha) sigma2``. That usually exceeds the error of the regressor
    trained on ``y``: for a fixed linear model by ``alpha sigma2`` a coefficient. For
    least squares after a search, ``prediction_error`` avoids that part of the bias.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
        With ``sigma2`` or ``noise_cov``, it goes to the regressor untouched, and may
        hold text and NaN.
    y : array of shape (n,)
    regressor : scikit-learn regressor, or function
        A function takes ``(X, y)`` and returns the n fitted values.
    sigma2 : float, optional
        The noise variance. By default ``noise_variance`` estimates it, which assumes a
        linear mean; for a nonlinear one, give your own.
    noise_cov, alpha
        As for ``prediction_error``, but ``alpha`` is 0.1 by default.
    draws : int
        Fits to perturbed data, an even number. There is one more to ``y`` itself.
    intercept : bool
        Used only to estimate ``sigma2``.
    rng : int or Generator, optional

    Returns
    -------
    CoupledError

    Examples
    --------
    A tree that fits every point spends one degree of freedom on each.

    >>> import numpy as np
    >>> from sklearn.tree import DecisionTreeRegressor
    >>> import aftersearch as af
    >>> X, y = np.arange(20.0).reshape(-1, 1), np.sin(np.arange(20.0))
    >>> result = af.coupled_bootstrap(X, y, DecisionTreeRegressor(), sigma2=1, rng=0)
    >>> result.training_error, round(result.df, -1)
    (0.0, 20.0)
    """
    data = Data(X, y, numeric=False)
    is_estimator = is_regressor(regressor, "regressor")
    if not (is_estimator or callable(regressor)):
        raise ValueError(
            "regressor must have fit and predict, or be a function (X, y) -> fitted "
            f"values; got {regressor!r:.80}."
        )

    def fit(y: Array) -> Array:
        if is_estimator:
            values = fit_and_predict(regressor, data, y, data)
        else:
            values = data.call(regressor, y)
        return check_predictions(values, len(y), "regressor", "fitted values")

    y, generator = data.y, check_rng(rng)
    omega = Perturbation(len(y), alpha, draws, True, generator)
    noise = resolve_covariance(data, sigma2, noise_cov, intercept, generator, regressor)
    misfits, optimisms = [], []
    for w in omega.draws(noise):
        fitted = fit(y + w)
        misfits.append(np.sum((y - fitted) ** 2))
        optimisms.append(2 / omega.alpha * w @ fitted)
    error, mc_se = omega.mean_and_se(np.add(misfits, optimisms).tolist())
    return CoupledError(
        error=error,
        mc_se=mc_se,
        df=float(np.mean(optimisms) / (2 * noise.sigma2)) if noise.sigma2 else np.nan,
        training_error=float(np.sum((y - fit(y)) ** 2)),
        sigma2=noise.sigma2,
        sigma2_method=noise.method,
        alpha=omega.alpha,
    )
