"""Noise whose variance differs between rows, or that is correlated across them.

With a covariance Sigma in place of ``sigma2 I``, the added noise is drawn from
``N(0, alpha Sigma)``, and ``sigma2 tr(H)`` becomes ``tr(H Sigma)``. Chapter 13 derives
this, and shows what a wrong Sigma costs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_floats, check_number
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.least_squares import project
from aftersearch.fits.searches import kept_by
from aftersearch.fits.types import Array, Positions, Seed
from aftersearch.risk.noise import resolve_noise


@dataclass(frozen=True)
class Covariance:
    """``Sigma = sigma2 R R'``, where ``sigma2`` is the mean variance of a row.

    ``root`` is the matrix R, its diagonal if it has nothing else, or None if it is I.
    """

    sigma2: float
    method: str
    root: Array | None = None

    def colour(self, white: Array) -> Array:
        """``R white``, whose covariance is ``Sigma / sigma2`` if that was I."""
        if self.root is None:
            return white
        return white * self.root if self.root.ndim == 1 else self.root @ white

    def trace(self, rank: int, X: Array, columns: Positions, intercept: bool) -> float:
        """``tr(H Sigma) / sigma2``, for the hat matrix of some columns and its rank."""
        if self.root is None:
            return rank
        n, basis = len(X), project(X[:, columns], intercept).basis
        rows = np.vstack([basis.T, np.full((int(intercept), n), n**-0.5)])
        seen = rows * self.root if self.root.ndim == 1 else rows @ self.root
        return float(np.sum(seen**2))


def resolve_covariance(
    data: Data,
    sigma2: float | None,
    noise_cov: ArrayLike | None,
    intercept: bool,
    rng: Seed,
    model: Any,
) -> Covariance:
    """The noise that a user describes, or an estimate that suits their ``model``."""
    if noise_cov is not None:
        if sigma2 is not None:
            raise ValueError("Give sigma2 or noise_cov, not both.")
        data.check_order(noise_cov, "noise_cov")
        return _check_covariance(noise_cov, len(data.y))
    if sigma2 is not None:
        return Covariance(check_number(sigma2, "sigma2", positive=True), "given")
    try:
        X = data.X
    except ValueError as error:
        raise ValueError(
            f"{error} Or give sigma2: only its estimate needs numbers."
        ) from None
    keep = kept_by(model, data)
    return Covariance(*resolve_noise(X, data.y, None, intercept, rng, keep))


def _check_covariance(noise_cov: ArrayLike, n: int) -> Covariance:
    values = check_floats(noise_cov, "noise_cov")
    shape = values.shape
    if shape not in ((n,), (n, n)):
        raise ValueError(
            f"noise_cov must be {n} variances or a matrix of {n} x {n}, but has shape "
            f"{shape}. For one variance, use sigma2."
        )
    if not np.isfinite(values).all():
        raise ValueError("noise_cov must be finite, but contains NaN or infinity.")
    variances = values if len(shape) == 1 else values.diagonal()
    if variances.min() < 0:
        raise ValueError(
            "noise_cov is not positive semidefinite: it gives row "
            f"{variances.argmin()} the negative variance {variances.min():g}."
        )
    if not variances.any():
        raise ValueError("noise_cov must give some row a positive variance.")
    sigma2 = float(variances.mean())
    root = np.sqrt(variances / sigma2)
    if len(shape) == 2:
        single = np.asarray(noise_cov).dtype == np.float32
        root = root[:, None] * _correlation_root(
            values, np.float32 if single else float
        )
    return Covariance(sigma2, "noise_cov", root)


def _correlation_root(matrix: Array, precision: type) -> Array:
    """The symmetric root of the correlations, on whose scale the matrix is judged."""
    # However the matrix was computed, half of its digits should be right.
    tolerance = np.sqrt(np.finfo(precision).eps)
    spread = np.sqrt(matrix.diagonal())
    spread = np.where(spread > 0, spread, spread[spread > 0].min())
    correlation = matrix / np.outer(spread, spread)
    gap = np.abs(correlation - correlation.T)
    if gap.max() > tolerance:
        i, j = np.unravel_index(gap.argmax(), gap.shape)
        raise ValueError(
            f"noise_cov is not symmetric: it has {matrix[i, j]:g} at [{i}, {j}], and "
            f"{matrix[j, i]:g} at [{j}, {i}]."
        )
    values, vectors = np.linalg.eigh(correlation)
    if values[0] < -tolerance * values[-1]:
        raise ValueError(
            "noise_cov is not positive semidefinite: its correlation matrix has the "
            f"eigenvalue {values[0]:.3g}."
        )
    return (vectors * np.sqrt(np.maximum(values, 0))) @ vectors.T
