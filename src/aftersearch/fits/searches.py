"""A search is a map from a response to columns. This gives all of them one form."""

import hashlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_count, check_number
from aftersearch.fits.inputs.columns import Columns
from aftersearch.fits.inputs.data import Data
from aftersearch.fits.inputs.regressors import as_function, refuse_class
from aftersearch.fits.lasso import LassoDesign
from aftersearch.fits.solvers.descent import settle
from aftersearch.fits.subsets import SubsetDesign
from aftersearch.fits.types import Array, Positions

Search = Callable[[Array], Positions]
Searches = Callable[[Array], list[Any]]
# With fewer, the lasso's shortcut at each penalty can beat one path through them all.
FEWEST_TO_SHARE = 4


class Selector(ABC):
    """A search of ours, which can prepare one ``X`` for many responses."""

    keep: Any = ()

    def __call__(
        self, X: ArrayLike, y: ArrayLike, *, intercept: bool = True
    ) -> Positions:
        """The sorted positions of the columns chosen, with those in ``keep``."""
        data = Data(X, y)
        return bind(self, data, intercept)(data.y)

    def on(self, X: Array, intercept: bool, columns: Columns | None = None) -> Search:
        """The search on a validated ``X``, whose ``columns`` may have names."""
        keep = (columns or Columns(X.shape[1])).kept(self.keep)
        return self._prepare(X, bool(intercept), keep)

    @abstractmethod
    def _prepare(self, X: Array, intercept: bool, keep: Positions) -> Search: ...

    def __repr__(self) -> str:
        given = [f"{k}={v!r}" for k, v in vars(self).items() if repr(v) != "()"]
        return f"{type(self).__name__}({', '.join(given)})"


@dataclass(frozen=True, repr=False)
class LassoSupport(Selector):
    """See ``selectors.lasso``."""

    lam: float
    keep: Any = ()

    def __post_init__(self) -> None:
        check_number(self.lam, "lam")

    def _prepare(self, X: Array, intercept: bool, keep: Positions) -> Search:
        return _LassoSearch(LassoDesign(X, intercept, keep), float(self.lam))

    def _together(
        self, selects: Sequence[Any], X: Array, intercept: bool, keep: Positions
    ) -> Searches:
        design, lams = LassoDesign(X, intercept, keep), [s.lam for s in selects]
        return lambda y: list(map(design.path(y, min(lams)).support, lams))


class _LassoSearch:
    """The exact path, or once the design is evidently reused, a proved shortcut."""

    # The Gram matrix costs about as much as one path for each 200 columns.
    COLUMNS_PER_PATH = 200
    MOST_COLUMNS = 2000

    def __init__(self, design: LassoDesign, lam: float) -> None:
        self.design, self.lam, self.calls = design, lam, 0
        self.beta = np.zeros(design.X.shape[1])

    @cached_property
    def gram(self) -> Array:
        return self.design.X.T @ self.design.X

    def __call__(self, y: Array) -> Positions:
        X, p = self.design.X, len(self.beta)
        self.calls += 1
        if self.calls > 1 + p // self.COLUMNS_PER_PATH and p <= self.MOST_COLUMNS:
            r = y - y.sum() / len(y) if self.design.intercept else y
            beta = settle(self.gram, r.dot(X), self.lam, math.sqrt(r.dot(r)), self.beta)
            if len(beta):
                self.beta = beta
                keep, found = self.design.basis.keep, beta.nonzero()[0]
                return np.union1d(keep, found) if len(keep) else found
        return self.design.support(y, self.lam)


@dataclass(frozen=True, repr=False)
class _OfSize(Selector):
    exact: ClassVar[bool]
    k: int
    keep: Any = ()

    def __post_init__(self) -> None:
        check_count(self.k, "k")

    def _prepare(self, X: Array, intercept: bool, keep: Positions) -> Search:
        run = self._together([self], X, intercept, keep)
        return lambda y: run(y)[0]

    def _together(
        self, selects: Sequence[Any], X: Array, intercept: bool, keep: Positions
    ) -> Searches:
        design = SubsetDesign(X, intercept, keep, self.exact)
        sizes = [s.k for s in selects]
        design.check_size(min(sizes), "k")
        most = design.check_size(max(sizes), "k")

        def search(y: Array) -> list[Any]:
            subsets = design.run(y, most).subsets
            return [subsets[k] for k in sizes]

        return search


class BestOfSize(_OfSize):
    """See ``selectors.best_subset``."""

    exact = True


class StepwiseOfSize(_OfSize):
    """See ``selectors.stepwise``."""

    exact = False


def bind(select: Any, data: Data, intercept: bool) -> Search:
    """Any ``select`` as a search on these rows. A user's code cannot alter them."""
    if isinstance(select, Selector):
        return select.on(data.X, intercept, data.columns)
    refuse_class(select, "select")
    choose = as_function(select) if hasattr(select, "fit") else select
    if not callable(choose):
        raise ValueError(
            "select must be a function (X, y) -> columns, a scikit-learn selector or "
            f"Pipeline, or one of aftersearch.selectors, got {select!r:.80}."
        )
    return lambda y: data.columns.positions(
        data.call(choose, y), "The result of select"
    )


def bind_each(selects: Sequence[Any], data: Data, intercept: bool) -> Iterable[Search]:
    """``bind`` for each. Sizes or penalties of one search share its runs."""
    first = selects[0]
    if isinstance(first, _OfSize | LassoSupport) and len(selects) >= FEWEST_TO_SHARE:
        keep = data.columns.kept(first.keep)
        if all(
            type(s) is type(first) and np.array_equal(data.columns.kept(s.keep), keep)
            for s in selects
        ):
            run = _remembered(first._together(selects, data.X, bool(intercept), keep))
            return [partial(run, place) for place in range(len(selects))]
    return (bind(select, data, intercept) for select in selects)


def _remembered(run: Searches) -> Callable[[int, Array], Positions]:
    """The result in one place of the list. Each response is searched only once."""
    found: dict[bytes, list[Any]] = {}

    def search(place: int, y: Array) -> Positions:
        if (key := hashlib.sha256(y.tobytes()).digest()) not in found:
            found[key] = run(y)
        return found[key][place]

    return search


def kept_by(model: Any, data: Data) -> Positions:
    """The columns that a selector or estimator of ours keeps in every model."""
    ours = any(c.__module__.startswith("aftersearch.") for c in type(model).__mro__)
    return data.columns.kept(getattr(model, "keep", ()) if ours else ())
