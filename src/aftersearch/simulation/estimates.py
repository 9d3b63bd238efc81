"""Monte Carlo estimates that carry their standard errors through arithmetic.

An estimate remembers each replication's influence on it. Differences are therefore
paired, and ratios, logarithms and slopes get their errors by the delta method.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.types import Array


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """A number or array measured by simulation. Make one with ``average``.

    Runs with the same number of replications are paired, which is also valid when
    they are independent. Runs of different lengths must be independent.
    """

    value: Array
    # For each length of run, an array with the replications on its last axis.
    influence: dict[int, Array]

    # NumPy defers to the reflected operators below.
    __array_ufunc__ = None

    @property
    def se(self) -> Array:
        """The Monte Carlo standard error."""
        variances = (
            (terms**2).sum(axis=-1) / (count * (count - 1))
            for count, terms in self.influence.items()
        )
        return np.sqrt(sum(variances, np.zeros(np.shape(self.value))))

    def __format__(self, spec: str) -> str:
        spec = spec or ".4g"
        return f"{self.value:{spec}} ± {self.se:{spec}}".replace("-", "−")

    def __repr__(self) -> str:
        return f"Estimate({self.value}, se={self.se})"

    def __getitem__(self, index: Any) -> "Estimate":
        leading = index if isinstance(index, tuple) else (index,)
        terms = {r: t[(*leading, slice(None))] for r, t in self.influence.items()}
        return Estimate(self.value[index], terms)

    def __add__(self, other: "Measured") -> "Estimate":
        other = as_estimate(other)
        return _chain(self.value + other.value, (self, 1.0), (other, 1.0))

    def __mul__(self, other: "Measured") -> "Estimate":
        other = as_estimate(other)
        product = self.value * other.value
        return _chain(product, (self, other.value), (other, self.value))

    def __pow__(self, power: float) -> "Estimate":
        return _chain(self.value**power, (self, power * self.value ** (power - 1)))

    def __neg__(self) -> "Estimate":
        return self * -1.0

    def __abs__(self) -> "Estimate":
        return self * np.where(self.value < 0, -1.0, 1.0)

    def __sub__(self, other: "Measured") -> "Estimate":
        return self + -as_estimate(other)

    def __rsub__(self, other: "Measured") -> "Estimate":
        return -self + other

    def __truediv__(self, other: "Measured") -> "Estimate":
        return self * as_estimate(other) ** -1.0

    def __rtruediv__(self, other: "Measured") -> "Estimate":
        return self**-1.0 * other

    __radd__ = __add__
    __rmul__ = __mul__

    def log(self) -> "Estimate":
        return _chain(np.log(self.value), (self, 1 / self.value))

    def sum(self, axis: int = 0) -> "Estimate":
        return self._reduce(np.sum, axis)

    def mean(self, axis: int = 0) -> "Estimate":
        return self._reduce(np.mean, axis)

    def _reduce(self, reduce: Callable[..., Array], axis: int) -> "Estimate":
        axis %= self.value.ndim
        terms = {r: reduce(t, axis=axis) for r, t in self.influence.items()}
        return Estimate(reduce(self.value, axis=axis), terms)


Measured = Estimate | ArrayLike


def as_estimate(value: Measured) -> Estimate:
    """Treat plain numbers as exact, and a list of estimates as one array."""
    if isinstance(value, Estimate):
        return value
    if not isinstance(value, list | tuple):
        return Estimate(np.asarray(value, dtype=float)[()], {})
    parts = [as_estimate(part) for part in value]
    terms = {
        r: np.stack([p.influence.get(r, np.zeros((*p.value.shape, r))) for p in parts])
        for r in sorted({r for part in parts for r in part.influence})
    }
    return Estimate(np.array([part.value for part in parts]), terms)


def average(samples: ArrayLike) -> Estimate:
    """The mean over replications, which run along the first axis.

    >>> print(f"{average([1, 2, 3, 6]):.2f}")
    3.00 ± 1.08
    """
    values = np.asarray(samples, dtype=float)
    if values.ndim == 0 or len(values) < 2:
        raise ValueError("A standard error needs at least 2 replications.")
    mean = values.mean(axis=0)
    return Estimate(mean, {len(values): np.moveaxis(values - mean, 0, -1)})


def variance(samples: ArrayLike) -> Estimate:
    """The unbiased variance over replications."""
    values = np.asarray(samples, dtype=float)
    squares = average((values - values.mean(axis=0)) ** 2)
    return squares * (len(values) / (len(values) - 1))


def controlled(samples: Array, controls: Array) -> Array:
    """The samples less their regression on controls whose means are known to be zero.

    They keep their expectation, and lose the noise that the controls explain.
    """
    columns = controls.reshape(len(controls), -1)
    slopes = np.linalg.lstsq(columns - columns.mean(axis=0), samples)[0]
    return samples - columns @ slopes


def slope(x: ArrayLike, y: Measured) -> Estimate:
    """The least-squares slope of ``y`` on ``x``, along the last axis of ``y``."""
    centred = np.asarray(x, dtype=float) - np.mean(np.asarray(x))
    return (as_estimate(y) * (centred / (centred @ centred))).sum(axis=-1)


def _chain(value: Array, *parents: tuple[Estimate, ArrayLike]) -> Estimate:
    """The estimate of a function, given its derivative in each argument."""
    terms: dict[int, Array] = {}
    for parent, derivative in parents:
        factor = np.broadcast_to(derivative, np.shape(value))[..., None]
        for count, influence in parent.influence.items():
            terms[count] = terms.get(count, 0.0) + factor * influence
    return Estimate(value, terms)
