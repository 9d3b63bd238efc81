"""Least squares under linear restrictions ``R beta = r``.

This is equation (4) of S. Tian, Hurvich and Simonoff, taught in chapter 4. That formula
inverts X'X. Here the restrictions are substituted into the model and what is left is
fitted by QR, so X itself may be ill-conditioned, singular or wider than it is long.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import warn
from aftersearch.fits.inputs.columns import Columns
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.inputs.equations import EquationReader
from aftersearch.fits.least_squares import (
    RANK_TOLERANCE,
    Projection,
    centre,
    column_norms,
    press,
    project,
)
from aftersearch.fits.restrictions import Restrictions, Solution, solve
from aftersearch.fits.types import Array

# A column of ones with such a name is there on purpose.
NAMES_FOR_ONES = ("const", "constant", "intercept", "(intercept)", "one", "ones", "1")


@dataclass(frozen=True, eq=False, repr=False)
class RestrictedFit:
    """A restricted least-squares fit.

    Attributes
    ----------
    coef : array of shape (p,)
        If the data and restrictions leave the slopes open, one of the solutions.
    intercept : float
    rss : float
    n_free : int
        The parameters estimated, with the intercept: k in the criteria.
    n_restrictions : int
        The rank of the restrictions.
    press : float
        The sum of squared leave-one-out errors. It is infinite if some row cannot be
        predicted from the others.
    names : list of str
    restrictions : str
    """

    coef: Array
    intercept: float
    rss: float
    n_free: int
    n_restrictions: int
    press: float
    names: list[str]
    restrictions: str
    _columns: Columns | None = None

    def predict(self, X_new: ArrayLike) -> Array:
        """Predictions at new rows, with columns matched by name if X had names."""
        columns = self._columns or Columns(len(self.coef))
        if columns.names != self.names:  # a pickle that holds only the names
            columns = Columns(len(self.coef), tuple(self.names))
        return self.intercept + columns.new_rows(X_new) @ self.coef

    def __repr__(self) -> str:
        pairs = zip(self.names[:8], self.coef, strict=False)
        slopes = ", ".join(f"{name}: {value:.4g}" for name, value in pairs)
        more = ", ..." if len(self.names) > 8 else ""
        return (
            f"RestrictedFit(coef={{{slopes}{more}}}, intercept={self.intercept:.4g}, "
            f"rss={self.rss:.4g}, n_free={self.n_free}, press={self.press:.4g})"
        )


def restricted_ols(
    X: ArrayLike,
    y: ArrayLike,
    restrictions: Restrictions = None,
    *,
    intercept: bool = True,
) -> RestrictedFit:
    """Minimize the residual sum of squares subject to linear restrictions.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
        An array's columns are named ``x1`` to ``xp``.
    y : array of shape (n,)
    restrictions : str, list of str or (R, r), optional
        Equations in which a column's name stands for its slope, separated by commas:
        ``"x1 = x2 = x3, (x4 + x5)/2 = 1"``. Names may hold spaces, accents and
        brackets. Any name at all can be put in backticks, with a backtick inside it
        doubled; one that reads as arithmetic, such as ``2020``, must be. Redundant
        restrictions count once. ``intercept`` names the intercept, unless a column has
        that name. ``R`` has a column for each slope; a DataFrame is matched by name.
    intercept : bool
        Whether to fit one. A constant column that the restrictions involve is the
        intercept: no other is added, which would cancel them.

    Returns
    -------
    RestrictedFit
        With ``coef``, ``intercept``, ``rss``, ``n_free``, ``press`` and ``predict``.

    Examples
    --------
    >>> import aftersearch as af
    >>> X = [[1, 0], [0, 1], [1, 1], [0, 0]]
    >>> fit = af.restricted_ols(X, [2, 1, 5, 0], "x1 + x2 = 1")
    >>> fit.coef.round(6), fit.n_free
    (array([1., 0.]), 2)
    >>> af.restricted_ols(X, [2, 1, 5, 0], "intercept = 1, x1 = x2").coef.round(6)
    array([1.5, 1.5])
    """
    problem = RestrictedData(X, y, intercept)
    return problem.fit(problem.solve(restrictions))


class RestrictedData:
    """Validated and centred data, to be fitted under one restriction after another."""

    def __init__(self, X: Any, y: Any, intercept: bool) -> None:
        data = X if isinstance(X, Data) else Data(X, y)
        self.data, self.intercept = data, bool(intercept)
        self.X, self.means = centre(data.X, intercept)
        self.y, self.level = centre(data.y, intercept)
        self.norms = column_norms(self.X)
        self.reader = EquationReader(data.columns.names, self.intercept)
        # The unknowns that shift every fitted value alike. The intercept is the last.
        self.shifts = np.append((self.norms == 0) & (self.means != 0), True)

    def solve(self, restrictions: Restrictions) -> Solution:
        """The slopes, and perhaps the intercept, that the restrictions allow."""
        if not self.intercept:
            return solve(restrictions, self.reader, self.norms)
        solution = solve(restrictions, self.reader, np.append(self.norms, 0.0))
        if self._on_intercept(solution):
            return replace(solution, on_intercept=True)
        return replace(solution, free=solution.free[:-1], ties=solution.ties[:, :-1])

    def substitute(self, solution: Solution) -> tuple[Projection, Array]:
        """The design and response of the regression on the free slopes alone."""
        X, target, norms = self.X, self.y, self.norms
        if solution.on_intercept:
            X, target = np.column_stack([self.data.X, np.ones(len(X))]), self.data.y
            # A shift that was left free would undo the restriction.
            X[:, np.setdiff1d(np.flatnonzero(self.shifts), solution.restricted)] = 0.0
            norms = column_norms(X)
        free, tied, ties = solution.free, solution.tied, solution.ties
        design = X[:, free]
        if not solution.drops_columns:
            design += X[:, tied] @ ties
            # Columns that cancel, as a full set of dummies does, leave only rounding.
            terms = norms[free] + norms[tied] @ np.abs(ties)
            design *= column_norms(design) > RANK_TOLERANCE * terms
            target = target - X[:, tied] @ solution.offset
        return project(design, self.intercept and not solution.on_intercept), target

    def fit(self, solution: Solution) -> RestrictedFit:
        hat, target = self.substitute(solution)
        coef = solution.slopes(hat.coef(target)) + 0.0
        if solution.on_intercept:
            coef, intercept = coef[:-1], coef[-1]
        else:
            intercept = self.level - self.means @ coef
        residual = target - hat.fitted(target)
        return RestrictedFit(
            coef=coef,
            intercept=float(intercept),
            rss=float(residual @ residual),
            n_free=hat.df,
            n_restrictions=len(solution.tied),
            press=float(press(residual, hat.leverage)),
            names=self.reader.names,
            restrictions=solution.text,
            _columns=self.data.columns,
        )

    def _on_intercept(self, solution: Solution) -> bool:
        """Whether the restrictions reach the intercept, or a column that is one."""
        involved = solution.restricted
        shifts = involved[self.shifts[involved]]
        if not len(shifts):
            return False
        zero = solution.tied[(solution.offset == 0) & ~solution.ties.any(axis=1)]
        if len(self.norms) in shifts or not np.isin(shifts, zero).all():
            return True
        # Dropping a column that just happens to be constant leaves the intercept alone.
        ones = [self.reader.names[j] for j in shifts if self.means[j] == 1]
        if ones and ones[0].casefold() not in NAMES_FOR_ONES:
            warn(
                f"The column {ones[0]!r} is all ones, so it is the intercept, and a "
                "zero slope for it forces the fit through the origin. If you do not "
                "mean that, drop the column; if you do, pass intercept=False.",
                self.data.warned,
            )
        return bool(ones)
