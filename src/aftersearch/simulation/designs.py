"""Random designs, none of which forms a p by p matrix, and noise of variance one."""

import numpy as np

from aftersearch.fits.inputs.checks import check_choice
from aftersearch.fits.least_squares import centre, column_norms
from aftersearch.fits.types import Array

NOISES = ("gaussian", "t", "skew-normal")
# Mikkelsen and Hansen's choices. This t has a variance, and no fourth moment.
T_FREEDOM = 3
SKEW_SHAPE = 3


def equicorrelated(n: int, p: int, rho: float, rng: np.random.Generator) -> Array:
    """Gaussian rows with unit variances and every correlation equal to ``rho``."""
    if not 0 <= rho < 1:
        raise ValueError(f"rho must be at least 0 and below 1, got {rho}.")
    own, shared = rng.standard_normal((n, p)), rng.standard_normal((n, 1))
    return np.sqrt(1 - rho) * own + np.sqrt(rho) * shared


def autoregressive(n: int, p: int, rho: float, rng: np.random.Generator) -> Array:
    """Gaussian rows with unit variances and correlations ``rho ** |i - j|``."""
    if not -1 < rho < 1:
        raise ValueError(f"rho must be between -1 and 1, got {rho}.")
    shocks = rng.standard_normal((n, p))
    shocks[:, 1:] *= np.sqrt(1 - rho**2)
    for j in range(1, p):
        shocks[:, j] += rho * shocks[:, j - 1]
    return shocks


def orthonormal(n: int, p: int, rng: np.random.Generator) -> Array:
    """Random orthonormal columns."""
    if p > n:
        raise ValueError(f"p must be at most n for orthonormal columns, got {p} > {n}.")
    return np.linalg.qr(rng.standard_normal((n, p)))[0]


def unit_columns(X: Array) -> Array:
    """Columns centred and scaled to length one."""
    centred, _ = centre(X)
    norms = column_norms(centred)
    if not norms.all():
        raise ValueError(f"Column {np.argmin(norms)} of X is constant; drop it first.")
    return centred / norms


def unit_noise(kind: str, n: int, rng: np.random.Generator) -> Array:
    """Draw ``n`` independent errors of mean zero, of a kind in ``NOISES``."""
    check_choice(kind, "noise", NOISES)
    if kind == "gaussian":
        return rng.standard_normal(n)
    if kind == "t":
        return rng.standard_t(T_FREEDOM, n) * np.sqrt(1 - 2 / T_FREEDOM)
    # A skew-normal variable mixes a half-normal with a normal.
    weight = SKEW_SHAPE / np.hypot(1, SKEW_SHAPE)
    half, whole = rng.standard_normal((2, n))
    mean = weight * np.sqrt(2 / np.pi)
    skewed = weight * np.abs(half) + np.sqrt(1 - weight**2) * whole
    return (skewed - mean) / np.sqrt(1 - mean**2)
