"""The settings of Mikkelsen and Hansen's Section 4.2, for chapters 6 and 7."""

import math
from dataclasses import dataclass, field

import numpy as np

from aftersearch.fits.inputs.checks import check_choice, check_count, check_number
from aftersearch.fits.lasso import LassoPath
from aftersearch.fits.types import Array
from aftersearch.simulation.designs import (
    NOISES,
    autoregressive,
    equicorrelated,
    unit_columns,
    unit_noise,
)
from aftersearch.tables.bundled import expression_matrix

DESIGNS = ("orthogonal", "constant", "autoregressive", "empirical")

# glmnet's documented defaults: nlambda, lambda.min.ratio, mnlam, devmax and fdev.
GLMNET_POINTS = 100
GLMNET_WIDE_RATIO, GLMNET_TALL_RATIO = 1e-2, 1e-4
GLMNET_FEWEST = 5
GLMNET_MOST_EXPLAINED = 0.999
GLMNET_LEAST_GAIN = 1e-5


@dataclass(frozen=True)
class Setting:
    """One configuration. The defaults are those of the paper's Figure 2.

    The first ``ceil(n alpha)`` coefficients are 1, gamma, gamma^2, ..., and the rest
    are zero. Only the constant and autoregressive designs use ``rho``. The empirical
    design samples rows and columns of ``table``, by default the book's stand-in.
    """

    design: str = "constant"
    n: int = 100
    p: int = 100
    rho: float = 0.1
    alpha: float = 0.1
    gamma: float = 1.0
    sigma: float = 0.5
    noise: str = "gaussian"
    table: Array | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        check_choice(self.design, "design", DESIGNS)
        check_choice(self.noise, "noise", NOISES)
        check_number(self.sigma, "sigma", positive=True)
        check_number(self.alpha, "alpha")
        rows, columns = None, self.n if self.design == "orthogonal" else None
        if self.design == "empirical":
            rows, columns = self._source.shape
        if self.table is not None and not np.ptp(self.table, axis=0).any():
            raise ValueError("table must have a column that is not constant.")
        check_count(self.n, f"n, in the {self.design} design,", 2, rows)
        check_count(self.p, f"p, in the {self.design} design,", 1, columns)
        if self.nonzero > self.p:
            raise ValueError(
                f"alpha={self.alpha:g} asks for {self.nonzero} nonzero coefficients, "
                f"but p is {self.p}. Lower alpha or raise p."
            )

    @property
    def nonzero(self) -> int:
        """The number of true variables, which is the oracle's risk over sigma^2."""
        # Rounding first keeps 100 * 0.07 from counting as more than 7.
        return math.ceil(round(self.n * self.alpha, 9))

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array, Array]:
        """A new design with columns of length one, its mean, and a response.

        Noise of any kind is put in the order of a Gaussian sample. The errors stay
        independent, and settings that differ only in their noise are closely paired.
        """
        X = self._matrix(rng)
        mu = X[:, : self.nonzero] @ self.gamma ** np.arange(self.nonzero)
        errors = rng.standard_normal(self.n)
        if self.noise != "gaussian":
            errors[errors.argsort()] = np.sort(unit_noise(self.noise, self.n, rng))
        return X, mu, mu + self.sigma * errors

    @property
    def _source(self) -> Array:
        return expression_matrix() if self.table is None else self.table

    def _matrix(self, rng: np.random.Generator) -> Array:
        if self.design == "orthogonal":
            return np.eye(self.n, self.p)
        if self.design == "empirical":
            return self._sample(rng)
        simulate = equicorrelated if self.design == "constant" else autoregressive
        return unit_columns(simulate(self.n, self.p, self.rho, rng))

    def _sample(self, rng: np.random.Generator) -> Array:
        """A rare category can be constant on the drawn rows, and is then left zero."""
        while True:
            rows = rng.choice(self._source.shape[0], self.n, replace=False)
            columns = rng.choice(self._source.shape[1], self.p, replace=False)
            X = self._source[np.ix_(rows, columns)].astype(float)
            if (varies := np.ptp(X, axis=0) > 0).any():
                X[:, varies], X[:, ~varies] = unit_columns(X[:, varies]), 0
                return X


def glmnet_grid(path: LassoPath, n: int, p: int) -> Array:
    """The penalties at which glmnet would stop on this path, largest first.

    They fall geometrically from the first knot, until the fit explains nearly all of
    the response or stops improving.
    """
    ratio = GLMNET_WIDE_RATIO if n < p else GLMNET_TALL_RATIO
    lams = path.knots[0] * ratio ** np.linspace(0, 1, GLMNET_POINTS)
    rss = path.rss(lams)
    explained = 1 - rss / rss[0]
    stalled = np.diff(explained, prepend=0) < GLMNET_LEAST_GAIN * explained
    done = stalled | (explained > GLMNET_MOST_EXPLAINED)
    done[: GLMNET_FEWEST - 1] = False
    return lams[: done.argmax() + 1] if done.any() else lams


def path_cost(n: int, p: int) -> float:
    """Roughly what a lasso path costs, in units of one at n = 100 and p = 200.

    The terms are the fixed overhead, passes over X, and updates of the factorization.
    A large design takes its knots in batches, and so needs far fewer passes.
    """
    steps = min(n, p)
    knot_by_knot = 0.45 + n * p * (150 + steps) / 2.2e7 + steps**3 / 3e6
    return min(knot_by_knot, 15 + n * p / 6e4 + steps**3 / 3.5e6)
