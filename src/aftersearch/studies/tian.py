"""The simulation settings of X. Tian (2020), shared by chapters 2 and 3.

The paper does not state the scale of the columns. They are centred and of unit length
here, so that a coefficient is about its own signal-to-noise ratio.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from aftersearch.fits.inputs.data import Data
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.least_squares import centre, column_norms
from aftersearch.fits.refit import Refitter
from aftersearch.fits.searches import Selector, bind_each
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.cross_validation import LASSO_OLS, cross_validate, total_loss
from aftersearch.risk.folds import each_fold
from aftersearch.selectors import lasso
from aftersearch.simulation.checkpoints import Results
from aftersearch.simulation.designs import equicorrelated
from aftersearch.simulation.estimates import Estimate, average
from aftersearch.simulation.runner import Experiment, replicate, stream

# Enough for a relative error of 0.5% in the level of the noise.
NOISE_LEVEL_DRAWS = 2000
# Responses in one replication of the truth, over which a covariance is taken.
BATCH = 10
# Laws of the noise, each with mean zero and variance one.
NOISES: dict[str, Callable[[np.random.Generator, tuple[int, ...]], Array]] = {
    "normal": lambda rng, shape: rng.standard_normal(shape),
    "uniform": lambda rng, shape: np.sqrt(3) * rng.uniform(-1, 1, shape),
    "signs": lambda rng, shape: rng.choice([-1.0, 1.0], shape),
}


@dataclass(frozen=True, eq=False)
class Setting:
    """A fixed design and the true mean on it. No model has an intercept."""

    X: Array
    beta: Array
    sigma: float = 1.0
    law: str = "normal"
    # A part of the mean that is not linear in X.
    offset: Array | float = 0.0

    @property
    def mu(self) -> Array:
        """The true mean."""
        return self.X @ self.beta + self.offset

    def noise(self, rng: np.random.Generator, *count: int) -> Array:
        """A draw of the noise, or ``count`` draws as rows."""
        return self.sigma * NOISES[self.law](rng, (*count, len(self.X)))

    def response(self, rng: np.random.Generator) -> Array:
        """A draw of y."""
        return self.mu + self.noise(rng)

    def luck(self, y: Array) -> float:
        """The share by which the noise in ``y`` is larger than its expected square."""
        return float(np.mean((y - self.mu) ** 2) / self.sigma**2 - 1)

    def noise_level(self, rng: np.random.Generator) -> float:
        """``E max |X' noise|``: near this penalty, pure noise enters the lasso."""
        noise = self.noise(rng, NOISE_LEVEL_DRAWS)
        return float(np.abs(noise @ self.X).max(axis=1).mean())


def sparse_setting(
    n: int, p: int, s: int, rho: float, snr: float, rng: np.random.Generator
) -> tuple[Setting, Array]:
    """The setting of Section 5.1.1, and n new rows from the same population."""
    old, new = np.split(equicorrelated(2 * n, p, rho, rng), 2)
    centred, means = centre(old)
    norms = column_norms(centred)
    beta = np.where(np.arange(p) < s, float(snr), 0.0)
    return Setting(centred / norms, beta), (new - means) / norms


@dataclass(frozen=True)
class Truth:
    """What a simulation knows about each of several searches."""

    error: Estimate
    df: Estimate
    # The standard deviation of |y_new - fit|^2, whose mean is ``error``.
    spread: Array
    sigma: float
    # The variance of |fit - mu|^2, which Assumption 3.3 bounds.
    loss_variance: Estimate

    def bias(self, estimates: Array, training: Array) -> Estimate:
        """The bias of estimates of ``error``, given each data set's training error.

        By the covariance identity it is the bias of the optimism that they imply, which
        has far less Monte Carlo error than the estimates themselves.
        """
        return average(estimates - training) - 2 * self.sigma**2 * self.df

    def mean(self, runs: Mapping[str, Array], name: str) -> Estimate:
        """The mean of the estimates ``runs[name]``, as precisely as their bias.

        ``runs`` holds "training" too. If it holds "luck", which has mean zero, that
        cancels some of the noise of an estimated variance, as a control variate.
        """
        count = len(runs[name])
        estimates, training = (runs[k].reshape(count, -1) for k in (name, "training"))
        luck = np.outer(runs.get("luck", np.zeros(count)), self.df.value)
        return self.error + self.bias(estimates - 2 * self.sigma**2 * luck, training)


