"""What the experiments on estimates of error share: repeating, refitting and LOOCV.

Those over many designs are too long for a build, and are kept in ``data/record``.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.refit import Refitter
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.cross_validation import LASSO_OLS, cross_validate, total_loss
from aftersearch.risk.folds import each_fold
from aftersearch.runtime.resources import DATA
from aftersearch.simulation.checkpoints import Results
from aftersearch.simulation.estimates import Estimate, average
from aftersearch.simulation.runner import Experiment, replicate
from aftersearch.studies.tian.settings import Setting
from aftersearch.studies.tian.truth import Panel


def repeater(seed: int) -> Callable[..., Results]:
    """``repeat(experiment, count, **given)``: replicate ``experiment(rng, **given)``.

    The experiment's name and arguments label the study, so each has its own streams.
    """

    def repeat(experiment: Experiment, count: int, **given: Any) -> Results:
        words = [v.title if isinstance(v, Panel) else str(v) for v in given.values()]
        label = ", ".join([experiment.__name__, *words])
        return replicate(partial(experiment, **given), count, seed=seed, label=label)

    return repeat


class Recorder:
    """A search that remembers each response that it saw, and the columns it chose."""

    def __init__(self, search: Callable[[Array, Array], Positions]) -> None:
        self.search = search
        self.runs: list[tuple[Array, Positions]] = []

    def __call__(self, X: Array, y: Array) -> Positions:
        self.runs.append((y, self.search(X, y)))
        return self.runs[-1][1]


def refit(X: Array, columns: Positions, y: Array) -> Array:
    """``H y``: the fitted values of least squares on these columns."""
    return Refitter(X, False)(np.asarray(columns, dtype=np.intp), y)[0]


def leave_one_out(X: Array, y: Array, lams: Array) -> Array:
    """``cv_error`` with ``folds=None`` at many penalties, from a path for each row."""
    n = len(y)
    return cross_validate(X, y, lams * n / (n - 1), np.arange(n), False, [LASSO_OLS])[0]


def steady_leave_one_out(
    setting: Setting, lams: Array, rng: np.random.Generator
) -> Array:
    """A draw with the mean of ``leave_one_out``, and a fraction of its variance.

    Each row is predicted from a response of its own, so the misses are independent.
    It is scored against its true mean, since its own noise adds sigma^2 on average.
    """
    X, n = setting.X, len(setting.X)

    def rule(train: Positions, test: Positions) -> Array:
        y = setting.response(rng)
        path = LassoDesign(X[train], False).path(y[train], lams.min())
        return LASSO_OLS(path, X[test], lams)

    return total_loss(rule, setting.mu, each_fold(np.arange(n))) + n * setting.sigma**2


def write_record(name: str, panels: Sequence[Results], folder: str) -> None:
    """Save each panel's runs, with a row for each design."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    table = pd.concat(dict(enumerate(map(pd.DataFrame, panels), 1)))
    path = Path(folder, f"{name}.csv")
    table.to_csv(path, index_label=["panel", "design"], float_format="%.4g")


def read_record(name: str, folder: str = "") -> dict[str, Estimate]:
    """Each column's mean over the designs, in every panel. By default the book's."""
    path = Path(folder or DATA / "record", f"{name}.csv")
    table = pd.read_csv(path, index_col=["panel", "design"])
    return {str(column): average(table[column].unstack("panel")) for column in table}


def assert_recorded(name: str, first: Results) -> None:
    """Fail if the record is stale: its first row must be what the code gives now."""
    row = pd.read_csv(DATA / "record" / f"{name}.csv").iloc[0]
    for column, found in first.items():
        # The file keeps four digits.
        assert_allclose(found[0], row[column], rtol=1e-3, err_msg=f"{name} is stale")
