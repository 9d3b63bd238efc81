"""The twelve problems on which chapter 10 compares the methods, and the scoring."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import product

import numpy as np

from aftersearch.fits.types import Array
from aftersearch.simulation.designs import autoregressive, unit_noise
from aftersearch.simulation.estimates import Estimate, average
from aftersearch.tables.bundled import diabetes_quadratic, expression_matrix

SIGNALS = {"high": 4.0, "low": 0.5}  # the variance of the mean over that of the noise
SPARSE_SIZE = 4
CORRELATION = 0.5
NEW_ROWS = 400


@dataclass(frozen=True, eq=False)
class Sample:
    """One data set, with its truth. The noise has variance one, on average."""

    X: Array
    y: Array
    X_new: Array
    beta: Array
    variances: Array  # of the noise in each row of X

    @property
    def luck(self) -> float:
        """The mean square of this data set's noise, less its expectation of one."""
        return float(np.mean((self.y - self.X @ self.beta) ** 2) - 1)

    @property
    def chance(self) -> float:
        """``luck``, less the luck of the noise's parts along the true and all columns.

        Its mean is zero too, and it follows an estimate's miss more closely.
        """
        n, noise = len(self.y), self.y - self.X @ self.beta
        chance = self.luck
        for columns in (self.X[:, self.beta != 0], self.X):
            if columns.shape[1] < n:
                Q = np.linalg.qr(columns).Q
                chance -= (np.sum((noise @ Q) ** 2) - np.sum(self.variances @ Q**2)) / n
        return chance

    def losses(self, coef: Array) -> Array:
        """The loss per row of one model or several: at the same rows, and at new."""
        miss = coef - self.beta
        return np.array([((miss @ X.T) ** 2).mean(-1) for X in (self.X, self.X_new)])


@dataclass(frozen=True)
class Problem:
    """A recipe for data sets. Each draws its own X and its own true variables."""

    design: str  # "tall", "wide", "diabetes" or "genes"
    dense: bool = False
    signal: str = "high"
    noise: str = "gaussian"  # or "t" or "unequal"
    # A reader's own rows, in standard units, to stand in for the design.
    table: Array | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        if self.noise != "gaussian":
            return {"t": "Heavy tails", "unequal": "Unequal variances"}[self.noise]
        if self.design not in ("tall", "wide"):
            return f"Real X: {self.design}"
        kind = "dense" if self.dense else "sparse"
        design = self.design.capitalize() if self.table is None else "Your X"
        return f"{design}, {kind}, {self.signal}"

    def draw(self, n: int, rng: np.random.Generator) -> Sample:
        rows = self._rows(n, rng)
        p = rows.shape[1]
        # Dense coefficients decay slowly, so that no small model is nearly right.
        sizes = (
            np.arange(1, p + 1) ** -0.5 if self.dense else np.arange(p) < SPARSE_SIZE
        )
        beta = np.zeros(p)
        while np.allclose(rows @ beta, 0):  # slopes can cancel on copies of a column
            beta = rng.permutation(sizes * rng.choice([-1.0, 1.0], p))
        beta *= np.sqrt(SIGNALS[self.signal] / np.mean((rows @ beta) ** 2))
        X = rows[:n]
        if self.noise == "unequal":
            # The variance grows with the square of one of the true variables.
            squares = X[:, np.abs(beta).argmax()] ** 2
            variances = squares / squares.mean()
            noise = np.sqrt(variances) * rng.standard_normal(n)
        else:
            variances, noise = np.ones(n), unit_noise(self.noise, n, rng)
        return Sample(X, X @ beta + noise, rows[n:], beta, variances)

    def columns(self, n: int) -> int:
        """The number of columns. Tall designs have n/4, and wide ones 2n."""
        if (table := self._real()) is not None:
            return table.shape[1]
        return n // 4 if self.design == "tall" else 2 * n

    def _rows(self, n: int, rng: np.random.Generator) -> Array:
        if (table := self._real()) is not None:
            return rng.permutation(table)
        return autoregressive(n + NEW_ROWS, self.columns(n), CORRELATION, rng)

    def _real(self) -> Array | None:
        simulated = self.design in ("tall", "wide")
        return self.table if simulated else _real_design(self.design)


GAUSSIAN = [
    Problem(design, dense, signal)
    for design, dense, signal in product(("tall", "wide"), (False, True), SIGNALS)
]
PROBLEMS = [
    *GAUSSIAN,
    Problem("tall", noise="t"),
    Problem("tall", noise="unequal"),
    Problem("diabetes"),
    Problem("genes"),
]


@dataclass(frozen=True)
class Scores:
    """The replications of ``enter`` on each problem, and their summaries.

    They are judged at the same rows or at ``new_rows``, and with the noise variance
    estimated or ``known``.
    """

    runs: Mapping[Problem, Mapping[str, Array]]
    new_rows: bool = False
    known: bool = False

    def on(
        self, problems: Iterable[Problem], new_rows: bool = False, known: bool = False
    ) -> "Scores":
        """The scores on some of the problems, in one setting."""
        return Scores({q: self.runs[q] for q in problems}, new_rows, known)

    def loss(self, method: str) -> Estimate:
        return average(self._column(method, int(self.new_rows)))

    def ratio(self, method: str, rival: str) -> Estimate:
        """One mean loss over another: the geometric mean over the problems."""
        # Problem by problem, since they may have different numbers of replications.
        singles = [replace(self, runs={q: run}) for q, run in self.runs.items()]
        first, *rest = (s.loss(method)[0] / s.loss(rival)[0] for s in singles)
        return math.prod(rest, start=first) ** (1 / len(singles))

    def level(self, method: str) -> Estimate:
        """The mean estimate over the mean error, averaged over the problems."""
        chance = np.stack([run["chance"] for run in self.runs.values()], axis=1)
        estimate = average(self._column(method, 2) - chance)
        return (estimate / (1 + self.loss(method))).mean()

    def rmse(self, method: str) -> Estimate:
        """The estimate's RMSE over the mean error, averaged over the problems."""
        miss = self._column(method, 2) - 1 - self._column(method, int(self.new_rows))
        return (average(miss**2) ** 0.5 / (1 + self.loss(method))).mean()

    def _column(self, method: str, column: int) -> Array:
        row = 0 if self.known else 1
        return np.stack([run[method][:, row, column] for run in self.runs.values()], 1)


@cache
def _real_design(name: str) -> Array:
    X = expression_matrix() if name == "genes" else diabetes_quadratic()[0].to_numpy()
    return (X - X.mean(axis=0)) / X.std(axis=0)
