"""Week 2: criteria for new rows, and a configuration that the figures omit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import sem

from aftersearch.fits.least_squares import project
from aftersearch.fits.types import Array
from aftersearch.homework.checking import Answer, Assignment, Mistake, expect, numbers
from aftersearch.risk.criteria import all_criteria
from aftersearch.studies.raicc.settings import Configuration, covariance

CRITERIA = ("RAICc", "AICc", "Sp", "FPE")
RANKED = (*CRITERIA, "BIC")
TWINS = {"RAICc": "AICc", "AICc": "RAICc", "Sp": "FPE", "FPE": "Sp"}
CHOICES = ("example", "design", "p", "signal", "ranking")
# Every figure has n = 10, 40 or 1000.
ROWS = [n for n in range(25, 61) if n != 40]


def _problem(n: int, p: int, rho: float, rng: np.random.Generator) -> tuple[Array, ...]:
    """X, y, the slopes, of which the first four matter, and a row's covariance."""
    Sigma = covariance(p, rho, two_blocks=False)
    X = rng.standard_normal((n, p)) @ np.linalg.cholesky(Sigma).T
    beta = rng.uniform(0.5, 1.5, p) * (np.arange(p) < 4)
    return X, X @ beta + rng.standard_normal(n), beta, Sigma


def _entries(value: Any, names: tuple[str, ...]) -> Mapping[str, Any]:
    if not isinstance(value, Mapping) or set(value) != set(names):
        raise Mistake(f"It should return a dict with the keys {', '.join(names)}.")
    return value


def _losses(answer: Answer, rng: np.random.Generator) -> None:
    n = 15
    X, y, beta, Sigma = _problem(n, 6, 0.6, rng)
    b = project(X, False).coef(y)
    got = numbers(answer(X, b, beta, Sigma), (2,), "two numbers")
    # Rows whose second moments are exactly Sigma stand for all new ones.
    rows = X, np.linalg.cholesky(n * Sigma).T
    same, new = (np.sum((each @ (b - beta)) ** 2) for each in rows)
    slips = {
        "The loss at the same rows comes first.": [new, same],
        "Both losses are totals over n rows.": [[same, new / n], [same / n, new / n]],
        "A loss is squared, so take no root.": np.sqrt([same, new]),
        "The columns of a new row are correlated.": [same, n * np.sum((b - beta) ** 2)],
    }
    hint = "Both are made of b - beta, and leave out the noise. See L in chapter 4."
    expect(got, [same, new], slips, hint)


def _scores(answer: Answer, rng: np.random.Generator) -> None:
    n = int(rng.integers(12, 30))
    rss = rng.uniform(5, 50)
    for k in (int(rng.integers(1, n - 3)), 0, n - 3, n - 2, n - 1):
        got = _entries(answer(rss, n, k), CRITERIA)
        right, shifted = (all_criteria(rss, n, size, None) for size in (k, k + 1))
        for name, twin in TWINS.items():
            score = numbers(got[name], (), "a number for each")
            slips = {
                f"Your {name} is {twin}, for the other rows.": right[twin],
                f"Your {name} counts an intercept, and there is none.": shifted[name],
            }
            hint = f"Compare your {name} with the table of criteria in chapter 4."
            if np.isinf(right[name]):
                slips, hint = {}, f"What is {name} if its denominator is not positive?"
            expect(score, right[name], slips, hint)


def _choices(answer: Answer, rng: np.random.Generator) -> None:
    n = int(rng.integers(14, 20))
    X, y, _, _ = _problem(n, n - 3, 0.5, rng)
    # X hardly explains the second response, for which the empty model wins.
    for response in (y, 10 * (y - project(X, False).fitted(y)) + 1e-3 * y):
        rss = [project(X[:, :k], False).rss(response) for k in range(n - 2)]
        scores = all_criteria(rss, n, np.arange(n - 2), None)
        got = _entries(answer(X, response), CRITERIA)
        for name in CRITERIA:
            k = scores[name].argmin()
            right = np.zeros(X.shape[1])
            right[:k] = project(X[:, :k], False).coef(response)
            b = numbers(got[name], right.shape, "a slope for every column, in each")
            hint = (
                "Fit least squares to the chosen columns alone, with no intercept."
                if np.count_nonzero(b) == k
                else f"{name} should choose another size. Do you try every k from 0 to "
                "p, and take the least score? Is step 2 right?"
            )
            expect(b, right, {}, hint)


def _gap(answer: Answer, rng: np.random.Generator) -> None:
    count = int(rng.integers(8, 15))
    rmse = rng.exponential(1, (count, 1)) + rng.exponential(0.3, (count, len(RANKED)))
    runs = pd.DataFrame(
        {
            "replication": np.repeat(np.arange(1, count + 1), len(RANKED)),
            "criterion": RANKED * count,
            "rmse": rmse.ravel(),
        }
    )
    i, j = rng.choice(len(RANKED), 2, replace=False)
    mean, se = numbers(answer(runs, RANKED[i], RANKED[j]), (2,), "two numbers")
    gaps = rmse[:, i] - rmse[:, j]
    slips: dict[str, Any] = {"Subtract the second from the first.": -gaps.mean()}
    expect(mean, gaps.mean(), slips, "The first number is a difference of mean RMSEs.")
    either = np.sqrt([1, 1 - 1 / count])  # the variance may be over count, or one less
    slips = {
        "That is the spread of one difference, not the standard error of their mean.": (
            either * gaps.std(ddof=1)
        ),
        "The two selectors saw the same data sets, so they are not independent.": (
            either * np.hypot(*sem(rmse[:, [i, j]]))
        ),
    }
    hint = "The standard error comes from the differences within each replication."
    expect(se, either * sem(gaps), slips, hint)


class Week2(Assignment):
    """The student's ``n`` and ``rho``, and ``X``, ``y``, ``beta`` and ``Sigma``."""

    barred = {2: ("aftersearch.risk",), 3: ("aftersearch.risk",)}

    def __init__(self, student: str | int) -> None:
        self.steps = (_losses, _scores, _choices, self._plan, _gap)
        super().__init__(student)
        self.n = int(self.rng.choice(ROWS))
        self.rho = round(self.rng.uniform(0.1, 0.9), 2)
        problem = _problem(self.n, self.n - 1, self.rho, self.rng)
        self.X, self.y, self.beta, self.Sigma = problem

    def _plan(self, answer: Answer, rng: np.random.Generator) -> None:
        """A plan is a choice, so only its form can be wrong."""
        plan = dict(_entries(answer(self.n), CHOICES))
        ranking = plan.pop("ranking")
        try:
            Configuration(n=self.n, rho=self.rho, **plan)
        except ValueError as error:
            raise Mistake(str(error)) from None
        listed = isinstance(ranking, list | tuple) and sorted(map(str, ranking))
        if listed != sorted(RANKED):
            raise Mistake(f"The ranking must list each of {', '.join(RANKED)} once.")
