"""Restricted least squares as a scikit-learn regressor. Chapter 4 teaches it."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from aftersearch.estimators.linear import LinearModel
from aftersearch.fits.inputs.checks import check_choice, check_rng
from aftersearch.fits.restricted import RestrictedData
from aftersearch.fits.restrictions import Restrictions
from aftersearch.fits.threads import one_thread
from aftersearch.risk.comparison import CRITERIA, score, solve_each


@dataclass(repr=False, eq=False)
class RestrictedOLS(LinearModel):
    """Least squares under given restrictions, or under the best of several candidates.

    Parameters
    ----------
    restrictions : str, list of str or (R, r), optional
        As for ``restricted_ols``. The names are a frame's columns, or ``x1`` to
        ``xp``; in a Pipeline, ``set_output`` with "pandas" or "polars" keeps them. They
        restrict the slopes of the columns as they arrive, after any scaling.
    candidates : list, dict or "nested", optional
        Restrictions to choose among instead, as for ``compare_models``. With neither
        argument the fit is ordinary least squares.
    criterion : str
        A column of ``compare_models``. The first candidate to minimize it wins.
    fit_intercept : bool
    random_state : int, optional
        Draws the folds of "10FCV".

    Attributes
    ----------
    coef_ : array of shape (p,)
    intercept_ : float
    restrictions_ : str
        Those of the fit.
    n_free_ : int
        The parameters estimated, with the intercept.
    criteria_ : DataFrame or None
        Every criterion for every candidate, if there was a choice.
    best_index_ : int or None
        The position of the winner among the candidates.
    n_features_in_ : int
    feature_names_in_ : array of str
        If X had names.

    Examples
    --------
    >>> import numpy as np
    >>> import aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((30, 3))
    >>> y = X @ [2, 2, 0] + rng.standard_normal(30)
    >>> model = af.RestrictedOLS(candidates=[None, "x1 = 0", "x1 = x2, x3 = 0"])
    >>> model.fit(X, y).restrictions_
    'x1 = x2, x3 = 0'
    """

    restrictions: Restrictions = None
    _: KW_ONLY
    candidates: Any = None
    criterion: str = "RAICc"
    fit_intercept: bool = True
    random_state: Any = None

    @one_thread()
    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Choose the restrictions if there are candidates, and fit under them."""
        check_choice(self.criterion, "criterion", CRITERIA)
        if self.restrictions is not None and self.candidates is not None:
            raise ValueError(
                "Give either restrictions or candidates, and not both. To impose a "
                "restriction throughout, add it to every candidate."
            )
        data = self._enter(X, y)
        problem = RestrictedData(data, data.y, self.fit_intercept)
        self.criteria_: pd.DataFrame | None = None
        self.best_index_: int | None = None
        if self.candidates is None:
            solution = problem.solve(self.restrictions)
        else:
            solutions = solve_each(problem, self.candidates)
            table = score(problem, solutions, None, check_rng(self.random_state))
            values = table[self.criterion].to_numpy()
            if np.isinf(values).all():
                raise ValueError(
                    f"{self.criterion} is infinite for every candidate: {len(data.y)} "
                    "rows are too few. Add a more restricted candidate, or choose "
                    "another criterion."
                )
            self.criteria_, self.best_index_ = table, int(values.argmin())
            solution = solutions[self.best_index_]
        fit = problem.fit(solution)
        self.coef_, self.intercept_ = fit.coef, fit.intercept
        self.restrictions_, self.n_free_ = fit.restrictions, fit.n_free
        return self