def measure_truth(
    setting: Setting,
    searches: Sequence[Selector],
    responses: int,
    seed: int,
    label: str,
) -> Truth:
    """Run each search on about ``responses`` data sets, with the true mean known."""
    X, mu, sigma = setting.X, setting.mu, setting.sigma
    fit, bound = Refitter(X, False), list(bind_each(searches, Data(X, mu), False))

    def batch(rng: np.random.Generator) -> dict[str, Array]:
        noise = setting.noise(rng, BATCH)
        fits = np.array([[fit(run(y), y)[0] for y in mu + noise] for run in bound])
        loss = ((fits - mu) ** 2).sum(axis=2)
        # A sample covariance: centring on mu would add the noise of a poor fit's bias.
        centred = fits - fits.mean(axis=1, keepdims=True)
        df = (centred * noise).sum(axis=2) / sigma**2 * BATCH / (BATCH - 1)
        return {"loss": loss.mean(1), "squared": (loss**2).mean(1), "df": df.mean(1)}

    runs = replicate(
        batch, max(2, responses // BATCH), seed=seed, label=f"truth {label}"
    )
    loss, n = average(runs["loss"]), len(X)
    variance = average(runs["squared"]) - loss**2
    spread = np.sqrt(variance.value + 4 * sigma**2 * loss.value + 2 * n * sigma**4)
    return Truth(loss + n * sigma**2, average(runs["df"]), spread, sigma, variance)


@dataclass(frozen=True, eq=False)
class Panel:
    """A setting of Section 5.1.1, with the relaxed lasso at each of some penalties."""

    title: str
    setting: Setting
    X_new: Array
    lams: Array
    truth: Truth

    @property
    def searches(self) -> list[Selector]:
        """The lasso at each penalty."""
        return [lasso(lam) for lam in self.lams]

    @property
    def select(self) -> Selector:
        """The lasso at the first penalty."""
        return lasso(self.lams[0])

    def draw(self, rng: np.random.Generator) -> tuple[Array, Array]:
        """A data set: the fixed X, and a new y."""
        return self.setting.X, self.setting.response(rng)


def make_panel(
    n: int,
    p: int,
    s: int,
    kappas: Sequence[float],
    *,
    rho: float,
    snr: float,
    responses: int,
    seed: int,
) -> Panel:
    """Draw the design of this shape, and measure the truth on ``responses`` of it."""
    title, rng = f"p = {p}, s = {s}", stream(seed, f"design {p} {s}")
    setting, X_new = sparse_setting(n, p, s, rho, snr, rng)
    lams = np.multiply(kappas, setting.noise_level(rng))
    truth = measure_truth(setting, [lasso(lam) for lam in lams], responses, seed, title)
    return Panel(title, setting, X_new, lams, truth)


def repeater(seed: int) -> Callable[..., Results]:
    """``repeat(experiment, count, **given)``: replicate ``experiment(rng, **given)``.

    The experiment's name and arguments label the study, so each has its own streams.
    """

    def repeat(experiment: Experiment, count: int, **given: Any) -> Results:
        words = [v.title if isinstance(v, Panel) else str(v) for v in given.values()]
        label = ", ".join([experiment.__name__, *words])
        return replicate(partial(experiment, **given), count, seed=seed, label=label)

    return repeat


class Recorder:
    """A search that remembers each response that it saw, and the columns it chose."""

    def __init__(self, search: Callable[[Array, Array], Positions]) -> None:
        self.search = search
        self.runs: list[tuple[Array, Positions]] = []

    def __call__(self, X: Array, y: Array) -> Positions:
        self.runs.append((y, self.search(X, y)))
        return self.runs[-1][1]


def refit(X: Array, columns: Positions, y: Array) -> Array:
    """``H y``: the fitted values of least squares on these columns."""
    return Refitter(X, False)(np.asarray(columns, dtype=np.intp), y)[0]


def leave_one_out(X: Array, y: Array, lams: Array) -> Array:
    """``cv_error`` with ``folds=None`` at many penalties, from a path for each row."""
    n = len(y)
    return cross_validate(X, y, lams * n / (n - 1), np.arange(n), False, [LASSO_OLS])[0]


def steady_leave_one_out(
    setting: Setting, lams: Array, rng: np.random.Generator
) -> Array:
    """A draw with the mean of ``leave_one_out``, and a fraction of its variance.

    Each row is predicted from a response of its own, so the misses are independent.
    It is scored against its true mean, since its own noise adds sigma^2 on average.
    """
    X, n = setting.X, len(setting.X)

    def rule(train: Positions, test: Positions) -> Array:
        y = setting.response(rng)
        path = LassoDesign(X[train], False).path(y[train], lams.min())
        return LASSO_OLS(path, X[test], lams)

    return total_loss(rule, setting.mu, each_fold(np.arange(n))) + n * setting.sigma**2
