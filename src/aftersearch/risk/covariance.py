"""The noise in a response, and the draws that the randomized estimates add to it.

With a covariance Sigma in place of ``sigma2 I``, the added noise is drawn from
``N(0, alpha Sigma)``, and ``sigma2 tr(H)`` becomes ``tr(H Sigma)``. Chapter 13 derives
this, and shows what a wrong Sigma costs.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_count, check_floats, check_number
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

    def trace(self, rank: int, X: Array, columns: Positions, intercept: bool) -> float:
        """``tr(H Sigma) / sigma2``, for the hat matrix of some columns and its rank."""
        if self.root is None:
            return rank
        n, basis = len(X), project(X[:, columns], intercept).basis
        rows = np.vstack([basis.T, np.full((int(intercept), n), n**-0.5)])
        seen = rows * self.root if self.root.ndim == 1 else rows @ self.root
        return float(np.sum(seen**2))


class Perturbation:
    """Draws of ``N(0, alpha Sigma)``, the same on every pass. It checks its options."""

    def __init__(
        self, n: int, alpha: Any, draws: int, paired: bool, rng: np.random.Generator
    ) -> None:
        alpha = n**-0.25 if alpha is None else alpha
        self.alpha = check_number(alpha, "alpha", positive=True)
        self.count = check_count(draws, "draws", 2 if paired else 1)
        if paired and self.count % 2:
            raise ValueError(
                f"draws must be even, since they come in pairs; got {draws}."
            )
        self.n, self.paired, self.seed = n, paired, int(rng.integers(2**63))

    def draws(self, noise: Covariance) -> Iterator[Array]:
        """The draws. If paired, each one is followed by its negative."""
        rng, root = np.random.default_rng(self.seed), noise.root
        scale = math.sqrt(self.alpha * noise.sigma2)
        for _ in range(self.count // 2 if self.paired else self.count):
            z = rng.standard_normal(self.n)
            if root is not None:
                z = z * root if root.ndim == 1 else root @ z
            yield scale * z
            if self.paired:
                yield -scale * z

    def mean_and_se(self, scores: Sequence[float]) -> tuple[float, float]:
        """The mean score, and its standard error: NaN from a single draw or pair."""
        if self.paired:
            pairs = zip(scores[::2], scores[1::2], strict=True)
            scores = [(a + b) / 2 for a, b in pairs]
        count, mean = len(scores), float(sum(scores)) / len(scores)
        if count == 1:
            return mean, math.nan
        spread = math.hypot(*(score - mean for score in scores))
        return mean, spread / math.sqrt(count * (count - 1))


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
        precision = np.float32 if np.asarray(noise_cov).dtype == np.float32 else float
        root = root[:, None] * _correlation_root(values, precision)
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
