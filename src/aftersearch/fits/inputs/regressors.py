"""A user's regressor, fitted to some rows and asked about others."""

from typing import Any

import numpy as np

from aftersearch.fits.inputs.data import Data
from aftersearch.fits.types import Array


def is_regressor(model: Any, name: str) -> bool:
    """Whether ``model`` has fit and predict. A class is refused."""
    if isinstance(model, type):
        raise ValueError(f"{name} is a class; pass an instance, {model.__name__}(...).")
    return hasattr(model, "fit") and hasattr(model, "predict")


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
