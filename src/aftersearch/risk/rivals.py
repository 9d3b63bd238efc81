"""The usual estimates of prediction error, for least squares after a search.

They take the arguments of ``prediction_error``, and return a total over the rows.
Chapter 2 compares them.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_choice, check_count, check_rng
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.least_squares import project
from aftersearch.fits.refit import Refitter
from aftersearch.fits.searches import bind
from aftersearch.fits.types import Seed
from aftersearch.risk.covariance import resolve_covariance
from aftersearch.risk.cross_validation import refit_rule, total_loss
from aftersearch.risk.folds import resolve_splits


def cp_error(
    X: ArrayLike,
    y: ArrayLike,
    select: Any,
    *,
    sigma2: float | None = None,
    noise_cov: ArrayLike | None = None,
    intercept: bool = True,
    rng: Seed = None,
) -> float:
    """Mallows' Cp, ``RSS + 2 sigma2 rank``, which ignores the search and is too low.

    With a ``noise_cov`` of Sigma it is ``RSS + 2 tr(H Sigma)``.

    Examples
    --------
    >>> import aftersearch as af
    >>> X, y = [[0], [1], [2], [3]], [0, 2, 1, 3]
    >>> round(af.cp_error(X, y, af.selectors.stepwise(1), sigma2=1), 6)
    5.8
    """
    data = Data(X, y)
    search = bind(select, data, intercept)
    noise = resolve_covariance(data, sigma2, noise_cov, intercept, rng, select)
    columns = search(data.y)
    hat = project(data.X[:, columns], intercept)
    trace = noise.trace(hat.df, data.X, columns, intercept)
    return hat.rss(data.y) + 2 * noise.sigma2 * trace


def cv_error(
    X: ArrayLike,
    y: ArrayLike,
    select: Any,
    *,
    folds: Any = 10,
    groups: ArrayLike | None = None,
    intercept: bool = True,
    rng: Seed = None,
) -> float:
    """Cross-validation, with the search repeated in every fold.

    The search is used as it is, so a lasso keeps its ``lam``. This estimates the error
    at *new* rows, with fewer rows to learn from, and so exceeds the error at the rows
    of ``X``. ``new_row_error`` adds an interval, and takes any regressor.

    Parameters
    ----------
    folds : int, None, array of shape (n,), or scikit-learn splitter
        A number of random folds; None, to leave out one row or group at a time; the
        fold of each row; or a splitter, or its list of (train, test) pairs. However
        often a row is held out, the result is n times the mean squared error.
    groups : array of shape (n,), optional
        A label for each row. No fold may divide a group.

    Examples
    --------
    >>> import aftersearch as af
    >>> X, y = [[0], [1], [2], [3]], [0, 2, 1, 3]
    >>> round(af.cv_error(X, y, af.selectors.stepwise(0), folds=None), 4)
    8.8889
    >>> af.cv_error(X, y, af.selectors.stepwise(0), folds=[1, 1, 2, 2])
    8.0
    """
    data = Data(X, y)
    data.check_order(folds, "folds")
    data.check_order(groups, "groups")
    splits = resolve_splits(folds, groups, data.X, data.y, check_rng(rng))
    return float(total_loss(refit_rule(select, data, intercept), data.y, splits))


def bootstrap_error(
    X: ArrayLike,
    y: ArrayLike,
    select: Any,
    *,
    sigma2: float | None = None,
    draws: int = 100,
    centre: str = "refit",
    intercept: bool = True,
    rng: Seed = None,
) -> float:
    """Efron's parametric bootstrap: training error plus twice a simulated covariance.

    The covariance between fit and response is measured on ``draws`` responses from
    ``N(centre, sigma2 I)``. It is biased, since the search behaves otherwise around
    the centre than around the true mean. ``centre="refit"`` is least squares on the
    columns chosen. ``centre="full"`` is least squares on all of them, which is ``y``
    itself if they span every row, as they usually do when p > n.

    Examples
    --------
    >>> import aftersearch as af
    >>> X, y = [[0], [1], [2], [3]], [0, 2, 1, 3]
    >>> all_columns = lambda X, y: [0]
    >>> round(af.bootstrap_error(X, y, all_columns, sigma2=1, draws=1000, rng=0))
    6
    """
    data = Data(X, y)
    matrix, y, search = data.X, data.y, bind(select, data, intercept)
    check_choice(centre, "centre", ("refit", "full"))
    draws, generator = check_count(draws, "draws", 2), check_rng(rng)
    noise = resolve_covariance(data, sigma2, None, intercept, generator, select)
    refit = Refitter(matrix, intercept)
    fitted, _ = refit(search(y), y)
    mean = fitted if centre == "refit" else project(matrix, intercept).fitted(y)
    products, noise_sum, change_sum = 0.0, np.zeros(len(y)), np.zeros(len(y))
    for _ in range(draws):
        added = np.sqrt(noise.sigma2) * generator.standard_normal(len(y))
        drawn = mean + added
        change = refit(search(drawn), drawn)[0] - mean
        products += added @ change
        noise_sum += added
        change_sum += change
    covariance = (products - noise_sum @ change_sum / draws) / (draws - 1)
    return float(np.sum((y - fitted) ** 2) + 2 * covariance)
