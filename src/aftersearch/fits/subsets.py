"""Best subset and forward stepwise selection: one least-squares model of each size."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_count
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.least_squares import RANK_TOLERANCE, Basis, centre, column_norms
from aftersearch.fits.solvers.branch_and_bound import forward, search
from aftersearch.fits.types import Array, Positions

# Bounds prune well up to this many candidates, given at least as many rows.
MOST_CANDIDATES = 40
# Otherwise every subset may have to be tried.
MOST_SUBSETS = 10**8
# A search that nothing prunes is stopped after this many operations, under a minute.
MOST_OPERATIONS = 4e10


@dataclass(frozen=True, repr=False, eq=False)
class Subsets:
    """A model of each size. Sizes count the columns in ``keep``, not the intercept.

    Attributes
    ----------
    subsets : tuple of ndarray
        ``subsets[k]`` has the sorted positions of k columns. It is None for sizes
        smaller than ``keep``.
    rss : ndarray
        The residual sum of squares of each; infinite for sizes smaller than ``keep``.
    """

    subsets: tuple[Positions | None, ...]
    rss: Array

    def __repr__(self) -> str:
        rows = [
            f"{k:4} {self.rss[k]:12.6g}  {subset.tolist()}"
            for k, subset in enumerate(self.subsets)
            if subset is not None
        ]
        return "\n".join([f"{'size':4} {'rss':>12}  columns", *rows])


class SubsetDesign:
    """A validated ``X``, factorized once for many ``exact`` or stepwise searches."""

    def __init__(self, X: Array, intercept: bool, keep: Positions, exact: bool) -> None:
        self.always, self.exact = Basis(X, intercept, keep), exact
        self.keep, self.shape = keep, X.shape
        self.free = np.delete(np.arange(X.shape[1]), self.keep)
        candidates = X[:, self.free]
        norms = column_norms(centre(candidates, intercept)[0])
        self.columns = self.always.remove(candidates)[0] / np.where(norms > 0, norms, 1)
        # A tall design is replaced by its triangular factor.
        self.basis = None
        if len(X) > len(self.free):
            self.basis, self.columns = np.linalg.qr(self.columns)

    def check_size(self, size: int | None, name: str) -> int:
        """A user's size, or else the largest, if the search can reach it."""
        (n, p), kept = self.shape, len(self.keep)
        if size is None:
            size = min(p, kept + n - self.always.hat.df)
        elif check_count(size, name, 0, p) < kept:
            raise ValueError(
                f"{name} counts the columns in keep, so it must be from {kept} to {p}; "
                f"got {size}."
            )
        if self.exact:
            _check_searchable(n, p - kept, size - kept)
        return int(size)

    def run(self, y: Array, max_size: int) -> Subsets:
        """A model of each size up to ``max_size``."""
        kept, free = self.keep.tolist(), self.free.tolist()
        factor, scale = self._factor(y)
        steps = max_size - len(kept)
        subsets, lengths = (_best if self.exact else _stepwise)(factor, steps)
        # Past the rank, where no column helps, each model extends the one before.
        for k in range(1, steps + 1):
            if k >= len(subsets) or lengths[k] > lengths[k - 1]:
                spare = min(set(range(k)) - set(subsets[k - 1]))
                subsets[k : k + 1] = [[*subsets[k - 1], spare]]
                lengths[k : k + 1] = [lengths[k - 1]]
        listed = (sorted(kept + [free[j] for j in subset]) for subset in subsets)
        models = [np.array(model, dtype=np.intp) for model in listed]
        rss = [np.inf] * len(kept) + [(scale * length) ** 2 for length in lengths]
        return Subsets((*[None] * len(kept), *models), np.array(rss))

    def _factor(self, y: Array) -> tuple[Array, float]:
        """The candidates beside the response scaled to unit length, and that scale."""
        response = self.always.remove(y)[0]
        scale = float(column_norms(response))
        response /= scale or 1.0
        rows, m = self.columns.shape
        factor = np.zeros((rows + (self.basis is not None), m + 1))
        factor[:rows, :m] = self.columns
        if self.basis is None:
            factor[:, m] = response
        else:
            factor[:rows, m] = inside = response @ self.basis
            factor[rows, m] = column_norms(response - self.basis @ inside)
        return factor, scale


