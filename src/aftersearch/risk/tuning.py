"""Choosing among searches by the randomized estimate (X. Tian, Section 4.4)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_choice, check_rng
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.refit import Refitter
from aftersearch.fits.searches import bind_each
from aftersearch.fits.types import Seed
from aftersearch.risk.covariance import Perturbation, resolve_covariance
from aftersearch.risk.randomized import PredictionError, estimate_error


@dataclass(frozen=True, repr=False, eq=False)
class Tuning:
    """The estimate for each candidate search, and the one that a criterion prefers.

    Attributes
    ----------
    candidates : tuple
        The searches, as given.
    results : tuple of PredictionError
        One for each. The winner's error is optimistic, because it won.
    best : int
        The winner's position.
    """

    candidates: tuple[Any, ...]
    results: tuple[PredictionError, ...]
    best: int

    def __repr__(self) -> str:
        rows = [
            f"{'*' if i == self.best else ' '}{r.error:11.5g} {r.df:7.2f} {r.bic:8.4f}"
            f"  {c!r}"
            for i, (c, r) in enumerate(zip(self.candidates, self.results, strict=True))
        ]
        return "\n".join([f"{'error':>12} {'df':>7} {'bic':>8}  search", *rows])


def tune_search(
    X: ArrayLike,
    y: ArrayLike,
    candidates: Iterable[Any],
    *,
    criterion: str = "error",
    sigma2: float | None = None,
    alpha: float | None = None,
    draws: int = 100,
    intercept: bool = True,
    rng: Seed = None,
) -> Tuning:
    """Choose among searches, such as one search at several penalties or sizes.

    All candidates see the same paired draws, so their differences are more precise than
    their errors. Four or more sizes or penalties of one of ``selectors`` share each run
    of the search. The other arguments are those of ``prediction_error``.

    Parameters
    ----------
    candidates : list
        Searches, each as ``select`` in ``prediction_error``. The first minimizer wins.
    criterion : {"error", "bic"}
        The estimated prediction error, or the BIC that uses the search's degrees of
        freedom, which prefers smaller models.

    Returns
    -------
    Tuning

    Examples
    --------
    >>> import numpy as np
    >>> import aftersearch as af
    >>> rng = np.random.default_rng(0)
    >>> X = rng.standard_normal((100, 20))
    >>> y = X[:, 3] - X[:, 7] + rng.standard_normal(100)
    >>> sizes = [af.selectors.stepwise(k) for k in range(6)]
    >>> tuned = af.tune_search(X, y, sizes, criterion="bic", rng=0)
    >>> tuned.results[tuned.best].selected
    array([3, 7])
    """
    data = Data(X, y)
    check_choice(criterion, "criterion", ("error", "bic"))
    listed = tuple(candidates) if isinstance(candidates, Iterable) else ()
    if not listed:
        raise ValueError("candidates must be a list of at least one search.")
    generator = check_rng(rng)
    omega = Perturbation(len(data.y), alpha, draws, True, generator)
    noise = resolve_covariance(data, sigma2, None, intercept, generator, listed[0])
    if criterion == "bic" and noise.sigma2 == 0:
        raise ValueError(
            "The BIC divides by sigma2, whose estimate is zero; give sigma2."
        )
    refit = Refitter(data.X, intercept)
    results = tuple(
        estimate_error(data.y, search, refit, omega, noise)
        for search in bind_each(listed, data, intercept)
    )
    best = np.argmin([getattr(result, criterion) for result in results])
    return Tuning(listed, results, int(best))
