"""Stein's unbiased risk estimate (SURE) for the lasso, and its reliability.

With ``df`` the rank of the active columns, equations (11) and (13) of Dossal et al.
(2013) give, for any design and a penalty fixed in advance,

    SURE = RSS - n sigma2 + 2 sigma2 df,
    E (SURE - loss)^2 = E [4 sigma2 RSS + sigma2^2 (4 df - 2 n)],

where ``loss = |mu - fit|^2``. Chapters 8 and 9 derive them.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from aftersearch.fits.inputs.checks import check_number
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.lasso import LassoDesign, LassoPath
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.curve import RiskCurve, check_grid, estimate_risk
from aftersearch.risk.noise import Noise, resolve_noise


@dataclass(frozen=True, repr=False, eq=False)
class SureCurve(RiskCurve):
    """The lasso's SURE at several penalties, with an estimate of how far off it is.

    It has the attributes of ``RiskCurve`` and those below. The *loss* is
    ``|mu - fit|^2`` for the data in hand; the risk is its mean over data sets.

    Attributes
    ----------
    rss : ndarray
        The lasso's residual sum of squares.
    n : int
        The number of rows.
    """

    rss: Array
    n: int

    @property
    def reliability(self) -> Array:
        """An unbiased estimate of ``E (SURE - loss)^2``. It can be negative."""
        return self.sigma2 * self._reliability_over_sigma2

    @property
    def floored(self) -> np.ndarray:
        """Where ``reliability`` is below ``n sigma2^2``, which its target never is.

        This includes every negative estimate. It happens by chance in small samples,
        and systematically when ``sigma2`` is too large.
        """
        return self._reliability_over_sigma2 < self.n * self.sigma2

    @property
    def se(self) -> Array:
        """The square root of ``reliability``, raised to its floor where ``floored``."""
        bounded = np.maximum(self._reliability_over_sigma2, self.n * self.sigma2)
        return np.sqrt(self.sigma2) * np.sqrt(bounded)

    def band(self, level: float = 0.95) -> tuple[Array, Array]:
        """Lower and upper limits for the loss: ``risk`` ± a normal quantile of ``se``.

        The level is approximate, and holds at one penalty fixed in advance with the
        true ``sigma2``. It does not hold for the whole curve at once or at
        ``best_lam``, and leaves out the error in an estimated ``sigma2``. Chapter 9
        measures each. Like ``risk``, the limits are not cut off at zero.
        """
        if not 0 < check_number(level, "level") < 1:
            raise ValueError(f"level must be between 0 and 1, like 0.95; got {level}.")
        half = -ndtri((1 - level) / 2) * self.se
        return self.risk - half, self.risk + half

    @property
    def _reliability_over_sigma2(self) -> Array:
        # Fourth powers of y's units could overflow, so ``se`` avoids them.
        return 4 * self.rss + self.sigma2 * (4 * self.df - 2 * self.n)

    def __repr__(self) -> str:
        count = self.floored.sum()
        floor = f", se at its floor for {count} of {len(self.lams)}" if count else ""
        return f"{super().__repr__()[:-1]}{floor})"


def lasso_sure(
    X: ArrayLike,
    y: ArrayLike,
    lams: ArrayLike | None = None,
    *,
    sigma2: float | None = None,
    keep: Any = (),
    intercept: bool = True,
) -> SureCurve:
    """Estimate the risk of the lasso at each penalty, with an error band.

    With independent Gaussian noise of known variance, the estimate is unbiased at each
    fixed penalty for any ``X``: wide, or with repeated or dependent columns. Its
    minimum is optimistic, because choosing the penalty is a search too.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array of shape (n,)
    lams : float or list of float, optional
        Penalties of the objective ``0.5 |y - X beta|^2 + lam |beta|_1``. The default is
        every knot of the path, down to zero. SURE rises with the penalty between
        knots, so ``best_lam`` is then the exact minimizer over all penalties.
    sigma2 : float, optional
        The noise variance. The default is the estimate of ``noise_variance``.
    keep : list of names or positions
        Columns that are in every model, and are not penalized. Their rank counts in
        ``df``.
    intercept : bool
        Whether to fit an intercept, which counts one degree of freedom.

    Returns
    -------
    SureCurve

    Examples
    --------
    >>> import numpy as np
    >>> import aftersearch as af
    >>> sure = af.lasso_sure(np.eye(4), [5, -3, 1, 0.5], sigma2=1, intercept=False)
    >>> sure.lams
    array([5. , 3. , 1. , 0.5, 0. ])
    >>> sure.risk
    array([31.25, 17.25,  3.25,  3.  ,  4.  ])
    >>> round(sure.best_lam, 9)
    0.5
    >>> low, high = sure.band(0.95)
    >>> high.round(1)
    array([53.9, 34. , 10.3,  8.5,  9.5])
    """
    data = Data(X, y)
    kept = data.columns.kept(keep)
    return sure_and_path(data.X, data.y, lams, sigma2, kept, bool(intercept))[0]


def sure_and_path(
    X: Array, y: Array, lams: Any, sigma2: Any, keep: Positions, intercept: bool
) -> tuple[SureCurve, LassoPath]:
    """``lasso_sure`` for validated data, and the path that it follows."""
    grid = check_grid(lams)
    noise = resolve_noise(X, y, sigma2, intercept, keep=keep)
    path = LassoDesign(X, intercept, keep).path(y, 0.0 if grid is None else grid.min())
    return sure_from_path(path, len(y), noise, grid), path


def sure_from_path(
    path: LassoPath, n: int, noise: Noise, lams: Array | None = None
) -> SureCurve:
    """SURE along an existing path of ``n`` rows, at ``lams`` or else at its knots."""
    lams = path.knots.copy() if lams is None else lams
    return sure_from_fits(lams, path.rss(lams), path.df(lams), n, noise)


def sure_from_fits(
    lams: Array, rss: Array, df: ArrayLike, n: int, noise: Noise
) -> SureCurve:
    """SURE from any solver's residual sums of squares and degrees of freedom."""
    ranks = np.asarray(df, dtype=float)
    risk = estimate_risk(rss, ranks, n, noise.sigma2)
    return SureCurve(lams, risk, ranks, noise.sigma2, noise.method, rss, n)
