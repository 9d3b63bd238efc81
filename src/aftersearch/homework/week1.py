"""Week 1: the degrees of freedom of a search of one's own."""

from functools import partial
from typing import Any

import numpy as np

from aftersearch import selectors
from aftersearch.fits.least_squares import project
from aftersearch.fits.types import Array, Positions
from aftersearch.homework.checking import (
    Answer,
    Assignment,
    Mistake,
    expect,
    numbers,
)
from aftersearch.risk.randomized import PredictionError, prediction_error
from aftersearch.simulation.designs import autoregressive, orthonormal, unit_columns

RESPONSES = 10


def _problem(n: int, p: int, rng: np.random.Generator) -> tuple[Array, Array, float]:
    """X, the mean and sigma. Four slopes are 2 to 5 times sigma."""
    X = unit_columns(autoregressive(n, p, rng.uniform(0.2, 0.6), rng))
    sigma = round(rng.uniform(1.5, 3), 2)
    slopes = sigma * rng.uniform(2, 5, 4) * rng.choice([-1, 1], 4)
    return X, X[:, rng.choice(p, 4, replace=False)] @ slopes, sigma


def _search(answer: Answer, rng: np.random.Generator) -> None:
    X, mu, sigma = _problem(40, 15, rng)
    models = set()
    # Each response stresses another column, so any search worth the name reacts.
    for j in range(RESPONSES):
        y = mu + sigma * (rng.standard_normal(len(X)) + 2 * j * X[:, j])
        model = _columns(answer(X, y), X.shape[1])
        if model != _columns(answer(X, y), X.shape[1]):
            raise Mistake(
                "It chose two models for one response. It must not be random."
            )
        models.add(model)
    if len(models) == 1:
        raise Mistake(
            f"It chose the same columns for {RESPONSES} very different responses, so "
            "it is no search. Does it use its argument y? Is a threshold too extreme?"
        )


def _columns(value: Any, p: int) -> frozenset[int]:
    M = np.asarray(value)
    if M.dtype == bool and M.size:
        raise Mistake("It returns a mask. np.flatnonzero turns one into positions.")
    if M.ndim != 1 or (M.size and M.dtype.kind not in "iu"):
        raise Mistake("It should return a list of whole numbers: the columns chosen.")
    columns = frozenset(M.tolist())
    if len(columns) < len(M) or not columns <= set(range(p)):
        raise Mistake("The positions must be distinct, and from 0 to X.shape[1] - 1.")
    return columns


def _refit(answer: Answer, rng: np.random.Generator) -> None:
    X, y = rng.normal(1, 1, (20, 8)), rng.normal(1, 1, 20)
    for M in (rng.choice(8, 3, replace=False), np.arange(0)):
        got = numbers(answer(X, y, M), y.shape, "a fitted value for each row")
        slips = {
            "You fitted an intercept, and this model has none.": (
                project(X[:, M], True).fitted(y)
            ),
            "Those slopes come from all the columns. Fit the chosen ones alone.": (
                X[:, M] @ project(X, False).coef(y)[M]
            ),
            "That formula holds for orthonormal columns only.": X[:, M] @ X[:, M].T @ y,
        }
        hint = "The residual should be perpendicular to each chosen column."
        hint = hint if len(M) else "What does a model with no columns predict?"
        expect(got, project(X[:, M], False).fitted(y), slips, hint)


