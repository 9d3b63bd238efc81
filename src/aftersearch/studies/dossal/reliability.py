"""How far SURE is from the loss: the experiments of chapter 9.

They follow Section 4 of Dossal et al. (2013). Sums of squares are in units of sigma^2.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from aftersearch.fits.inputs.checks import check_choice
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.types import Array
from aftersearch.risk.noise import Noise, noise_variance
from aftersearch.risk.sure import sure_from_fits, sure_from_path
from aftersearch.simulation.estimates import Estimate, as_estimate, average
from aftersearch.simulation.runner import replicate, stream
from aftersearch.studies.dossal.settings import NOISES
from aftersearch.studies.dossal.solutions import optimality_gap

# Slopes for a response, with a row for each penalty.
Solver = Callable[[Array, Array], Array]

# A rough control variate is nearly as good as the best, so its pilot run is short.
DATA_SETS_PER_PILOT_PAIR, FEWEST_PILOT_PAIRS, MOST_PILOT_PAIRS = 40, 2, 20


@dataclass(frozen=True, repr=False, eq=False)
class Study:
    """One problem's results, with a row for each data set and a column each penalty.

    ``control`` is ``a (|e|^2 - n) + b'e`` for the standardized noise ``e``. It has mean
    zero and mean square ``control_square`` whatever is true of SURE.
    """

    n: int
    penalties: Array  # over sigma
    bound: float  # the right side of the paper's equation 48
    control_square: Array
    control: Array
    sure: Array
    loss: Array
    df: Array
    reliability: Array
    low: Array
    high: Array
    floored: Array
    gap: Array

    @property
    def risk(self) -> Estimate:
        return average(self.loss)

    @property
    def mean_sure(self) -> Estimate:
        return average(self.sure)

    @property
    def sharp_sure(self) -> Estimate:
        """The mean of SURE, less the Monte Carlo error that the control shows."""
        return average(self.sure - self.control)

    @property
    def measured(self) -> Estimate:
        """The paper's ``R_T``, its equation 17."""
        return average((self.sure - self.loss) ** 2) / self.n**2

    @property
    def sharp(self) -> Estimate:
        """``R_T``, less the Monte Carlo error that the control shows."""
        seen = average(self.control**2) - self.control_square
        return self.measured - seen / self.n**2

    @property
    def formula(self) -> Estimate:
        """The paper's ``R_T`` hat, its equation 18."""
        return average(self.reliability) / self.n**2

    def covers(self, target: Array) -> np.ndarray:
        """Whether each 95% band holds the target."""
        return (self.low <= target) & (target <= self.high)


def gather(studies: Sequence[Study], name: str) -> Estimate:
    """One attribute of several studies, with a row for each."""
    return as_estimate([getattr(study, name) for study in studies])


def simulate(
    X: Array,
    mu: Array,
    lams: Array,
    sigma: float,
    count: int,
    *,
    seed: int,
    label: str,
    solve: Solver | None = None,
    noise: str = "gaussian",
) -> Study:
    """SURE and the loss on ``count`` data sets. The default solver is exact."""
    n, design = len(mu), LassoDesign(X, intercept=False)
    solver = solve or (lambda y, lams: design.path(y, lams.min()).coef(lams))
    check_choice(noise, "noise", tuple(NOISES))
    draw, kurtosis = NOISES[noise]
    pairs = count // DATA_SETS_PER_PILOT_PAIR
    pairs = min(max(pairs, FEWEST_PILOT_PAIRS), MOST_PILOT_PAIRS)
    half = sigma * draw(stream(seed, f"{label}, pilot"), (pairs, n))
    pilot = np.array([solver(y, lams) for y in mu + np.vstack([half, -half])])
    # SURE - loss is e'g - div g with g = 2 r - e. Put b + a e for g, where b is its
    # mean and a the mean of its Jacobian's diagonal.
    a = 1 - 2 * np.count_nonzero(pilot, axis=2).mean(axis=0) / n
    b = 2 * (mu - pilot.mean(axis=0) @ X.T) / sigma

    def observe(rng: np.random.Generator) -> dict[str, Array]:
        e = draw(rng, n)
        y = mu + sigma * e
        coef = solver(y, lams)
        fits, df = coef @ X.T, np.count_nonzero(coef, axis=1)
        rss = ((y - fits) ** 2).sum(axis=1) / sigma**2
        sure = sure_from_fits(lams / sigma, rss, df, n, Noise(1.0, "given"))
        low, high = sure.band(0.95)
        return {
            "control": a * (e @ e - n) + b @ e,
            "sure": sure.risk,
            "loss": ((mu - fits) ** 2).sum(axis=1) / sigma**2,
            "df": sure.df,
            "reliability": sure.reliability,
            "low": low,
            "high": high,
            "floored": sure.floored,
            "gap": optimality_gap(X, y, coef, lams),
        }

    runs = replicate(observe, count, seed=seed, label=label)
    bound = 6 / n + 4 * float(mu @ mu) / (n * sigma) ** 2
    control_square = (kurtosis - 1) * n * a**2 + (b**2).sum(axis=1)
    return Study(n, lams / sigma, bound, control_square, **runs)


def with_assumed_sigma(
    X: Array, mu: Array, sigma: float, factors: Array, rng: np.random.Generator
) -> dict[str, Array]:
    """SURE on one data set, told each multiple of sigma and lastly its estimate.

    Each result has a row for each of those. Its first column is for the penalty
    ``2 sigma``, and its second for the penalty at which that SURE is least.
    """
    n = len(mu)
    y = mu + sigma * rng.standard_normal(n)
    path = LassoDesign(X, intercept=False).path(y)
    estimate = noise_variance(X, y, intercept=False, rng=rng)
    rows = []
    for sigma2 in [*(factors * sigma) ** 2, estimate]:
        noise = Noise(sigma2, "given")
        both = np.array([2 * sigma, sure_from_path(path, n, noise).best_lam])
        sure = sure_from_path(path, n, noise, both)
        loss = ((mu - path.fitted(both)) ** 2).sum(axis=1)
        rows.append([sure.risk, loss, *sure.band()])
    risk, loss, low, high = np.transpose(rows, (1, 0, 2)) / sigma**2
    covered = (low <= loss) & (loss <= high)
    ratio = np.sqrt(estimate) / sigma
    return {"sure": risk, "loss": loss, "covered": covered, "ratio": ratio}
