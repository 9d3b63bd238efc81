"""The true error and degrees of freedom of a search, measured with the mean known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aftersearch.fits.inputs.data import Data
from aftersearch.fits.refit import Refitter
from aftersearch.fits.searches import Selector, bind_each
from aftersearch.fits.types import Array
from aftersearch.selectors import lasso
from aftersearch.simulation.estimates import Estimate, average
from aftersearch.simulation.runner import replicate, stream
from aftersearch.studies.tian.settings import Setting, sparse_setting

# Responses in one replication of the truth, over which a covariance is taken.
BATCH = 10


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
