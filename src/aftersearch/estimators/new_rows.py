"""The error of a whole procedure at new rows, for any model that a user brings.

``risk.nested`` has the statistics. This module fits the models and shows progress.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from numbers import Integral
from typing import Any

import joblib
import numpy as np
from numpy.typing import ArrayLike
from tqdm import tqdm

from aftersearch.fits.inputs.checks import check_count, check_number, check_rng
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.inputs.regressors import (
    check_predictions,
    fit_and_predict,
    is_regressor,
    parts_of,
)
from aftersearch.fits.threads import one_thread
from aftersearch.fits.types import Array, Positions, Seed
from aftersearch.risk.cross_validation import Rule, refit_rule
from aftersearch.risk.folds import Split, number_labels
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
    n_jobs: int | None = None,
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
        than a few seconds shows a progress bar. With one repeat, the interval makes no
        allowance for an unstable fit, and may be too narrow.
    groups : array of shape (n,), optional
        A label for each row, such as its patient. A group is never divided, and the
        error is that at the rows of new groups. A model that tunes by ``GroupKFold``
        gets them too; inside a Pipeline that needs scikit-learn's metadata routing.
    level : float
        The interval's nominal coverage.
    rng : int or Generator, optional
        Draws the folds. A model that is itself random needs its own seed.
    n_jobs : int, optional
        Processes that share the fits, as in scikit-learn: None is one, and -1 is one
        for each core. Each fit has one thread, and the result does not depend on this.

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
    group, folds = number_labels(groups, len(data.y)), check_count(folds, "folds", 3)
    if (count := group.max() + 1) < 2 * folds:
        units = "rows" if groups is None else "groups"
        remedy = f"Use folds={count // 2}" if count >= 6 else "An interval needs 6"
        raise ValueError(
            f"Too few {units}: {count}, and {folds} folds need {2 * folds}. {remedy}."
        )
    if repeats is not None:
        repeats = check_count(repeats, "repeats", 1)
    if (level := check_number(level, "level", positive=True)) >= 1:
        raise ValueError(f"level must be below 1, such as 0.9; got {level:g}.")
    if n_jobs is not None and not (isinstance(n_jobs, Integral) and n_jobs):
        raise ValueError(f"n_jobs must be a whole number, and not 0; got {n_jobs!r}.")
    routed = group if groups is not None and _takes_groups(model) else None
    if predicts:
        rule = _regressor_rule(model, data, routed)
    else:
        rule = refit_rule(model, data, intercept=True, group=routed)
    return error_of(rule, data.y, group, folds, repeats, level, check_rng(rng), n_jobs)


def error_of(
    rule: Rule,
    y: Array,
    group: Positions,
    folds: int,
    repeats: int | None,
    level: float,
    rng: np.random.Generator,
    n_jobs: int | None = None,
) -> NewRowError:
    """``new_row_error`` for a rule and checked arguments."""
    usual = min(max(-(-ROWS_TIMES_REPEATS // len(y)), FEWEST_REPEATS), MOST_REPEATS)
    repeats = repeats or usual

    def run(rule: Rule, y: Array, splits: Iterable[Split]) -> Iterator[Array]:
        losses = (_losses(rule, y, *split) for split in splits)
        if joblib.effective_n_jobs(n_jobs) > 1:
            # Unlike joblib's, these pass scikit-learn's settings on to the workers.
            from sklearn.utils.parallel import Parallel, delayed

            tasks = (delayed(_losses)(rule, y, *split) for split in splits)
            losses = Parallel(n_jobs, return_as="generator")(tasks)
        yield from tqdm(
            losses,
            total=repeats * folds * (folds + 1) // 2,
            desc="new_row_error",
            unit="fit",
            leave=False,
            delay=SECONDS_BEFORE_A_BAR,
            disable=bool(RunOptions.from_environment().progress),  # the build has a bar
        )

    return nested_error(rule, y, group, folds, repeats, level, rng, run)


@one_thread()
def _losses(rule: Rule, y: Array, train: Positions, test: Positions) -> Array:
    try:
        return (y[test] - rule(train, test)) ** 2
    except Exception as error:
        error.add_note(f"new_row_error gave the model {len(train)} of {len(y)} rows.")
        raise


def _takes_groups(model: Any) -> bool:
    """Whether the model, or one inside it, needs the groups for folds of its own."""
    if not hasattr(model, "fit"):
        return False
    from sklearn import get_config
    from sklearn.utils.metadata_routing import get_routing_for_object

    def asks(part: Any, method: str) -> bool:
        with suppress(NotImplementedError):  # a wrapper that routes nothing
            routing = get_routing_for_object(part)
            return hasattr(part, method) and bool(routing.consumes(method, ["groups"]))
        return False

    splitters = [p for p in parts_of(model) if hasattr(p, "split") and asks(p, "split")]
    if get_config()["enable_metadata_routing"]:
        return bool(splitters) or asks(model, "fit")
    # Without routing, groups reach only the model's own cv, as in GridSearchCV.
    if inner := [p for p in splitters if p is not getattr(model, "cv", None)]:
        raise ValueError(
            f"The {type(inner[0]).__name__} inside the model needs the groups, which "
            "reach it only by metadata routing. Turn that on with "
            "sklearn.set_config(enable_metadata_routing=True)."
        )
    return bool(splitters)


def _regressor_rule(model: Any, data: Data, group: Positions | None) -> Rule:
    """The rule that fits a clone of ``model`` to the training rows."""
    from sklearn.base import BaseEstimator
    from sklearn.utils import get_tags

    kernel = isinstance(model, BaseEstimator) and get_tags(model).input_tags.pairwise
    if kernel and data.columns.count != len(data.y):
        raise ValueError("X must be square, since the model takes it as precomputed.")

    def rule(train: Positions, test: Positions) -> Array:
        seen = data.against(train) if kernel else data
        part = seen.take(train)
        options = {} if group is None else {"groups": group[train]}
        values = fit_and_predict(model, part, part.y, seen.take(test), **options)
        return check_predictions(values, len(test), "model", "predictions")

    return rule
