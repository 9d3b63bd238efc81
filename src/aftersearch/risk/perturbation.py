"""The noise that the randomized estimates add to a response."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from aftersearch.fits.inputs.checks import check_count, check_number
from aftersearch.fits.types import Array
from aftersearch.risk.covariance import Covariance


def summarize(result: Any) -> str:
    """The repr of an estimate that was made from perturbed responses."""
    return (
        f"{type(result).__name__}(error={result.error:.4g}, mc_se={result.mc_se:.2g}, "
        f"df={result.df:.3g}, sigma2={result.sigma2:.4g} ({result.sigma2_method}))"
    )


@dataclass(frozen=True)
class Perturbation:
    """Draws of ``N(0, alpha Sigma)``, the same on every pass."""

    n: int
    alpha: float
    count: int
    paired: bool
    seed: np.random.SeedSequence

    def draws(self, noise: Covariance) -> Iterator[Array]:
        """The draws. If paired, each one is followed by its negative."""
        rng = np.random.default_rng(self.seed)
        scale = math.sqrt(self.alpha * noise.sigma2)
        for _ in range(self.count // 2 if self.paired else self.count):
            omega = scale * noise.colour(rng.standard_normal(self.n))
            yield omega
            if self.paired:
                yield -omega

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


def perturb(
    n: int, alpha: float | None, draws: int, paired: bool, rng: np.random.Generator
) -> Perturbation:
    """Check a user's ``alpha`` and ``draws``."""
    alpha = n**-0.25 if alpha is None else check_number(alpha, "alpha", positive=True)
    draws = check_count(draws, "draws", 2 if paired else 1)
    if paired and draws % 2:
        raise ValueError(f"draws must be even, since they come in pairs; got {draws}.")
    seed = np.random.SeedSequence(int(rng.integers(2**63)))
    return Perturbation(n, alpha, draws, paired, seed)
