"""The exact lasso path, with the least-squares refit on each of its models.

The objective is ``0.5 |y - X beta|^2 + lam |beta|_1``. Its solution is piecewise linear
in ``lam``; chapter 8 derives this from the optimality conditions.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.compiled import compiled
from aftersearch.fits.inputs.checks import check_floats, check_number, check_penalties
from aftersearch.fits.inputs.columns import Columns
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.least_squares import (
    Basis,
    Leverages,
    column_norms,
    press,
    project,
)
from aftersearch.fits.solvers.batches import follow_in_batches
from aftersearch.fits.solvers.tracing import Trace, follow_by_qr
from aftersearch.fits.types import Array, Positions

# Screening pays only on wide designs, where it leaves most columns out.
WIDE, FEWEST_WATCHED, WATCHED_SHARE = 640, 256, 12
# A path takes about n p min(n, p) operations. From this many on, the QR solver mostly
# waits for memory, and batches are quicker if the path has knots enough to fill one.
WORK_FOR_BATCHES = 1.5e8
KNOTS_IN_A_BATCH = 80
# Limits the memory of ``alo``, which holds a row of slopes and of residuals for each.
PENALTIES_AT_ONCE = 128


class Kept(NamedTuple):
    """The kept columns, and the slopes on them of every column and of the response."""

    basis: Basis
    of_X: Array
    of_y: Array


@dataclass(frozen=True, repr=False, eq=False)
class LassoPath:
    """A lasso path. Each method takes one penalty, or a list and returns a row each.

    Attributes
    ----------
    knots : ndarray
        The penalties at which the model changes, largest first, and then ``lam_min``.
        Above ``knots[0]`` the model has only the intercept and any kept columns.
    """

    knots: Array
    # Segment i runs from knots[i - 1] down to knots[i]; segment 0 is the empty model.
    # Its columns and coefficients are rows _starts[i]:_starts[i + 1] of _terms.
    _starts: Positions
    _terms: Array
    _ols_rss: Array
    _pull: Array
    _X: Array  # what the intercept and the kept columns leave of X
    _y: Array
    _x_means: Array
    _y_mean: float
    _intercept: bool
    _kept: Kept | None = None
    _columns: Columns | None = None

    def __repr__(self) -> str:
        n, p = self._X.shape
        return (
            f"LassoPath({n} x {p}, {len(self.knots)} knots, "
            f"lam from {self.knots[0]:.4g} to {self.knots[-1]:.4g})"
        )

    def coef(self, lam: ArrayLike) -> Array:
        """The lasso's slopes. Their nonzero columns are linearly independent."""
        return self._slopes(lam, refit=False)

    def ols_coef(self, lam: ArrayLike) -> Array:
        """The slopes of least squares on the columns that the lasso uses."""
        return self._slopes(lam, refit=True)

    def fitted(self, lam: ArrayLike) -> Array:
        """The lasso's fitted values."""
        return self._fitted(self.coef(lam))

    def ols_fitted(self, lam: ArrayLike) -> Array:
        """The refit's fitted values."""
        return self._fitted(self.ols_coef(lam))

    def predict(self, X_new: ArrayLike, lam: ArrayLike) -> Array:
        """The lasso's predictions at new rows, with columns matched by name."""
        return self._fitted(self.coef(lam), X_new)

    def ols_predict(self, X_new: ArrayLike, lam: ArrayLike) -> Array:
        """The refit's predictions at new rows, with columns matched by name."""
        return self._fitted(self.ols_coef(lam), X_new)

    def intercept(self, lam: ArrayLike) -> Array:
        """The intercept that goes with ``coef``."""
        return self._y_mean - self.coef(lam) @ self._x_means

    def ols_intercept(self, lam: ArrayLike) -> Array:
        """The intercept that goes with ``ols_coef``."""
        return self._y_mean - self.ols_coef(lam) @ self._x_means

    def df(self, lam: ArrayLike) -> Positions:
        """The rank of the model: its columns, kept ones too, and the intercept."""
        lams, at = self._locate(lam)
        always = self._kept.basis.hat.df if self._kept else self._intercept
        size = self._starts[at + 1] - self._starts[at]
        return size - self._leaving(lams, at) + always

    def rss(self, lam: ArrayLike) -> Array:
        """The lasso's residual sum of squares."""
        lams, at = self._locate(lam)
        shrinkage = np.minimum(lams, self.knots[0]) * self._pull[at]
        return self._ols_rss[at] + shrinkage**2

    def ols_rss(self, lam: ArrayLike) -> Array:
        """The refit's residual sum of squares."""
        lams, at = self._locate(lam)
        rss = np.array(self._ols_rss[at])
        for i in self._leaving(lams, at).ravel().nonzero()[0]:
            rss.flat[i] = np.sum((self._y - self.ols_fitted(lams.flat[i])) ** 2)
        return rss[()]

    def gcv(self, lam: ArrayLike) -> Array:
        """Generalized cross-validation, ``n RSS / (n - df)^2``.

        It estimates the lasso's mean squared error at a new row, drawn like those of
        X, and needs no noise variance. It treats all rows as equally influential, and
        is infinite where the model has as many degrees of freedom as rows. Its
        minimum over the penalties is optimistic. It does not hold for the refit.
        """
        n = len(self._y)
        spare = n - self.df(lam)
        gcv = n * self.rss(lam) / np.maximum(spare, 1) ** 2
        return np.where(spare > 0, gcv, np.inf)[()]

    def alo(self, lam: ArrayLike) -> Array:
        """Approximate leave-one-out, the mean of ``(residual / (1 - leverage))^2``.

        It estimates what ``gcv`` does, with each row's own leverage on the model's
        columns. It equals leave-one-out at the same ``lam`` if no row's removal would
        change those columns or their signs. It is infinite if some row has leverage
        one, since the other rows then do not determine the model.
        """
        lams, _ = self._locate(lam)
        alo, n = np.empty(lams.size), len(self._y)
        basis = self._kept.basis if self._kept else Basis(self._X, self._intercept)
        leverages = Leverages(self._X, basis.hat, int(self.df(lams).max()))
        # In the path's order, each model differs little from the one before.
        order = np.argsort(-lams, axis=None)
        for block in np.array_split(order, 1 + lams.size // PENALTIES_AT_ONCE):
            slopes = self.coef(lams.flat[block])
            leverage = np.array([leverages.of(used) for used in slopes != 0])
            alo[block] = press((self._y - self._fitted(slopes)).T, leverage.T) / n
        return alo.reshape(lams.shape)[()]

    def support(self, lam: float) -> Positions:
        """The sorted positions of the columns in use at one penalty, kept ones too."""
        i = int(self._locate(check_number(lam, "lam"))[1])
        return self._support(i, at_end=lam == self.knots[i])

    def _support(self, i: int, at_end: bool) -> Positions:
        places, _, bottom, _ = self._terms[self._starts[i] : self._starts[i + 1]].T
        columns = (places[bottom != 0] if at_end else places).astype(np.intp)
        if self._kept:
            columns = np.append(columns, self._kept.basis.keep)
        return np.sort(columns)

    def _locate(self, lam: ArrayLike) -> tuple[Array, Positions]:
        """Checked penalties and their segments. A knot ends the segment above it."""
        lams = check_floats(lam, "lam")
        at = np.empty(lams.shape, np.intp)
        if lams.ndim > 1 or not _find(self.knots, lams.flatten(), at.reshape(-1)):
            least = check_penalties(lams, "lam").min()  # names any other fault
            raise ValueError(
                f"lam={least:g} is below the end of this path; "
                f"compute it with lam_min smaller than {self.knots[-1]:g}."
            )
        return lams, at

    def _leaving(self, lams: Array, at: Positions) -> Positions:
        """How many of the segment's slopes are zero, which happens only at its end."""
        return self._zeros_at_ends[at] * (lams == self.knots[at])

    @cached_property
    def _zeros_at_ends(self) -> Positions:
        before = (self._terms[:, 2] == 0).nonzero()[0].searchsorted(self._starts)
        return before[1:] - before[:-1]

    def _slopes(self, lam: ArrayLike, refit: bool) -> Array:
        lams, at = self._locate(lam)
        values, at = lams.flatten(), at.flatten()
        slopes = np.zeros((len(at), self._X.shape[1]))
        leaves = _fill(slopes, values, at, self.knots, self._starts, self._terms, refit)
        # At a knot where a column leaves, the refit is that of the others.
        for row in leaves.nonzero()[0] if refit else ():
            terms = self._terms[self._starts[at[row]] : self._starts[at[row] + 1]]
            staying = terms[terms[:, 2] != 0, 0].astype(np.intp)
            hat, slopes[row] = project(self._X[:, staying], self._intercept), 0.0
            slopes[row, staying] = hat.coef(self._y)
        if self._kept:
            basis, of_X, of_y = self._kept
            slopes[:, basis.keep] = of_y - slopes @ of_X.T
        return slopes.reshape(*lams.shape, -1)

    def _fitted(self, slopes: Array, X_new: ArrayLike | None = None) -> Array:
        wide = self._X.shape[1] >= WIDE  # then it pays to skip the unused columns
        used = np.atleast_2d(slopes).any(axis=0) if wide else slice(None)
        if X_new is not None:
            rows = (self._columns or Columns(self._X.shape[1])).new_rows(X_new)
            centred = rows[:, used] - self._x_means[used]
            return self._y_mean + slopes[..., used] @ centred.T
        level = self._kept.basis.hat.fitted(self._y) if self._kept else self._y_mean
        return level + slopes[..., used] @ self._X[:, used].T


@compiled
def _find(knots: Array, lams: Array, at: Positions) -> bool:
    """Write each penalty's segment. False if there is none, or one is off the path."""
    for row, lam in enumerate(lams):
        if not knots[-1] <= lam < np.inf:
            return False
        low, high = 0, len(knots) - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (middle + 1, high) if knots[middle] > lam else (low, middle)
        at[row] = low
    return len(lams) > 0


@compiled
def _fill(
    slopes: Array,
    lams: Array,
    at: Positions,
    knots: Array,
    starts: Positions,
    terms: Array,
    refit: bool,
) -> np.ndarray:
    """Write each penalty's slopes or refit, and tell whether a column leaves there."""
    leaves = np.zeros(len(lams), np.bool_)
    for row in range(len(lams)):
        i = at[row]
        share = (lams[row] - knots[i]) / (knots[i - 1] - knots[i])
        for t in range(starts[i], starts[i + 1]):
            between = share * terms[t, 1] + (1 - share) * terms[t, 2]
            slopes[row, np.intp(terms[t, 0])] = terms[t, 3] if refit else between
            leaves[row] |= lams[row] == knots[i] and terms[t, 2] == 0
    return leaves


class LassoDesign:
    """A validated ``X``, less its ``Basis``, for the paths of many responses."""

    def __init__(
        self,
        X: Array,
        intercept: bool,
        keep: Positions | None = None,
        columns: Columns | None = None,
    ) -> None:
        self.basis, self.columns = Basis(X, intercept, keep), columns
        self.X, self.means, self.slopes = self.basis.remove(X)
        self.norms = column_norms(self.X)
        self.intercept = intercept
        most, p = min(X.shape), X.shape[1]
        self.watched = p if p < WIDE else max(FEWEST_WATCHED, p // WATCHED_SHARE)
        large = most >= KNOTS_IN_A_BATCH and most * X.size >= WORK_FOR_BATCHES
        self.batch = KNOTS_IN_A_BATCH if large else 0

    def path(self, y: Array, lam_min: float = 0.0) -> LassoPath:
        response, level, slopes = self.basis.remove(y)
        Xt, trace = self.X.T, Trace(min(self.X.shape), float(lam_min))
        if self.batch:
            rank = len(y) - self.basis.hat.df
            follow_in_batches(trace, Xt, self.norms, response, self.batch, rank)
        if not trace.ended:
            follow_by_qr(trace, Xt, self.norms, response, self.watched)
        segments, terms = trace.tables()
        knots, ends, ols_rss, pull = segments.T.copy()
        starts = np.zeros(len(knots) + 1, dtype=np.intp)
        starts[1:] = ends
        return LassoPath(
            knots,
            starts,
            terms,
            ols_rss,
            pull,
            self.X,
            y.copy(),
            self.means,
            float(level),
            self.intercept,
            Kept(self.basis, self.slopes, slopes) if len(slopes) else None,
            self.columns,
        )

    def support(self, y: Array, lam: float) -> Positions:
        """The sorted positions of the columns that the lasso uses at ``lam``."""
        path = self.path(y, lam)
        return path._support(len(path.knots) - 1, at_end=True)


def lasso_path(
    X: ArrayLike,
    y: ArrayLike,
    *,
    lam_min: float = 0.0,
    keep: Any = (),
    intercept: bool = True,
) -> LassoPath:
    """Solve the lasso exactly at every penalty from ``lam_min`` upwards.

    The objective is ``0.5 |y - X beta|^2 + lam |beta|_1``, so scikit-learn's ``alpha``
    is ``lam / n``. Columns are not rescaled, and the intercept and ``keep`` are not
    penalized. Of several solutions, the one returned uses linearly independent columns.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
    y : array of shape (n,)
    lam_min : float
        Where to stop. The end of a path is its most expensive part.
    keep : list of names or positions
    intercept : bool

    Returns
    -------
    LassoPath
        ``knots``, and the methods ``df``, ``coef``, ``intercept``, ``fitted``,
        ``predict`` and ``rss``. All but ``df`` have twins for the refit, such as
        ``ols_coef``. ``gcv`` and ``alo`` estimate the lasso's error at a new row.

    Examples
    --------
    >>> import aftersearch as af
    >>> path = af.lasso_path([[1, 0], [0, 1], [0, 0]], [3, 1, 1], intercept=False)
    >>> path.knots
    array([3., 1., 0.])
    >>> path.coef(2.0), path.ols_coef(2.0)
    (array([1., 0.]), array([3., 0.]))
    """
    data = Data(X, y)
    design = LassoDesign(data.X, bool(intercept), data.columns.kept(keep), data.columns)
    return design.path(data.y, check_number(lam_min, "lam_min"))
