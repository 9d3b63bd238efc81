"""Least squares on given columns, whatever their rank and units."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import lapack, qr_delete

from aftersearch.fits.compiled import vectorized
from aftersearch.fits.types import Array, Positions

# A column is dependent on others if they leave less than this share of its length.
# Rounding leaves about 1e-16 times the ratio of a column's mean to its spread, and
# the hardest full-rank designs in use (high-degree polynomials) leave about 1e-8.
RANK_TOLERANCE = 1e-10

# A spread below this share of the mean is a few roundings: the column is constant.
CONSTANT_TOLERANCE = 1e-15

# Well above the rounding error of a length, and too small to affect a rank.
TIE_BREAK = 1e-12


def centre(values: Array, intercept: bool = True) -> tuple[Array, Array]:
    """Return a column-major copy less its column means, and those means.

    A constant column becomes exactly zero. Without an intercept the means are zero.
    """
    centred = np.array(values, dtype=float, order="F")
    means = np.zeros(centred.shape[1:])
    if intercept:
        _centre_rows(centred.T.reshape(means.size, len(centred)), means.reshape(-1))
    return centred, means[()]


@vectorized
def _centre_rows(rows: Array, means: Array) -> None:
    n = rows.shape[1]
    for j in range(len(rows)):
        # The second pass removes the rounding error of a large mean.
        for _ in range(2):
            total = square = 0.0
            for i in range(n):
                total += rows[j, i]
            mean = total / n
            for i in range(n):
                rows[j, i] -= mean
                square += rows[j, i] * rows[j, i]
            means[j] += mean
        if np.sqrt(square / n) <= CONSTANT_TOLERANCE * abs(means[j]):
            for i in range(n):
                rows[j, i] = 0.0


def column_norms(values: Array) -> Array:
    """The length of each column, without a temporary as large as the matrix."""
    if values.flags.f_contiguous:  # then this is several times quicker
        return np.sqrt(np.vecdot(values.T, values.T))
    return np.sqrt(np.einsum("i...,i...->...", values, values))


def spreads(centred: Array) -> Array:
    """The root mean square of each column, or 1 for a column of zeros."""
    norms = column_norms(centred)
    return np.where(norms > 0, norms / np.sqrt(len(centred)), 1.0)


@dataclass(frozen=True, repr=False)
class Projection:
    """The hat matrix ``H`` of some columns, held as a pivoted QR factorization."""

    basis: Array  # orthonormal, n by rank, centred if there is an intercept
    triangle: Array  # what lies below its diagonal is never read
    independent: Positions  # the columns that ``basis`` spans, in pivot order
    means: Array
    intercept: bool

    @property
    def df(self) -> int:
        """The trace of ``H``: the rank, and one for an intercept."""
        return self.basis.shape[1] + int(self.intercept)

    @property
    def leverage(self) -> Array:
        """The diagonal of ``H``."""
        return column_norms(self.basis.T) ** 2 + self.intercept / len(self.basis)

    def fitted(self, y: Array) -> Array:
        """``H y``, for one response or a matrix of them in columns."""
        level = self._level(y)
        return level + self.basis @ (self.basis.T @ (y - level))

    def rss(self, y: Array) -> float:
        residual = y - self.fitted(y)
        return float(residual @ residual)

    def coef(self, y: Array) -> Array:
        """Slopes, with zero for each column that depends on the others."""
        coef = np.zeros((len(self.means), *y.shape[1:]))
        coef[self.independent] = self._solve(self.basis.T @ (y - self._level(y)))
        return coef

    def predict(self, X_new: Array, y: Array) -> Array:
        """The fit to ``y``, evaluated at new rows of the same columns."""
        return self._level(y) + (X_new - self.means) @ self.coef(y)

    def coordinates(self, X_new: Array) -> Array:
        """New rows in terms of ``basis``: centred fits are ``this @ basis.T @ y``."""
        rows = (X_new - self.means)[:, self.independent]
        return self._solve(rows.T, transposed=True).T

    def _level(self, y: Array) -> Array | float:
        return y.sum(axis=0) / len(y) if self.intercept else 0.0

    def _solve(self, right: Array, transposed: bool = False) -> Array:
        """scipy's ``solve_triangular`` spends longer on its checks than on this."""
        if not right.size:
            return right
        return lapack.dtrtrs(self.triangle, right, trans=int(transposed))[0]