def _simulation(answer: Answer, rng: np.random.Generator) -> None:
    # These draws have exactly the noise's mean and covariance. So for a linear rule
    # every right answer gives the trace, whichever constant it subtracts.
    n, sigma = 7, rng.uniform(1.5, 3)
    half = sigma * np.sqrt(n) * orthonormal(n, n, rng)
    A, mu = rng.uniform(0, 1, (n, n)), rng.normal(2, 1, n)
    terms = answer(lambda y: A @ y, mu, sigma, np.vstack([half, -half]))
    got, df = (
        numbers(terms, (2 * n,), "a number for each row of noise").mean(),
        A.trace(),
    )
    slips = {
        "That is the covariance. Degrees of freedom have no units.": df * sigma**2,
        "Check the power of sigma. The noise is already scaled by it.": df * sigma,
        "Degrees of freedom are a sum over the rows, not a mean.": df / n,
        "That is the optimism over sigma squared, which is not df.": 2 * df,
        "A covariance needs a factor with mean zero, and y has mean mu.": (
            df + mu @ A @ mu / sigma**2
        ),
    }
    hint = "For a rule A @ y, the mean should be the trace of A. See chapter 1."
    expect(got, df, slips, hint)


def _randomized(
    rng: np.random.Generator,
) -> tuple[tuple[Any, ...], PredictionError, list[Positions], Array]:
    """Arguments for a step; the package's result and models on the same draws.

    The last is what (2.4) and the paired form add to its error on these draws.
    """
    X, mu, sigma = _problem(30, 12, rng)
    y, alpha = mu + sigma * rng.standard_normal(len(X)), rng.uniform(0.3, 0.7)
    search, seen = partial(selectors.lasso(sigma), intercept=False), []

    def recorded(X: Array, response: Array) -> Positions:
        seen.append(response)
        return search(X, response)

    result = prediction_error(
        X, y, recorded, sigma2=sigma**2, alpha=alpha, draws=8, intercept=False, rng=rng
    )
    omegas = np.array([each - y for each in seen if not np.array_equal(each, y)])
    surplus = np.mean(omegas**2) / alpha**2 - sigma**2 / alpha
    models = [search(X, y + omega) for omega in omegas]
    forms = np.array([len(y) * surplus, 0.0])
    return (X, y, search, sigma, alpha, omegas), result, models, forms


def _error(answer: Answer, rng: np.random.Generator) -> None:
    arguments, result, models, forms = _randomized(rng)
    X, y, _, sigma, alpha, omegas = arguments
    got, size = (
        numbers(answer(*arguments), (), "one number"),
        np.mean([*map(len, models)]),
    )
    leak = np.mean(
        [
            w @ project(X[:, M], False).fitted(w)
            for w, M in zip(omegas, models, strict=True)
        ]
    )
    cp = result.training_error + 2 * sigma**2 * len(result.selected)
    slips = {
        "The search must see the perturbed response, or this is only Cp.": cp,
        "The slopes are fitted to y itself. Only the search sees the added noise.": (
            result.error + (1 + 2 / alpha) * leak
        ),
        "Nothing pays for fitting the slopes.": result.error - 2 * sigma**2 * size,
        "Check the power of sigma.": result.error + 2 * (sigma - sigma**2) * size,
        "The test response is noisier than a fresh one. Take off the excess.": (
            result.error + len(y) * sigma**2 / alpha
        ),
    }
    hint = "Compare each term with (2.4): which response searches, fits, and tests?"
    slips = {advice: value + forms for advice, value in slips.items()}
    expect(got, result.error + forms, slips, hint)


def _df(answer: Answer, rng: np.random.Generator) -> None:
    arguments, result, _, forms = _randomized(rng)
    got, sigma = numbers(answer(*arguments), (), "one number"), arguments[3]
    right = result.df + forms / (2 * sigma**2)
    slips = {
        "That is (4.10) as the paper prints it. Try it on a fixed model.": 2 * right,
        "Check the power of sigma.": sigma * right,
        "That is the count of variables.": len(result.selected),
    }
    hint = "It needs step 4, and the training error of the model chosen on y itself."
    expect(got, right, slips, hint)


class Week1(Assignment):
    """A design ``X``, the mean ``mu``, ``sigma``, and one response ``y``."""

    steps = (_search, _refit, _simulation, _error, _df)

    def __init__(self, student: str | int) -> None:
        super().__init__(student)
        self.X, self.mu, self.sigma = _problem(50, 20, self.rng)
        self.y = self.mu + self.sigma * self.rng.standard_normal(len(self.mu))
