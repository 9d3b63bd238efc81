"""Week 4: estimates of error for a tuned search, on a real table."""

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from aftersearch import selectors
from aftersearch.estimators.new_rows import new_row_error
from aftersearch.fits.lasso import lasso_path
from aftersearch.fits.least_squares import centre, project
from aftersearch.fits.types import Array, Positions
from aftersearch.homework.checking import (
    Answer,
    Assignment,
    Mistake,
    expect,
    numbers,
    positions,
)
from aftersearch.risk.randomized import prediction_error
from aftersearch.risk.rivals import cv_error
from aftersearch.runtime.resources import DATA
from aftersearch.simulation.designs import autoregressive
from aftersearch.tables.preparation import prepare
from aftersearch.tables.reader import load_table

BUNDLED, BUNDLED_TARGET, BUNDLED_ROWS = DATA / "tables" / "proteins.csv.gz", "tau", 60
# Of a student's own table, two thirds train. The limit keeps the notebook quick.
FEWEST_ROWS, MOST_TRAINING_ROWS = 30, 200
FOLDS = 5


def penalties(X: Array, y: Array) -> Array:
    """Ten penalties, from 90% down to 5% of that at which the first column enters."""
    top = np.abs(centre(X)[0].T @ y).max()
    return (top or 1.0) * np.geomspace(0.9, 0.05, 10)


def _problem(n: int, rng: np.random.Generator) -> tuple[Array, Array]:
    X = 1 + autoregressive(n, 12, 0.5, rng)
    return X, 5 + X[:, :4] @ rng.uniform(0.5, 2, 4) + 3 * rng.standard_normal(n)


def _fixed(columns: Positions) -> Answer:
    """A search that was run beforehand."""
    return lambda X, y: columns


def _errors(X: Array, y: Array, searches: Iterable[Answer], fold: Positions) -> Array:
    return np.array([cv_error(X, y, s, folds=fold) for s in searches]) / len(y)


def _curve(answer: Answer, rng: np.random.Generator) -> None:
    X, y = _problem(28, rng)
    # Equal folds, so that the mean of their means is right too.
    lams, fold = penalties(X, y)[1::3], rng.permutation(28) % 4
    got = numbers(answer(X, y, lams, fold), lams.shape, "an error for each penalty")
    path, right = lasso_path(X, y), _errors(X, y, map(selectors.lasso, lams), fold)
    leaky = _errors(X, y, [_fixed(path.support(lam)) for lam in lams], fold)
    slips = {
        "Return the mean over the rows, not a total.": [right * len(y), right * 4],
        "Return squared errors, not their roots.": np.sqrt(right),
        "That is the training error.": path.ols_rss(lams) / len(y),
        "The lasso saw the held-out rows. Repeat the search in each fold.": leaky,
    }
    hint = "Predict each fold by the refit, not the lasso, with an intercept."
    expect(got, right, slips, hint)


def _tuned(answer: Answer, rng: np.random.Generator) -> None:
    X, y = _problem(30, rng)
    lams, path = penalties(X, y), lasso_path(X, y)
    errors = _errors(X, y, map(selectors.lasso, lams), np.arange(len(y)) % FOLDS)
    got = positions(answer(X, y), X.shape[1])
    # Penalties with the same models in every fold tie, and any of them is right.
    best = lams[np.isclose(errors, errors.min(), rtol=1e-9, atol=0)]
    if got not in [set(path.support(lam)) for lam in best]:
        raise Mistake(
            "Those are not the lasso's columns, on all the rows given, at the penalty "
            "of least error. Make the penalties and the folds from the arguments."
        )


def _same_rows(answer: Answer, rng: np.random.Generator) -> None:
    X, y = _problem(30, rng)
    search, seed = selectors.stepwise(3), int(rng.integers(1000))
    got = numbers(answer(X, y, search, seed), (), "one number")
    result = prediction_error(X, y, search, rng=seed)
    right = np.sqrt(result.error / len(y))
    slips = {
        "That function gives a total over the rows.": [result.error, result.error**0.5],
        "Take the root, to be in the units of y.": right**2,
    }
    hint = "Give it the search itself and rng=seed, and leave its other defaults."
    expect(got, right, slips, hint)


