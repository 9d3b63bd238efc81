"""Week 1: the degrees of freedom of a search of one's own."""

from functools import partial
from typing import Any

import numpy as np

from aftersearch import selectors
from aftersearch.fits.lasso import lasso_path
from aftersearch.fits.least_squares import project
from aftersearch.fits.subsets import best_subsets, forward_stepwise
from aftersearch.fits.types import Array, Positions
from aftersearch.homework.checking import (
    Answer,
    Assignment,
    Mistake,
    expect,
    numbers,
    positions,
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
        model = positions(answer(X, y), X.shape[1])
        if model != positions(answer(X, y), X.shape[1]):
            raise Mistake(
                "It chose two models for one response. It must not be random."
            )
        models.add(model)
    if len(models) == 1:
        raise Mistake(
            f"It chose the same columns for {RESPONSES} very different responses, so "
            "it is no search. Does it use its argument y? Is a threshold too extreme?"
        )
    # With correlated columns that all matter, two different searches soon disagree.
    X, cleared = unit_columns(autoregressive(40, 15, 0.8, rng)), set()
    for slopes in rng.normal(0, 6, (5 * RESPONSES, 15)):
        y = X @ slopes + 2 * rng.standard_normal(len(X))
        model, offers = positions(answer(X, y), 15), _ready_made(X, y)
        cleared |= {s for s in offers if model not in map(frozenset, offers[s])}
        if not (suspects := [s for s in offers if s not in cleared]):
            return
    raise Mistake(f"It chooses just as {suspects[0]} does. Invent your own.")


def _ready_made(X: Array, y: Array) -> dict[str, list[Any]]:
    """All the models that each of the book's searches offers."""
    path, backward = lasso_path(X, y), [np.arange(X.shape[1])]
    while len(M := backward[-1]):
        inverse = np.linalg.inv(X[:, M].T @ X[:, M])
        rises = (inverse @ X[:, M].T @ y) ** 2 / inverse.diagonal()
        backward.append(np.delete(M, rises.argmin()))
    return {
        "forward stepwise": [*forward_stepwise(X, y).subsets],
        "best subset": [*best_subsets(X, y).subsets],
        "backward elimination": backward,
        "the lasso": [path.support(lam * (1 + 1e-9)) for lam in path.knots],
    }


def _refit(answer: Answer, rng: np.random.Generator) -> None:
    X, y = rng.normal(1, 1, (20, 8)), rng.normal(1, 1, 20)
    for M in (rng.choice(8, 3, replace=False), np.arange(0)):
        got = numbers(answer(X, y, M), y.shape, "a fitted value for each row")
        shifted = project(X[:, M], True).fitted(y)
        full = X[:, M] @ project(X, False).coef(y)[M]
        slips = {
            "You fitted an intercept, and this model has none.": shifted,
            "Those slopes come from all the columns. Fit the chosen ones alone.": full,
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
    got = numbers(terms, (2 * n,), "a number for each row of noise").mean()
    df = A.trace() * np.array([1, 2 * n / (2 * n - 1)])  # a sample covariance is right
    uncentred = df + mu @ A @ mu / sigma**2
    slips = {
        "That is the covariance. Degrees of freedom have no units.": df * sigma**2,
        "Check the power of sigma. The noise is already scaled by it.": df * sigma,
        "Degrees of freedom are a sum over the rows, not a mean.": df / n,
        "That is the optimism over sigma squared, which is not df.": 2 * df,
        "A covariance needs a factor with mean zero, and y has mean mu.": uncentred,
    }
    hint = "For a rule A @ y, the mean should be the trace of A. See chapter 1."
    expect(got, df, slips, hint)


def _randomized(rng: np.random.Generator) -> tuple[tuple, PredictionError, Array]:
    """Arguments for a step, and the package's result on the same draws.

    The last is what the plain and the paired form add to its error on these draws.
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
    forms = np.array([len(y) * surplus, 0.0])
    return (X, y, search, sigma, alpha, omegas), result, forms


def _error(answer: Answer, rng: np.random.Generator) -> None:
    arguments, result, forms = _randomized(rng)
    X, y, search, sigma, alpha, omegas = arguments
    got = numbers(answer(*arguments), (), "one number")
    models = [search(X, y + omega) for omega in omegas]
    size = np.mean([*map(len, models)])
    pairs = zip(omegas, models, strict=True)
    leak = np.mean([w @ project(X[:, M], False).fitted(w) for w, M in pairs])
    cp = result.training_error + 2 * sigma**2 * len(result.selected)
    # Either term, or both, may have sigma or 1 where sigma squared belongs.
    factors = [2 * size, -len(y) / alpha, 2 * size - len(y) / alpha]
    powers = np.outer(factors, [sigma - sigma**2, 1 - sigma**2]).reshape(-1, 1)
    slips = {
        "The search must see the perturbed response, or this is only Cp.": cp,
        "The slopes are fitted to y itself. Only the search sees the added noise.": (
            result.error + (1 + 2 / alpha) * leak
        ),
        "Nothing pays for fitting the slopes.": result.error - 2 * sigma**2 * size,
        "Each variable costs twice sigma squared.": result.error - sigma**2 * size,
        "Check the power of sigma in every term.": result.error + powers,
        "The test response is noisier than a fresh one. Take off the excess.": (
            result.error + len(y) * sigma**2 / alpha
        ),
    }
    hint = "Compare each term, and its constants, with the formula in chapter 2."
    slips = {advice: value + forms for advice, value in slips.items()}
    expect(got, result.error + forms, slips, hint)


def _df(answer: Answer, rng: np.random.Generator) -> None:
    arguments, result, forms = _randomized(rng)
    got, sigma = numbers(answer(*arguments), (), "one number"), arguments[3]
    right = result.df + forms / (2 * sigma**2)
    slips = {
        "That is twice the df, as the paper prints it. Try a fixed model.": 2 * right,
        "Check the power of sigma.": np.outer([sigma, sigma**2], right),
        "That is the count of variables.": len(result.selected),
    }
    hint = "It needs step 4, and the training error of the model chosen on y itself."
    expect(got, right, slips, hint)


class Week1(Assignment):
    """A design ``X``, the mean ``mu``, ``sigma``, and one response ``y``."""

    steps = (_search, _refit, _simulation, _error, _df)
    barred = {4: ("aftersearch.risk",), 5: ("aftersearch.risk",)}

    def __init__(self, student: str | int) -> None:
        super().__init__(student)
        self.X, self.mu, self.sigma = _problem(50, 20, self.rng)
        self.y = self.mu + self.sigma * self.rng.standard_normal(len(self.mu))
