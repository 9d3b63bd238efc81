"""The examples, grids and figures of the paper and its online supplement.

What the paper omits comes from the authors' repository, github.com/sentian/RAICc.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from aftersearch.fits.inputs.checks import check_choice, check_count, check_number
from aftersearch.fits.types import Array

# In the order of the paper's figures.
SELECTORS = ("RAICc", "AICc", "RCp", "Cp", "10FCV", "LOOCV", "Sp", "FPE", "GCV", "BIC")
# The names by which the book draws them.
LABELS = tuple("10-fold CV" if name == "10FCV" else name for name in SELECTORS)
REPLICATIONS = 1000
DESIGNS = ("random", "fixed")
SIGNAL_TO_NOISE = {"low": 0.2, "medium": 1.0, "high": 8.5}
CORRELATIONS = (0.0, 0.5, 0.9)
FOLDS = 10
# The general restrictions concern this many leading columns.
HEAD = 6
# A replication holds several n by p matrices, and costs of the order of n^3.
MOST_ROWS = 5000

# The true slopes, and the restrictions in the order of their release.
_GENERAL = [
    (
        (2, 2, 2, 1, 1, 1),
        ("x1 = x4", "x1 = 2*x2", "x1 = x2", "x2 = x3", "x4 = x5", "x5 = x6"),
    ),
    (
        (-2, 2, 2, -1.5, -1.5, 1),
        (
            *("x1 = x2", "x4 = 2*x1", "x4 = -x6", "x5 = -x6", "x1 = -x2"),
            "x3 + x4 + x5 + x6 = 0",
        ),
    ),
    (
        (2, -2, 1, -1, 0.5, -0.5),
        ("x1 = x2", "x1 = -x4", "x2 = -x5", "x1 = -x2", "x3 = -x4", "x5 = -x6"),
    ),
]
_LEADING_SLOPES: dict[str, tuple[float, ...]] = {
    "VS-Ex1": (3.5, 3, 2.5, 2, 1.5, 1),
    "VS-Ex2": (1, 1, 3, 3, 5, 5),
}
_LEADING_SLOPES |= {f"GR-Ex{i + 1}": _GENERAL[i % 3][0] for i in range(6)}
RESTRICTIONS = {f"GR-Ex{i + 1}": _GENERAL[i % 3][1] for i in range(6)}
_TRUE_SIZES = {"VS-Ex1": HEAD, "VS-Ex2": HEAD}
_TRUE_SIZES |= {f"GR-Ex{i + 1}": (2, 4, 3)[i % 3] for i in range(6)}
EXAMPLES = ("VS-Ex1", "VS-Ex2", "VS-Ex3", *RESTRICTIONS)
# These compare all subsets of their restrictions; the others are nested.
ALL_SUBSETS = ("GR-Ex1", "GR-Ex2", "GR-Ex3")


@dataclass(frozen=True)
class Configuration:
    """One simulation. ``simulate`` describes the fields."""

    example: str
    design: str
    n: int
    p: int
    rho: float
    signal: str

    def __post_init__(self) -> None:
        check_choice(self.example, "example", EXAMPLES)
        check_choice(self.design, "design", DESIGNS)
        check_choice(self.signal, "signal", SIGNAL_TO_NOISE)
        check_count(self.n, "n", FOLDS, MOST_ROWS)
        check_count(self.p, "p", HEAD, self.n - 1)
        if check_number(self.rho, "rho") > 0.999:
            raise ValueError(f"rho must be from 0 to 0.999, got {self.rho}.")
        if self.example in ALL_SUBSETS and self.p != HEAD:
            raise ValueError(f"p must be {HEAD} for {self.example}, got {self.p}.")

    @property
    def beta(self) -> Array:
        """The true slopes."""
        if self.example == "VS-Ex3":
            j = np.arange(1, self.p + 1)
            return np.where(j % 2, -1.0, 1.0) * np.exp(-j / 10)
        return np.concatenate([_LEADING_SLOPES[self.example], np.zeros(self.p - HEAD)])

    @property
    def true_size(self) -> int:
        """The free parameters of the smallest candidate that holds the true slopes."""
        return _TRUE_SIZES.get(self.example, self.p)

    @property
    def two_blocks(self) -> bool:
        """Whether the true predictors are independent of the others."""
        return self.example == "VS-Ex2"


def covariance(p: int, rho: float, two_blocks: bool) -> Array:
    """The AR(1) covariance of a row, in one block or cut after the sixth column."""
    j = np.arange(p)
    Sigma: Array = np.power(rho, np.abs(j[:, None] - j), dtype=float)
    if two_blocks:
        Sigma[:HEAD, HEAD:] = Sigma[HEAD:, :HEAD] = 0
    return Sigma


def configurations() -> list[Configuration]:
    """The 1,080 configurations of the online supplement.

    Each has ``simulate``'s arguments as attributes: ``example``, ``design``, ``n``,
    ``p``, ``rho`` and ``signal``.
    """
    small = [(10, HEAD), (40, HEAD)]
    large = [(n, p) for n in (40, 200, 1000) for p in (12, n // 2, n - 1)]
    return [
        Configuration(example, design, n, p, rho, signal)
        for design, example in product(DESIGNS, EXAMPLES)
        for n, p in (small if example in ALL_SUBSETS else large)
        for rho, signal in product(CORRELATIONS, SIGNAL_TO_NOISE)
    ]


def _figures() -> dict[int, list[Configuration]]:
    wide, narrow = [(40, 39), (1000, 999)], [(10, HEAD), (40, HEAD)]
    layouts = [
        (["VS-Ex2", "VS-Ex3"], ["high"], wide),
        (["VS-Ex2", "VS-Ex3"], ["low"], wide),
        (["GR-Ex1"], ["high", "low"], narrow),
        (["GR-Ex4"], ["high", "low"], wide),
    ]
    return {
        number: [
            Configuration(example, design, n, p, 0.5, signal)
            for example, signal, (n, p) in product(*layout)
        ]
        for number, (design, layout) in enumerate(product(DESIGNS, layouts), start=1)
    }


# The four rows of each of Figures 1 to 8.
FIGURES = _figures()


def rows_of(*figures: int, **settings: object) -> list[Configuration]:
    """The rows of these figures that have these settings.

    >>> [row.example for row in rows_of(1, 4, n=40, signal="high")]
    ['VS-Ex2', 'VS-Ex3', 'GR-Ex4']
    """
    rows = (row for number in figures for row in FIGURES[number])
    return [row for row in rows if settings.items() <= vars(row).items()]
