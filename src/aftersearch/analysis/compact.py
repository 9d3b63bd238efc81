"""A regression in as few rows as hold all that a linear method can learn from it.

If ``[X y] = Q R`` after centring, every subset and every lasso has the same slopes and
residual sum of squares on the rows of ``R`` as on the data, and rotating white noise
by ``Q`` leaves it white. So a million rows cost no more to search than ``p + 1``.
"""

import numpy as np
import pandas as pd

from aftersearch.fits.least_squares import centre, spreads
from aftersearch.fits.types import Array, Positions


class Compact:
    """Imputed and standardized rows, at most ``p + 1``, to fit without an intercept."""

    def __init__(self, X: Array, y: Array) -> None:
        Z, self.x_means, self.scale = standardize(X)
        centred, self.y_mean = centre(y)
        both = np.column_stack([Z, centred])
        if len(both) > both.shape[1]:
            both = np.asarray(np.linalg.qr(both, mode="r"))
        self.X, self.y = both[:, :-1], both[:, -1].copy()
        self.n = len(y)  # the rows that they stand for

    def in_units(self, slopes: Array) -> tuple[float, Array]:
        """The intercept, and the slopes of the original columns."""
        coef = slopes / self.scale
        return float(self.y_mean - self.x_means @ coef), coef

    def predict(self, X_new: Array, slopes: Array) -> Array:
        """Predictions at rows of the original columns. A gap is the training mean."""
        centred = np.where(np.isnan(X_new), 0.0, X_new - self.x_means)
        return self.y_mean + (slopes / self.scale) @ centred.T


def standardize(X: Array) -> tuple[Array, Array, Array]:
    """Standardized columns with zero in their gaps, their means and their scales."""
    absent = np.isnan(X)
    if absent.any():
        present = np.maximum(len(X) - absent.sum(axis=0), 1)
        X = np.where(absent, np.nansum(X, axis=0) / present, X)
    Z, means = centre(X)
    scale = spreads(Z)
    Z /= scale
    return Z, means, scale


def number_rows(*columns: np.ndarray) -> Positions:
    """A number for each row, which it shares only with its exact copies."""
    rows = [row.tobytes() for row in np.column_stack(columns)]
    return pd.factorize(np.array(rows, dtype=object))[0]
