"""A user's own models: regressors, and selectors or Pipelines that end in one."""

from collections.abc import Callable
from typing import Any

import numpy as np

from aftersearch.fits.inputs.checks import warn
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.types import Array, Positions

ANY_MODEL = "coupled_bootstrap and new_row_error take any regressor"


def refuse_class(model: Any, name: str) -> None:
    """Catch the slip of ``Lasso`` for ``Lasso()``."""
    if isinstance(model, type):
        raise ValueError(f"{name} is a class; pass an instance, {model.__name__}(...).")


def is_regressor(model: Any, name: str) -> bool:
    """Whether ``model`` has fit and predict. A class is refused."""
    refuse_class(model, name)
    warn_if_frozen(model)
    if hasattr(model, "__sklearn_tags__") and not hasattr(model, "predict"):
        from sklearn.utils import get_tags

        # A StackingRegressor has no predict until it is fitted.
        return get_tags(model).estimator_type == "regressor"
    return hasattr(model, "fit") and hasattr(model, "predict")


def parts_of(model: Any) -> list[Any]:
    """A model, and the parameters of it and of every estimator inside it."""
    return [model, *getattr(model, "get_params", dict)().values()]


def warn_if_frozen(model: Any) -> None:
    """Every estimate here works by fitting again, which a frozen model ignores."""
    if any(type(part).__name__ == "FrozenEstimator" for part in parts_of(model)):
        warn(
            "The model has a FrozenEstimator, which is never fitted again. If it was "
            "fitted to these rows, the error found is too low: pass it unfrozen."
        )


def fit_and_predict(
    model: Any, train: Data, y: Array, test: Data, **options: Any
) -> Any:
    """Fit a clone to ``y`` at the rows of ``train``, and predict those of ``test``."""
    from sklearn.base import clone

    fitted = clone(model, safe=False)
    train.call(lambda X, y: fitted.fit(X, y, **options), y)
    return test.call(lambda X, _: fitted.predict(X))


def check_predictions(values: Any, count: int, name: str, kind: str) -> Array:
    """What a user's model returned, as a finite number for each row."""
    predictions = np.ravel(np.asarray(values, dtype=float))
    if len(predictions) != count or not np.isfinite(predictions).all():
        raise ValueError(f"{name} must give {count} finite {kind}.")
    return predictions


def as_function(selector: Any, **options: Any) -> Callable[[Any, Any], Any]:
    """A function ``(X, y)`` that fits a clone, and gives the columns of X it chose."""
    from sklearn.base import clone

    warn_if_frozen(selector)
    steps = _steps(selector)
    if not any(hasattr(step, "get_support") for step in steps) or (
        hasattr(steps[-1], "predict") and not hasattr(steps[-1], "get_support")
    ):
        last = type(steps[-1] if steps else selector).__name__
        verb = "ends in" if hasattr(selector, "steps") else "is"
        raise ValueError(
            f"select {verb} a {last}, which has no get_support(). To refit the columns "
            f"that a regressor uses, put SelectFromModel({last}()) in its place; "
            f"{ANY_MODEL}."
        )
    if not hasattr(selector, "steps"):
        return lambda X, y: clone(selector).fit(X, y, **options).get_support()

    def choose(X: Any, y: Any) -> Positions:
        columns = np.arange(X.shape[1])
        for step in _steps(clone(selector).fit(X, y, **options)):
            columns = columns[_sources(step, len(columns))]
        return columns

    return choose


def _steps(model: Any) -> list[Any]:
    """The steps of a Pipeline and of those inside it, or the model alone."""
    if model is None or isinstance(model, str):  # "passthrough"
        return []
    if not hasattr(model, "steps"):
        return [model]
    return [inner for _, step in model.steps for inner in _steps(step)]


def _sources(step: Any, count: int) -> Any:
    """Which of its ``count`` inputs each output of a fitted step stands for."""
    if hasattr(step, "get_support"):
        return step.get_support()
    kind = type(step).__name__
    if not hasattr(step, "get_feature_names_out"):
        raise ValueError(
            f"select has a step, {kind}, without get_feature_names_out(), so its "
            "columns cannot be traced to those of X. A FunctionTransformer needs "
            f"feature_names_out='one-to-one'; {ANY_MODEL}."
        )
    names = getattr(step, "feature_names_in_", [f"x{j}" for j in range(count)])
    place, sources = {name: j for j, name in enumerate(names)}, []
    # A ColumnTransformer puts the name of the part before that of the column.
    prefixed = getattr(step, "verbose_feature_names_out", False)
    for output in step.get_feature_names_out(names):
        name = output.partition("__")[2] if prefixed else output
        if name not in place:
            raise ValueError(
                f"select has a step, {kind}, that makes new columns such as "
                f"{output!r}, but a search must choose among those of X. Transform X "
                f"first; {ANY_MODEL}."
            )
        sources.append(place[name])
    return np.array(sources, dtype=np.intp)
