"""The rate at which a path adds variables, per unit of ``log(lam)``.

This is the estimate of ``-lam d/dlam E dim`` in Section 3 of Mikkelsen and Hansen: make
the dimension monotone, and smooth its jumps with an adaptive Gaussian kernel. The paper
gives no bandwidth, so we use Silverman's rule and Abramson's adaptation. Chapter 6
derives it, and shows its bias.
"""

from dataclasses import dataclass

import numpy as np

from aftersearch.fits.types import Array, Positions

# The least spread of the log thresholds that Silverman's rule is given. Without one, a
# single jump or a tie would get no width and an infinite rate. Noise alone spreads them
# four times as much, so it matters only for tight clusters.
LEAST_SPREAD = 0.25
# A kernel is below 1e-130 of its peak this many widths away; exp is slow further out.
REACH = 25.0
# Kernels are evaluated in blocks of this many numbers, which fit in the cache.
BLOCK = 2**15


@dataclass(frozen=True, eq=False)
class JumpRate:
    """A smoothed set of jumps. Call it with penalties."""

    places: Array  # log(lam) of each jump, repeated as often as its size
    widths: Array
    bandwidth: float  # the geometric mean of the widths

    def __call__(self, lams: Array) -> Array:
        rate, positive = np.zeros(len(lams)), lams > 0
        rate[positive] = kernel_sum(np.log(lams[positive]), self.places, self.widths)
        return rate


def envelope_jumps(knots: Array, dims: Positions) -> Array:
    """The penalties at which the lower envelope of the dimension grows by one.

    The dimension is ``dims[0]`` above ``knots[0]``, and ``dims[i + 1]`` just below
    ``knots[i]``. The envelope is its least value at any smaller penalty, so a variable
    that enters is not counted if the model shrinks again later.
    """
    envelope = np.minimum.accumulate(dims[::-1])[::-1]
    return knots.repeat(envelope[1:] - envelope[:-1])


def smooth_jumps(
    jumps: Array, bandwidth: float | None = None, power: float = 1.0
) -> JumpRate:
    """Give each jump a kernel, wider where jumps are scarce.

    The search's threshold on ``y`` is proportional to ``lam ** power``.
    """
    places = np.log(jumps)
    if bandwidth is None:
        bandwidth = silverman(places, LEAST_SPREAD / power)
    if not len(places):
        return JumpRate(places, places, bandwidth)
    pilot = np.log(kernel_sum(places, places, np.full(len(places), bandwidth)))
    return JumpRate(places, bandwidth * np.exp((pilot.mean() - pilot) / 2), bandwidth)


def silverman(places: Array, least_spread: float) -> float:
    """Silverman's rule of thumb, ``0.9 min(sd, IQR / 1.34) M ** -0.2``."""
    count = len(places)
    if count < 2:
        return 0.9 * least_spread
    # np.quantile and np.std would take as long as the rest of the smoother.
    low, high = np.interp([0.25, 0.75], np.arange(count) / (count - 1), np.sort(places))
    centred = places - places.sum() / count
    spread = min(np.sqrt(centred.dot(centred) / (count - 1)), (high - low) / 1.34)
    return float(0.9 * max(spread, least_spread) * count**-0.2)


def kernel_sum(points: Array, places: Array, widths: Array) -> Array:
    """At each point, the sum of normal densities with these means and widths."""
    total = np.zeros(len(points))
    if not len(places):
        return total
    step = max(1, BLOCK // len(places))
    heights, scales = 1 / (np.sqrt(2 * np.pi) * widths), -0.5 / widths**2
    for start in range(0, len(points), step):
        z = points[start : start + step, None] - places
        z *= z
        z *= scales
        np.maximum(z, -0.5 * REACH**2, out=z)
        # Unlike BLAS, einsum rounds a row the same way whatever the other rows are.
        total[start : start + step] = np.einsum("ij,j->i", np.exp(z, out=z), heights)
    return total
