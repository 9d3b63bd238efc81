"""The risk of least squares after a penalized search, from one path.

Mikkelsen and Hansen's Theorem 3.2 gives the degrees of freedom of lasso-OLS as

    df = E dim - lam d/dlam E dim,

where ``dim`` is the dimension of the selected model. Estimating the derivative from the
jumps of the path gives the risk estimate (7). For best subset the derivative is
doubled, and the identity (20) is approximate. Chapters 6 and 7 teach and test both.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_number
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.lasso import LassoDesign, LassoPath
from aftersearch.fits.least_squares import project
from aftersearch.fits.solvers.homotopy import NOISE, TIE
from aftersearch.fits.subsets import Subsets, best_subsets
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.curve import RiskCurve, best_position, check_grid, estimate_risk
from aftersearch.risk.jumps import envelope_jumps, smooth_jumps
from aftersearch.risk.noise import Noise, resolve_noise

# The default grid has this many evenly spaced log penalties, and one for each model.
GRID_POINTS = 100
# It reaches this factor beyond the first and last knots.
GRID_MARGIN = 2.0
# Outside these, a kernel's square overflows or it resolves only rounding error.
NARROWEST, WIDEST = 1e-12, 1e12
# Best subset compares lam with squares of y, so its threshold is lam to this power.
SUBSET_POWER = 0.5


@dataclass(frozen=True, repr=False, eq=False)
class SearchRiskCurve(RiskCurve):
    """A ``RiskCurve`` whose ``df`` include the search, and the model at ``best_lam``.

    Attributes
    ----------
    correction : ndarray
        The part of ``df`` that is due to the search. The rest counts coefficients.
    bandwidth : float
        The smoother's bandwidth, in units of ``log(lam)``.
    support : ndarray
        The positions of the columns selected at ``best_lam``, kept ones too.
    coef : ndarray
        Their least-squares slopes, with zeros for the other columns.
    intercept : float
        The intercept that goes with ``coef``.
    """

    correction: Array
    bandwidth: float
    support: Positions
    coef: Array
    intercept: float


def lasso_ols_risk(
    X: ArrayLike,
    y: ArrayLike,
    lams: ArrayLike | None = None,
    *,
    sigma2: float | None = None,
    keep: Any = (),
    intercept: bool = True,
    bandwidth: float | None = None,
) -> SearchRiskCurve:
    """Estimate the risk of least squares on the columns that the lasso selects.

    The degrees of freedom are the size of the model, plus the rate at which the path
    adds variables per unit of ``log(lam)``. That rate is smoothed from the whole path,
    so the estimate at one penalty does not depend on the others in ``lams``. Smoothing
    biases it where the rate changes quickly.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array of shape (n,)
    lams : float or array, optional
        Penalties of ``0.5 |y - X beta|^2 + lam |beta|_1``. The default is an even grid
        in ``log(lam)`` over the whole path, and a penalty for every model on it.
    sigma2, keep, intercept
        As for ``lasso_sure``. Past n / 2 columns, the default ``sigma2``
        cross-validates, and then takes most of the time.
    bandwidth : float, optional
        The kernel's typical width in ``log(lam)``; it widens where jumps are scarce.
        Smaller values give less bias and more variance. The default is Silverman's.

    Returns
    -------
    SearchRiskCurve

    Examples
    --------
    >>> import numpy as np, aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((50, 80))
    >>> y = 3 * X[:, 0] - 2 * X[:, 5] + rng.standard_normal(50)
    >>> curve = af.lasso_ols_risk(X, y, sigma2=1.0)
    >>> curve.support
    array([ 0,  5, 45, 50, 53, 73])
    >>> curve.coef[[0, 5]].round()
    array([ 3., -2.])
    """
    data = Data(X, y)
    X, y, kept = data.X, data.y, data.columns.kept(keep)
    grid, bandwidth = check_grid(lams), _check_bandwidth(bandwidth)
    noise = resolve_noise(X, y, sigma2, bool(intercept), keep=kept)
    path = LassoDesign(X, bool(intercept), kept).path(y)
    return lasso_ols_curve(path, len(y), noise, grid, bandwidth)


def best_subset_risk(
    X: ArrayLike,
    y: ArrayLike,
    lams: ArrayLike | None = None,
    *,
    sigma2: float | None = None,
    keep: Any = (),
    intercept: bool = True,
    bandwidth: float | None = None,
    max_size: int | None = None,
) -> SearchRiskCurve:
    """Estimate the risk of the subset that minimizes ``0.5 RSS + lam * size``.

    The arguments and result are those of ``lasso_ols_risk``, and ``max_size`` and the
    limits on the search those of ``best_subsets``. The correction is doubled. It omits
    a remainder, which is zero for orthogonal columns; chapter 6 measures it.

    Examples
    --------
    >>> import numpy as np, aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((50, 12))
    >>> y = 3 * X[:, 0] - 2 * X[:, 5] + rng.standard_normal(50)
    >>> af.best_subset_risk(X, y, sigma2=1.0).support
    array([0, 5])
    """
    data = Data(X, y)
    X, y, kept = data.X, data.y, data.columns.kept(keep)
    grid, bandwidth = check_grid(lams), _check_bandwidth(bandwidth)
    noise = resolve_noise(X, y, sigma2, bool(intercept), keep=kept)
    found = best_subsets(X, y, max_size=max_size, keep=kept, intercept=bool(intercept))
    return best_subset_curve(found, X, y, bool(intercept), noise, grid, bandwidth)


def lasso_ols_curve(
    path: LassoPath,
    n: int,
    noise: Noise,
    lams: Array | None = None,
    bandwidth: float | None = None,
) -> SearchRiskCurve:
    """``lasso_ols_risk`` for a path of ``n`` rows that runs down to zero."""
    rate = smooth_jumps(envelope_jumps(*lasso_steps(path)), bandwidth)
    if lams is None:
        lams = default_grid(path.knots[:-1])
    correction = rate(lams)
    df = path.df(lams) + correction
    risk = estimate_risk(path.ols_rss(lams), df, n, noise.sigma2)
    best = lams[best_position(lams, risk)]
    model = path.support(best), path.ols_coef(best), float(path.ols_intercept(best))
    fields = lams, risk, df, *noise, correction, rate.bandwidth, *model
    return SearchRiskCurve(*fields)


def best_subset_curve(
    found: Subsets,
    X: Array,
    y: Array,
    intercept: bool,
    noise: Noise,
    lams: Array | None = None,
    bandwidth: float | None = None,
) -> SearchRiskCurve:
    """``best_subset_risk`` for validated data whose best subsets are ``found``."""
    kept = next(subset for subset in found.subsets if subset is not None)
    knots, added = subset_steps(found.rss[len(kept) :])
    sizes = len(kept) + added
    # Kept columns that depend on one another count by their rank.
    dependent = len(kept) + intercept - project(X[:, kept], intercept).df
    rate = smooth_jumps(envelope_jumps(knots, sizes), bandwidth, SUBSET_POWER)
    if lams is None:
        lams = default_grid(knots, SUBSET_POWER)
    size = sizes[np.searchsorted(-knots, -lams)]
    correction = rate(lams) / SUBSET_POWER
    df = size - dependent + intercept + correction
    risk = estimate_risk(found.rss[size], df, len(y), noise.sigma2)
    support = np.asarray(found.subsets[size[best_position(lams, risk)]])
    refit, coef = project(X[:, support], intercept), np.zeros(X.shape[1])
    coef[support] = refit.coef(y)
    level = float(y.mean() - refit.means @ coef[support]) if intercept else 0.0
    model = support, coef, level
    fields = lams, risk, df, *noise, correction, rate.bandwidth, *model
    return SearchRiskCurve(*fields)


def lasso_steps(path: LassoPath) -> tuple[Array, Positions]:
    """A whole path's knots, and its dimension above, between and below them."""
    if path.knots[-1] > 0:
        raise ValueError("path must run down to zero; compute it with lam_min=0.")
    knots = path.knots[:-1]
    return knots, path.df(np.append(path.knots[0], (knots + path.knots[1:]) / 2))