def project(X: Array, intercept: bool) -> Projection:
    """Factorize validated columns, of which there may be none."""
    columns, means = centre(X, intercept)
    norms = column_norms(columns)
    if not np.count_nonzero(norms):
        none = np.empty(0, dtype=np.intp)
        return Projection(columns[:, :0], np.empty((0, 0)), none, means, intercept)
    # Unit columns make the rank independent of the units. Later ones are left a shade
    # shorter, so that their order breaks ties for a pivot, and rounding does not.
    norms *= 1 + TIE_BREAK * np.arange(len(norms))
    columns /= np.where(norms > 0, norms, 1.0)
    # scipy.linalg.qr would double the cost for the small models of a search.
    packed, pivots, tau, _, _ = lapack.dgeqp3(columns, overwrite_a=True)
    rank = np.count_nonzero(np.abs(packed.diagonal()) > RANK_TOLERANCE)
    independent = pivots[:rank].astype(np.intp) - 1
    triangle = packed[:rank, :rank] * norms[independent]
    basis, _, _ = lapack.dorgqr(packed[:, :rank], tau[:rank], overwrite_a=True)
    return Projection(basis, triangle, independent, means, intercept)


class Basis:
    """What is in every model: the intercept and the kept columns of a validated ``X``.

    They are never penalized. By the Frisch-Waugh-Lovell theorem a search among the
    other columns is the same search on what this basis leaves of them and of y, and
    its rank adds to the degrees of freedom.
    """

    def __init__(
        self, X: Array, intercept: bool, keep: Positions | None = None
    ) -> None:
        self.keep = np.empty(0, dtype=np.intp) if keep is None else keep
        self.intercept, self.columns = bool(intercept), X[:, self.keep]

    @cached_property
    def hat(self) -> Projection:
        """Its hat matrix, whose ``df`` is its rank."""
        return project(self.columns, self.intercept)

    def remove(self, values: Array) -> tuple[Array, Array, Array]:
        """What the basis leaves of ``values``, their means, and their slopes on it.

        The slopes have a row for each kept column. What the basis explains to within
        rounding, as it does the kept columns themselves, becomes exactly zero.
        """
        left, means = centre(values, self.intercept)
        if not len(self.keep):
            return left, means, left[:0].copy()
        slopes, before, Q = self.hat.coef(left), column_norms(left), self.hat.basis
        # The second pass removes the rounding error of a large projection.
        for _ in range(2):
            left -= Q @ (Q.T @ left)
        left *= column_norms(left) > RANK_TOLERANCE * before
        return centre(left, self.intercept)[0], means, slopes


class Leverages:
    """The leverages along a path, by updating a QR as columns enter and leave.

    A step costs ``n k`` for k columns, where a new factorization would cost ``n k^2``.
    ``X`` is what the hat matrix ``always`` leaves of the design, so leverages add.
    """

    def __init__(self, X: Array, always: Projection, most: int) -> None:
        self.X, self.leverage = X, always.leverage
        self.usable, self.present = X.any(axis=0), np.zeros(X.shape[1], dtype=bool)
        # The factorization of ``columns`` is in the leading part of these.
        self.Q = np.zeros((len(X), most), order="F")
        self.R = np.zeros((most, most), order="F")
        self.columns: list[int] = []

    def of(self, used: np.ndarray) -> Array:
        """The hat matrix's diagonal, for a mask of columns, independent or zero."""
        used = used & self.usable
        for column in np.flatnonzero(self.present > used).tolist():
            self._remove(self.columns.index(column))
        if len(entering := np.flatnonzero(used > self.present)):
            self._append(entering)
        self.present = used
        return self.leverage

    def _remove(self, place: int) -> None:
        k = len(self.columns)
        del self.columns[place]
        before = column_norms(self.Q[:, :k].T) ** 2
        Q, R = qr_delete(self.Q[:, :k], self.R[:k, :k], place, which="col")
        self.Q[:, : k - 1], self.R[: k - 1, : k - 1] = Q[:, : k - 1], R[: k - 1]
        self.leverage = self.leverage - before + column_norms(Q[:, : k - 1].T) ** 2

    def _append(self, entering: Positions) -> None:
        """Block Gram-Schmidt, twice, which leaves Q orthogonal to within rounding."""
        k, end = len(self.columns), len(self.columns) + len(entering)
        new, Q = self.X[:, entering], self.Q[:, :k]
        for _ in range(2):
            new = new - Q @ (Q.T @ new)
            new = np.linalg.qr(new)[0] if end > k + 1 else new / column_norms(new)
        self.Q[:, k:end], self.R[k:end, :k] = new, 0.0
        self.R[:end, k:end] = self.Q[:, :end].T @ self.X[:, entering]
        self.columns += entering.tolist()
        self.leverage = self.leverage + column_norms(new.T) ** 2


def press(residual: Array, leverage: Array) -> Array:
    """The sum over the first axis of ``(residual / (1 - leverage)) ** 2``."""
    room = 1 - leverage
    total = ((residual / np.maximum(room, RANK_TOLERANCE)) ** 2).sum(axis=0)
    return np.where(room.min(axis=0) > RANK_TOLERANCE, total, np.inf)