def _new_rows(answer: Answer, rng: np.random.Generator) -> None:
    X, y = _problem(30, rng)
    search, seed = selectors.stepwise(3), int(rng.integers(1000))
    got = numbers(answer(X, y, search, seed), (3,), "three numbers")
    results = [new_row_error(X, y, s, rng=seed) for s in (search, _fixed(search(X, y)))]
    right, leaky = np.sqrt([[r.mse, r.low, r.high] for r in results])
    slips = {
        "Take the roots, to be in the units of y.": right**2,
        "That function's errors are already per row.": right / np.sqrt(len(y)),
        "The order is the estimate, the lower limit, the upper limit.": np.sort(right),
        "The columns were chosen on all the rows, so the search went unpaid.": leaky,
    }
    hint = "Give it the search itself and rng=seed, and leave its other defaults."
    expect(got, right, slips, hint)


def _sealed(answer: Answer, rng: np.random.Generator) -> None:
    (X, X_new), (y, y_new) = (np.split(each, [25]) for each in _problem(45, rng))
    search = selectors.stepwise(3)
    got, M = numbers(answer(X, y, search, X_new, y_new), (), "one number"), search(X, y)

    def rmse(rows: Array, response: Array, intercept: bool) -> float:
        predicted = project(rows[:, M], intercept).predict(X_new[:, M], response)
        return np.sqrt(np.mean((y_new - predicted) ** 2))

    right = rmse(X, y, True)
    slips = {
        "Take the root, to be in the units of y.": right**2,
        "Return a mean over the rows, not a total.": right * np.sqrt(len(y_new)),
        "The model has an intercept.": rmse(X, y, False),
        "The slopes must not be fitted to the new rows.": rmse(X_new, y_new, True),
    }
    expect(got, right, slips, "Search and fit on X and y, and only predict X_new.")


class Week4(Assignment):
    """Training rows ``X`` and ``y``, and the other rows, ``X_new`` and ``y_new``.

    Gaps are filled and columns are scaled by the training rows alone.
    """

    steps = (_curve, _tuned, _same_rows, _new_rows, _sealed)
    barred = {1: ("aftersearch.risk",)}
    penalties = staticmethod(penalties)

    def __init__(
        self,
        student: str | int,
        table: str | Path = "",
        target: str = "",
        drop: Sequence[str] = (),
    ) -> None:
        super().__init__(student)
        if table and not target:
            raise ValueError("Set target to the name of the column to predict.")
        data = prepare(
            load_table(table or BUNDLED),
            target or BUNDLED_TARGET,
            drop=[drop] if isinstance(drop, str) else drop,
        )
        n = len(data.y)
        if n < FEWEST_ROWS:
            raise ValueError(f"The table needs {FEWEST_ROWS} usable rows, and has {n}.")
        size = min(2 * n // 3, MOST_TRAINING_ROWS) if table else BUNDLED_ROWS
        train, rest = np.split(self.rng.permutation(n), [size])
        X = np.ma.masked_invalid(data.unfilled())
        X = (X - X[train].mean(axis=0)).filled(0.0)
        spread = centre(X[train])[0].std(axis=0)
        X = X / np.where(spread > 0, spread, np.inf)
        self.X, self.X_new = X[train], X[rest]
        self.y, self.y_new = data.y[train], data.y[rest]
        self.names, self.target = data.names, data.target
        left_out = [f"Left out {n}: {why}." for n, why in data.dropped_columns.items()]
        self.notes = data.notes + left_out
        if data.dropped_rows:
            self.notes.append(f"Rows left out for gaps: {len(data.dropped_rows)}.")
