"""R's default random numbers, without R, for rerunning published simulations.

``RStream(seed)`` is in the state that ``set.seed(seed)`` leaves in R 3.6 or later: the
Mersenne Twister, normals by inversion, and sampling by rejection.
"""

import random

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from aftersearch.fits.inputs.checks import check_count
from aftersearch.fits.types import Array

# R fills the state from the generator s -> 69069 s + 1 (mod 2^32), after 51 steps. So
# each word is a s + b for the seed s, and unsigned arithmetic takes the remainder.
_POWERS = np.cumprod(np.r_[1, np.full(51 + 624, 69069)].astype(np.uint32), dtype="u4")
_SLOPES, _OFFSETS = _POWERS[52:], np.cumsum(_POWERS, dtype="u4")[51:-1]


class RStream:
    """The numbers that R draws after ``set.seed(seed)``.

    >>> RStream(1).normal(3).round(7)
    array([-0.6264538,  0.1836433, -0.8356286])
    """

    def __init__(self, seed: int) -> None:
        start = np.uint32(check_count(seed, "seed", 0, 2**31 - 1))
        # Python's generator is the same twister, and far quicker to seed than NumPy's.
        self._twister = random.Random(0)
        self._twister.setstate((3, (*(_SLOPES * start + _OFFSETS).tolist(), 624), None))

    def uniform(self, size: int) -> Array:
        """``runif(size)``."""
        words = np.frombuffer(self._twister.randbytes(4 * size), dtype="<u4")
        # R never returns zero.
        return np.maximum(words * 2.0**-32, 0.5 / (2**32 - 1))

    def normal(self, size: int) -> Array:
        """``rnorm(size)``. Each takes two uniforms, to reach far into the tails."""
        coarse, fine = self.uniform(2 * size).reshape(size, 2).T
        return ndtri((np.floor(2**27 * coarse) + fine) / 2**27)

    def permutation(self, items: ArrayLike) -> np.ndarray:
        """``sample(items)``, for at most 32,768 items."""
        left = np.asarray(items).tolist()
        check_count(len(left), "The number of items", 0, 2**15)
        drawn = []
        while left:
            # Each item takes at least one uniform, so none of these is left over.
            for bits in (65536 * self.uniform(len(left))).astype(int).tolist():
                place = bits & ((1 << (len(left) - 1).bit_length()) - 1)
                if place < len(left):
                    drawn.append(left[place])
                    left[place] = left[-1]
                    left.pop()
        return np.array(drawn)
