"""Estimated risk as a function of the penalty.

Every curve is ``RSS - n sigma2 + 2 sigma2 df``, the covariance identity of chapter 1.
The methods differ in the fit, and in how they estimate ``df``.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_penalties
from aftersearch.fits.types import Array


@dataclass(frozen=True, repr=False, eq=False)
class RiskCurve:
    """An estimate of the risk at each of several penalties.

    Attributes
    ----------
    lams : ndarray
        The penalties, in the order given; by default, largest first.
    risk : ndarray
        Estimates of ``E |mu - fit|^2``, a total over the rows. They can be negative.
        Add ``n * sigma2`` for the prediction error.
    df : ndarray
        Estimates of the degrees of freedom, with one for an intercept and the rank of
        any kept columns.
    sigma2 : float
        The noise variance used.
    sigma2_method : str
        "given", or the method of ``noise_variance`` that estimated it.
    best_lam : float
        The penalty of least estimated risk; the largest, if several tie.
    """

    lams: Array
    risk: Array
    df: Array
    sigma2: float
    sigma2_method: str

    @property
    def best_lam(self) -> float:
        return float(self.lams[best_position(self.lams, self.risk)])

    def __repr__(self) -> str:
        best = best_position(self.lams, self.risk)
        return (
            f"{type(self).__name__}(lams of length {len(self.lams)}, "
            f"best_lam={self.best_lam:.4g} with risk={self.risk[best]:.4g} and "
            f"df={self.df[best]:.4g}, sigma2={self.sigma2:.4g} ({self.sigma2_method}))"
        )


def estimate_risk(rss: Array, df: ArrayLike, n: int, sigma2: float) -> Array:
    """The risk that goes with a residual sum of squares and degrees of freedom."""
    return rss + sigma2 * (2 * np.asarray(df) - n)


def best_position(lams: Array, risk: Array) -> int:
    """Where the risk is least. Ties go to the largest penalty, the simplest model."""
    tied = np.flatnonzero(risk == risk.min())
    return int(tied[lams[tied].argmax()])


def check_grid(lams: ArrayLike | None) -> Array | None:
    """A user's penalty or penalties as a new one-dimensional array, or None."""
    return None if lams is None else np.array(check_penalties(lams), ndmin=1)
