"""Noise of mean zero and variance one: Gaussian, heavy-tailed or skewed."""

import numpy as np

from aftersearch.fits.inputs.checks import check_choice
from aftersearch.fits.types import Array

NOISES = ("gaussian", "t", "skew-normal")
# Mikkelsen and Hansen's choices. This t has a variance, and no fourth moment.
T_FREEDOM = 3
SKEW_SHAPE = 3


def unit_noise(kind: str, n: int, rng: np.random.Generator) -> Array:
    """Draw ``n`` independent errors of one of the kinds in ``NOISES``."""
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