def subset_steps(rss: Array) -> tuple[Array, Positions]:
    """Knots of ``argmin 0.5 rss[k] + lam k``, and k above, between and below them.

    These sizes are the corners of the lower convex hull of ``rss``.
    """
    lengths = np.sqrt(rss)
    knots: list[float] = []
    sizes = [0]
    for k in range(1, len(rss)):
        if lengths[sizes[-1]] - lengths[k] <= NOISE * lengths[0]:
            continue
        while True:
            knot = (rss[sizes[-1]] - rss[k]) / (2 * (k - sizes[-1]))
            if not knots or knot < knots[-1] * (1 - TIE):
                break
            del knots[-1], sizes[-1]
        knots.append(knot)
        sizes.append(k)
    return np.array(knots), np.array(sizes)


def default_grid(knots: Array, power: float = 1.0) -> Array:
    """Penalties from the empty model to the last, with one inside every segment."""
    if not len(knots):
        return np.zeros(1)
    logs, margin = np.log(knots), np.log(GRID_MARGIN) / power
    even = np.linspace(logs[0] + margin, logs[-1] - margin, GRID_POINTS)
    return np.exp(np.unique(np.concatenate([even, (logs[:-1] + logs[1:]) / 2]))[::-1])


def _check_bandwidth(bandwidth: float | None) -> float | None:
    if bandwidth is None:
        return None
    width = check_number(bandwidth, "bandwidth", positive=True)
    if not NARROWEST <= width <= WIDEST:
        raise ValueError(
            f"bandwidth must be from {NARROWEST:g} to {WIDEST:g}, got {width:g}. It is "
            "in units of log(lam), and usually between 0.05 and 1."
        )
    return width