def _best(factor: Array, steps: int) -> tuple[list[list[int]], list[float]]:
    """The best candidates of each number, and the lengths of their residuals."""
    if steps == 0:
        return [[]], [1.0]
    depth = min(steps, len(factor))
    lengths, found, finished = search(factor, depth, RANK_TOLERANCE, MOST_OPERATIONS)
    if not finished:
        raise ValueError(
            "best_subsets gave up: so many subsets fit almost equally well that the "
            "search cannot rule them out. Lower max_size, or use forward_stepwise."
        )
    return [found[k, :k].tolist() for k in range(depth + 1)], lengths.tolist()


def _stepwise(factor: Array, steps: int) -> tuple[list[list[int]], list[float]]:
    m = factor.shape[1] - 1
    order = np.arange(m)
    taken = forward(factor, order, len(factor), m, steps, RANK_TOLERANCE)
    lengths = [*np.hypot.accumulate(np.abs(factor[::-1, m]))[::-1].tolist(), 0.0]
    return [order[:k].tolist() for k in range(taken + 1)], lengths[: taken + 1]


def best_subsets(
    X: ArrayLike,
    y: ArrayLike,
    *,
    max_size: int | None = None,
    keep: Any = (),
    intercept: bool = True,
) -> Subsets:
    """Find the subset of columns with the least residual sum of squares, for each size.

    The search is exact, by branch and bound. It takes up to 40 candidate columns if
    there are at least as many rows. Otherwise ``max_size`` must leave at most 100
    million subsets. If nearly all subsets tie, it gives up within about a minute.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array of shape (n,)
    max_size : int, optional
        The largest size. The default is p, or as many columns as the rows can fit.
    keep : list of names or positions
        Columns that every model includes.
    intercept : bool

    Returns
    -------
    Subsets
        ``subsets[k]`` and ``rss[k]`` for k columns, those in ``keep`` included.

    Examples
    --------
    >>> import aftersearch as af
    >>> X = [[1, 0, 1], [0, 1, 1], [0, 0, 1], [0, 0, 0]]
    >>> af.best_subsets(X, [3, 3, 0, 1], max_size=2, intercept=False)
    size          rss  columns
       0           19  []
       1            7  [2]
       2            1  [0, 1]
    """
    data = Data(X, y)
    design = SubsetDesign(data.X, intercept, data.columns.kept(keep), exact=True)
    return design.run(data.y, design.check_size(max_size, "max_size"))


def forward_stepwise(
    X: ArrayLike,
    y: ArrayLike,
    *,
    max_size: int | None = None,
    keep: Any = (),
    intercept: bool = True,
) -> Subsets:
    """Add, one at a time, the column that lowers the residual sum of squares most.

    The arguments and result are those of ``best_subsets``, with no limit on the size.

    Examples
    --------
    >>> import aftersearch as af
    >>> X = [[1, 0, 1], [0, 1, 1], [0, 0, 1], [0, 0, 0]]
    >>> af.forward_stepwise(X, [3, 2, 0, 1], intercept=False).subsets[2]
    array([0, 1])
    """
    data = Data(X, y)
    design = SubsetDesign(data.X, intercept, data.columns.kept(keep), exact=False)
    return design.run(data.y, design.check_size(max_size, "max_size"))


def _check_searchable(n: int, candidates: int, steps: int) -> None:
    """Refuse an exact search that is past the stated limit."""
    if candidates <= min(MOST_CANDIDATES, n):
        return
    count = 0
    for size in range(1, steps + 1):
        count += math.comb(candidates, size)
        if count > MOST_SUBSETS:
            raise ValueError(
                f"Too many subsets: an exact search takes up to {MOST_CANDIDATES} "
                f"columns, and no more columns than rows, but X has {candidates} to "
                f"choose from and {n} rows. Choose at most {size - 1} of them "
                "(max_size), or use forward_stepwise."
            )
