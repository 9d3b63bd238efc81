"""The error of a whole procedure at new rows, for any model that a user brings.

``risk.nested`` has the statistics. This module fits the models and shows progress.
"""

from typing import Any

from numpy.typing import ArrayLike
from tqdm import tqdm

from aftersearch.fits.inputs.checks import check_count, check_number, check_rng
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.inputs.regressors import (
    check_predictions,
    fit_and_predict,
    is_regressor,
)
from aftersearch.fits.types import Array, Positions, Seed
from aftersearch.risk.cross_validation import Rule, refit_rule
from aftersearch.risk.folds import number_labels
from aftersearch.risk.nested import NewRowError, nested_error
from aftersearch.runtime.options import RunOptions

# Small tables need the most repeats, and can afford them.
MOST_REPEATS, FEWEST_REPEATS, ROWS_TIMES_REPEATS = 6, 3, 2000
SECONDS_BEFORE_A_BAR = 3


def new_row_error(
    X: ArrayLike,
    y: ArrayLike,
    model: Any,
    *,
    folds: int = 5,
    repeats: int | None = None,
    groups: ArrayLike | None = None,
    level: float = 0.9,
    rng: Seed = None,
) -> NewRowError:
    """Estimate a model's mean squared error at new rows, with an interval.

    This is nested cross-validation. Every fit repeats the whole of ``model``, so its
    scaling, search and tuning are all charged for. It needs no noise variance and no
    linear mean, and X may be wide. The rows, or the groups, must be a random sample
    from the same source as the new ones: it is not for forecasting a time series. The
    interval widens when a few rows have most of the error, but cannot allow for rare,
    huge errors of which the sample holds no example. It then lies too low.

    Parameters
    ----------
    X : array or DataFrame of shape (n, p)
        A regressor gets its rows untouched, so they may hold text and NaN.
    y : array of shape (n,)
    model : scikit-learn regressor or Pipeline, or a search
        Anything with ``predict`` is cloned and fitted. A search is as ``select`` in
        ``prediction_error``, and its columns are refitted with an intercept.
    folds : int
        At least 3. Each needs two rows, or two groups.
    repeats : int, optional
        Random divisions into folds. Each takes ``folds (folds + 1) / 2`` fits, which
        is 15. The default is ``2000 / n`` rounded up, but from 3 to 6. A run of more
        than a few seconds shows a progress bar.
    groups : array of shape (n,), optional
        A label for each row, such as its patient. A group is never divided, and the
        error is that at the rows of new groups.
    level : float
        The interval's nominal coverage.
    rng : int or Generator, optional
        Draws the folds. A model that is itself random needs its own seed.

    Returns
    -------
    NewRowError
        ``mse``, ``low`` and ``high``, which are per row and never negative.

    Examples
    --------
    >>> import numpy as np
    >>> import aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 20))
    >>> y = X[:, 3] - X[:, 7] + rng.standard_normal(100)
    >>> result = af.new_row_error(X, y, af.selectors.stepwise(2), rng=0)
    >>> 0.7 < result.low < result.mse < result.high < 1.6
    True
    """
    predicts = is_regressor(model, "model")
    if not (predicts or callable(model) or hasattr(model, "fit")):
        raise ValueError(
            "model must be a scikit-learn regressor or Pipeline, or a search; got "
            f"{model!r:.80}."
        )
    data = Data(X, y, numeric=not predicts)
    data.check_order(groups, "groups")
    n, folds = len(data.y), check_count(folds, "folds", 3)
    group = number_labels(groups, n)
    if predicts:
        rule = _regressor_rule(model, data, None if groups is None else group)
    else:
        rule = refit_rule(model, data, intercept=True)
    _check_enough(int(group.max()) + 1, "rows" if groups is None else "groups", folds)
    if repeats is None:
        repeats = min(max(-(-ROWS_TIMES_REPEATS // n), FEWEST_REPEATS), MOST_REPEATS)
    repeats, generator = check_count(repeats, "repeats", 1), check_rng(rng)
    if (level := check_number(level, "level", positive=True)) >= 1:
        raise ValueError(f"level must be below 1, such as 0.9; got {level:g}.")

    with tqdm(
        total=repeats * folds * (folds + 1) // 2,
        desc="new_row_error",
        unit="fit",
        leave=False,
        delay=SECONDS_BEFORE_A_BAR,
        disable=bool(RunOptions.from_environment().progress),  # the build has a bar
    ) as bar:

        def counted(train: Positions, test: Positions) -> Array:
            try:
                predictions = rule(train, test)
            except Exception as error:
                error.add_note(
                    f"new_row_error gave the model {len(train)} of {n} rows."
                )
                raise
            bar.update()
            return predictions

        return nested_error(counted, data.y, group, folds, repeats, level, generator)


def _check_enough(count: int, units: str, folds: int) -> None:
    if count < 2 * folds:
        remedy = f"Use folds={count // 2}" if count >= 6 else "An interval needs 6"
        raise ValueError(
            f"Too few {units}: {count}, and {folds} folds need {2 * folds}. {remedy}."
        )


def _regressor_rule(model: Any, data: Data, group: Positions | None) -> Rule:
    """The rule that fits a clone of ``model`` to the training rows."""
    # A search such as GridSearchCV(cv=GroupKFold()) needs the groups for its own folds.
    routing = getattr(getattr(model, "cv", None), "get_metadata_routing", None)
    if not (routing and routing().consumes("split", ["groups"])):
        group = None

    def rule(train: Positions, test: Positions) -> Array:
        part = data.take(train)
        options = {} if group is None else {"groups": group[train]}
        values = fit_and_predict(model, part, part.y, data.take(test), **options)
        return check_predictions(values, len(test), "model", "predictions")

    return rule
