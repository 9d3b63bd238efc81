"""Week 3: why the lasso and its refit have the same variables and different df."""

from itertools import product

import numpy as np

from aftersearch.fits.lasso import lasso_path
from aftersearch.fits.types import Array
from aftersearch.homework.checking import Answer, Assignment, Mistake, expect, numbers
from aftersearch.simulation.designs import equicorrelated, unit_columns

# A boundary must be found to within this. The notebook steps ten times as far.
PRECISION = 1e-8


def _problem(
    n: int, p: int, rng: np.random.Generator
) -> tuple[Array, Array, Array, float, float]:
    """X, the mean, a response, sigma, and a penalty at which much is undecided."""
    X = unit_columns(equicorrelated(n, p, rng.uniform(0.1, 0.4), rng))
    sigma = round(rng.uniform(1.5, 3), 2)
    mu = X[:, :4] @ (sigma * rng.uniform(4, 7, 4))
    y = mu + sigma * rng.standard_normal(n)
    return X, mu, y, sigma, round(sigma * rng.uniform(0.8, 1.3), 2)


def _fits(answer: Answer, rng: np.random.Generator) -> None:
    X, _, y, _, lam = _problem(20, 30, rng)
    X = X * rng.choice([-1, 1], 30)  # so that the signs differ
    path = lasso_path(X, y, intercept=False)
    A = path.support(lam)
    got = answer(X[:, A], y, np.sign(path.coef(lam)[A]), lam)
    got = numbers(got, (2, len(y)), "two vectors of fitted values")
    lasso, refit = path.fitted(lam), path.ols_fitted(lam)
    slips = {
        "The lasso's fit comes first.": [refit, lasso],
        "The penalty should pull the slopes towards zero.": [2 * refit - lasso, refit],
        "The penalty is not per row, and the squared error has a half.": [
            [refit + factor * (lasso - refit), refit] for factor in (0.5, 2, len(y))
        ],
    }
    hint = "Solve the optimality conditions for the slopes. There is no intercept."
    expect(got, [lasso, refit], slips, hint)


def _divergence(answer: Answer, rng: np.random.Generator) -> None:
    n = int(rng.integers(5, 10))
    A, y = rng.uniform(0.2, 1, (n, n)), rng.standard_normal(n)
    got = numbers(answer(lambda v: A @ (v + 0.1 * np.sin(v)), y), (), "one number")
    jacobian = A * (1 + 0.1 * np.cos(y))
    right, total = jacobian.trace(), jacobian.sum()
    slips = {
        "Nudge one response at a time, and read only its own fitted value.": total,
        "The divergence is a sum over the rows, not a mean.": right / n,
    }
    hint = "Each term is the change in one fitted value, over a nudge of about 1e-6."
    expect(got, right, slips, hint)


def _boundary(answer: Answer, rng: np.random.Generator) -> None:
    # Two variables enter and two leave, each at its own point. Any point will do.
    changes, start = rng.uniform(0.05, 0.95, 4), rng.standard_normal(4)
    step = rng.uniform(1, 3, 4) * [1, 1, -1, -1]
    cuts = start + changes * step
    t = answer(lambda v: set(np.flatnonzero(v > cuts).tolist()), start, step)
    miss = np.abs(changes - numbers(t, (), "one number, t")).min()
    if miss > 1e-2:
        raise Mistake(
            "The model does not change at your t. Keep one end of your interval where "
            "the model is that of y, and the other where it is not."
        )
    if miss > PRECISION:
        raise Mistake(f"Close, but not within {PRECISION:g}. Halve more often.")


def _rate(answer: Answer, rng: np.random.Generator) -> None:
    X, _, y, _, lam = _problem(25, 40, rng)
    h = rng.uniform(0.6, 0.9)
    got = numbers(answer(X, y, lam, h), (), "one number")
    more, fewer = lasso_path(X, y, intercept=False).df(lam * np.exp([-h, h]))
    rate = (more - fewer) / (2 * h)
    slips = {
        "The count falls as the penalty grows, and the cost is positive.": -rate,
        "How far apart are your two values of log(lam)?": [2 * rate, more - fewer],
        "The rate is per unit of log(lam), not of lam.": rate * h / (lam * np.sinh(h)),
    }
    hint = "Count the variables at lam * exp(-h) and lam * exp(h), with no intercept."
    expect(got, rate, slips, hint)


def _risks(answer: Answer, rng: np.random.Generator) -> None:
    X, _, y, sigma, lam = _problem(25, 40, rng)
    h = rng.uniform(0.6, 0.9)
    got = numbers(answer(X, y, lam, h, sigma), (2,), "two numbers")
    path, noise = lasso_path(X, y, intercept=False), len(y) * sigma**2
    more, count, fewer = path.df(lam * np.exp([-h, 0, h]))
    rss, search = np.array([path.rss(lam), path.ols_rss(lam)]), (more - fewer) / (2 * h)

    def charged(*df: float) -> Array:
        return rss - noise + 2 * sigma**2 * np.array(df)

    right = charged(count, count + search)
    slips = {
        "Those estimate the prediction error. The risk is less.": right + noise,
        "The refit jumps, so the count is not its df.": charged(count, count),
        "The lasso does not jump.": charged(count + search, count + search),
        "The cost of the search comes on top of the count.": charged(count, search),
        "Check the power of sigma in every term.": [
            rss - len(y) * a + 2 * b * np.array([count, count + search])
            for a, b in product([1, sigma, sigma**2], repeat=2)
        ],
        "Each degree of freedom costs twice sigma squared.": (right + rss - noise) / 2,
        "Each fit has its own RSS.": [right - rss + each for each in rss],
    }
    expect(got, right, slips, "See the covariance identity. Is step 4 right?")


class Week3(Assignment):
    """``X``, ``mu``, ``y``, ``sigma``, ``lam``, and a ``step`` to another response."""

    steps = (_fits, _divergence, _boundary, _rate, _risks)
    barred = {1: ("aftersearch.fits", "sklearn"), 5: ("aftersearch.risk",)}

    def __init__(self, student: str | int) -> None:
        super().__init__(student)
        self.X, self.mu, self.y, self.sigma, self.lam = _problem(30, 50, self.rng)
        self.step = np.zeros(len(self.y))
        while self.model(self.y + self.step) == self.model(self.y):
            other = self.mu + self.sigma * self.rng.standard_normal(len(self.y))
            self.step = other - self.y

    def model(self, y: Array) -> set[int]:
        path = lasso_path(self.X, y, lam_min=self.lam, intercept=False)
        return set(path.support(self.lam).tolist())
