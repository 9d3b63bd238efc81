"""The one cross-validation loop, and the rules that it is most often given.

A rule is a whole procedure. It learns from some rows, repeating any search and any
tuning, and predicts others.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from aftersearch.fits.inputs.data import Data
from aftersearch.fits.inputs.regressors import as_function
from aftersearch.fits.lasso import LassoDesign, LassoPath
from aftersearch.fits.least_squares import project
from aftersearch.fits.searches import bind
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.folds import Split, each_fold

# From the positions of the training and test rows to predictions. The test rows run
# along the last axis, so that a rule may try many models at once.
Rule = Callable[[Positions, Positions], Array]

Predictor = Callable[[LassoPath, Array, Array], Array]
LASSO: Predictor = LassoPath.predict
LASSO_OLS: Predictor = LassoPath.ols_predict


def held_out_losses(rule: Rule, y: Array, splits: Iterable[Split]) -> Iterator[Array]:
    for train, test in splits:
        yield (y[test] - rule(train, test)) ** 2


def total_loss(rule: Rule, y: Array, splits: Iterable[Split]) -> Array:
    """The mean loss at a held-out row, times n: the sum, if each is held out once."""
    total, count = np.zeros(()), 0
    for losses in held_out_losses(rule, y, splits):
        total, count = total + losses.sum(axis=-1), count + losses.shape[-1]
    return total * (len(y) / count)


def refit_rule(
    select: Any, data: Data, intercept: bool, group: Positions | None = None
) -> Rule:
    """Least squares on the columns that a search chooses from the training rows."""

    def rule(train: Positions, test: Positions) -> Array:
        part = data.take(train)
        search = select if group is None else as_function(select, groups=group[train])
        columns = bind(search, part, intercept)(part.y)
        hat = project(part.X[:, columns], intercept)
        return hat.predict(data.X[np.ix_(test, columns)], part.y)

    return rule


def cross_validate(
    X: Array,
    y: Array,
    lams: Array,
    fold: Positions,
    intercept: bool,
    fits: Sequence[Predictor],
    keep: Positions | None = None,
) -> Array:
    """Sums of squared errors on held-out rows, from one lasso path for each fold.

    There is a row for each of ``fits`` (``LASSO``, ``LASSO_OLS``) and a column for each
    penalty. ``fold`` is from ``assign_folds``. A fold has fewer rows than ``X``, so its
    penalties shrink in proportion: ``lam / n`` stays the same, as in glmnet.
    """
    Xt = np.ascontiguousarray(X.T)  # the solver's layout, so no fold is transposed

    def rule(train: Positions, test: Positions) -> Array:
        scaled, held_out = lams * (1 - len(test) / len(y)), Xt.take(test, axis=1).T
        design = LassoDesign(Xt.take(train, axis=1).T, intercept, keep)
        path = design.path(y[train], scaled.min())
        return np.array([predict(path, held_out, scaled) for predict in fits])

    return total_loss(rule, y, each_fold(fold))
