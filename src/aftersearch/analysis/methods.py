"""Runs each method on a prepared table, and estimates the error of all that it does.

Errors are means over the rows, in the squared units of the target. Each result is
computed when it is first asked for, so that the answer waits for nothing else.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

import aftersearch as af
from aftersearch.analysis import budget
from aftersearch.analysis.compact import Compact, standardize
from aftersearch.analysis.procedure import (
    Fixed,
    GroupedLasso,
    Method,
    Searched,
    Training,
    searches,
)
from aftersearch.analysis.request import Request, full_fit
from aftersearch.analysis.residuals import Diagnosis, examine
from aftersearch.estimators.new_rows import error_of
from aftersearch.fits.least_squares import Projection, project
from aftersearch.fits.restricted import RestrictedFit
from aftersearch.fits.types import Array, Positions
from aftersearch.risk.curve import RiskCurve
from aftersearch.risk.folds import assign_folds, each_fold, number_labels
from aftersearch.risk.nested import NewRowError
from aftersearch.simulation.runner import stream
from aftersearch.tables.new_table import NewTable
from aftersearch.tables.preparation import Regression

LEVEL = 0.9


class BySize:
    """For each size of model on a path, the penalty with the least estimated error."""

    def __init__(self, curve: RiskCurve, rows: Compact) -> None:
        per_df = 2 * curve.sigma2 / rows.n
        error = (curve.risk + len(rows.y) * curve.sigma2) / rows.n + per_df
        counts = np.rint(curve.df - getattr(curve, "correction", 0)).astype(np.intp)
        order = np.lexsort((error, counts))
        self.sizes, first = np.unique(counts[order], return_index=True)
        self.error, df = error[order[first]], curve.df[order[first]]
        self.training = np.maximum(self.error - per_df * (df + 1), 0)
        self.naive = self.training + per_df * (self.sizes + 1)


@dataclass(frozen=True, eq=False)
class Outcome:
    """A method's model and its errors. What was not computed is NaN."""

    method: Method
    coef: Array
    intercept: float
    training: float
    naive: float
    same_rows: float
    mc_se: float = 0.0
    draws: int = 0
    cross_validated: float = np.nan
    curve: BySize | None = None

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.coef))

    @property
    def honest(self) -> float:
        """``same_rows``, under the name that released notebooks use."""
        return self.same_rows


@dataclass(frozen=True, eq=False)
class HeldOut:
    """What cross-validation found of one method."""

    fold: Positions
    losses: Array  # each row's squared error when it was held out
    at_new: Array  # for each fold, its fit's predictions at the rows of --predict


class Analysis:
    """All that a report says. The lasso is recommended whatever the data."""

    def __init__(self, request: Request, data: Regression, seed: int) -> None:
        self.request, self.data, self.seed = request, data, seed
        n, p = data.X.shape
        self.new = None
        if request.predict:
            self.new = NewTable(request.predict, data, request.reading)
        self.group = number_labels(data.groups, n)
        self.units = int(self.group.max()) + 1
        self.grouped = self.units < n  # groups of one row are no groups
        self.full = full_fit(data)
        self.spare = n - self.full.df if self.full else 0  # its residual df
        folds, keep = budget.noise_folds(n, p), np.array(data.kept, dtype=np.intp)
        self.sample = Training(
            data.unfilled(), data.y, self.group, keep, request.sigma, folds, seed
        )
        self.rows, self.noise = self.sample.rows, self.sample.noise
        lasso, self.refit, self.subset = searches(n, p, keep)
        cost = budget.TUNING_FOLDS * (lasso.cost + budget.compacting_cost(n, p))
        self.lasso: Method = GroupedLasso(lasso.label, cost) if self.grouped else lasso
        self.everything = Fixed("All predictors", range(p))
        self.methods: list[Method] = [
            Fixed("Mean only", ()),
            *([Fixed("Kept only", data.kept)] if data.kept else []),
            *([self.everything] if self.full else []),
            self.lasso,
            self.refit,
            *([self.subset] if p - len(keep) <= budget.MOST_FOR_BEST_SUBSET else []),
        ]
        # Whose residuals are checked. A fit that uses up most rows leaves too few.
        self.examined: Method = self.everything if 2 * self.spare >= n else self.refit

    @cached_property
    def recommended(self) -> Outcome:
        """The lasso on all the rows."""
        return self.fit(self.lasso)

    @cached_property
    def new_rows(self) -> NewRowError:
        """The recommended model's error at new rows, with its interval."""
        folds = min(budget.NESTED_FOLDS, self.units // 2)
        cost = budget.fold_cost(*self.data.X.shape) + self.lasso.cost
        repeats, rng = budget.repeats_for(cost), stream(self.seed, "nested")
        return error_of(self.rule, self.data.y, self.group, folds, repeats, LEVEL, rng)

    def rule(self, train: np.ndarray, test: np.ndarray) -> Array:
        """The recommended method's predictions at some rows, from the others alone."""
        part = self.sample.take(train)
        return part.rows.predict(self.sample.X[test], self.lasso.slopes(part))

    @cached_property
    def held_out(self) -> HeldOut | None:
        """Its cross-validation, if there is time or if predictions need it."""
        return self._held_out([self.lasso])[0] if self._affords(self.lasso) else None

    @cached_property
    def outcomes(self) -> dict[str, Outcome]:
        """Every method that the table's size allows, by its label."""
        others = [m for m in self.methods if m is not self.lasso and self._affords(m)]
        found = zip(others, self._held_out(others), strict=True)
        held = {self.lasso.label: self.held_out} | {m.label: h for m, h in found}
        return {m.label: self._assess(m, held.get(m.label)) for m in self.methods}

    @cached_property
    def skipped(self) -> dict[str, str]:
        (n, p), methods, skipped = self.data.X.shape, self.methods, {}
        if not self.full:
            reason = f"{p:,} predictors and an intercept leave nothing of {n:,} rows."
            skipped[self.everything.label] = reason
        if self.subset not in methods:
            skipped[self.subset.label] = (
                f"repeating an exact search is too slow among more than "
                f"{budget.MOST_FOR_BEST_SUBSET} predictors."
            )
        for method in () if self.grouped else methods:
            if isinstance(method, Searched) and not self._draws(method):
                skipped[f"The same-rows error of {method.label}"] = (
                    f"at {n:,} rows and {p:,} predictors, each draw is slow. To wait "
                    f"for it, give --draws {budget.FEWEST_DRAWS}."
                )
        if slow := [method.label for method in methods if not self._affords(method)]:
            skipped[f"Cross-validation of {', '.join(slow)}"] = "too slow at this size."
        return skipped

    @cached_property
    def examined_fit(self) -> tuple[Projection, Positions]:
        """The least-squares fit of ``examined``, and its columns."""
        if self.full and self.examined is self.everything:
            return self.full, np.arange(len(self.data.names))
        used = np.flatnonzero(self.fit(self.refit).coef)
        return project(self.data.X[:, used], True), used

    @cached_property
    def residuals(self) -> Diagnosis | None:
        """The checks of the assumptions, unless too little is left over."""
        data, (hat, used) = self.data, self.examined_fit
        Z, names = standardize(data.X)[0][:, used], [data.names[j] for j in used]
        return examine(hat, Z, data.y, names, data.rows, self.group)

    def compare(self) -> tuple[pd.DataFrame, list[RestrictedFit]]:
        """The criteria and the fits of the unrestricted model and of the user's."""
        X, y = pd.DataFrame(self.data.X, columns=self.data.names), self.data.y
        candidates, rng = [None, *self.request.restrictions], stream(self.seed, "folds")
        table = af.compare_models(X, y, candidates, sigma2=self.noise.sigma2, rng=rng)
        return table, [af.restricted_ols(X, y, text) for text in candidates]

    def fit(self, method: Method) -> Outcome:
        """The model on all the rows. Cp suits the same rows if nothing was searched."""
        rows, sigma2, curve = self.rows, self.noise.sigma2, None
        if isinstance(method, Searched):
            risks, slopes = method.tune(rows, rows.y, sigma2, self.sample.keep)
            curve = BySize(risks, rows)
        else:
            slopes = method.slopes(self.sample)
        training = float(np.sum((rows.y - rows.X @ slopes) ** 2)) / rows.n
        cp = training + 2 * sigma2 * (np.count_nonzero(slopes) + 1) / rows.n
        intercept, coef = rows.in_units(slopes)
        same_rows = np.nan if curve else cp
        return Outcome(method, coef, intercept, training, cp, same_rows, curve=curve)

    def _draws(self, search: Searched) -> int:
        wanted = self.request.draws or budget.draws_for(search.cost)
        return 0 if self.grouped else wanted

    def _affords(self, method: Method) -> bool:
        needed = method is self.lasso and self.new is not None
        n, p = self.data.X.shape
        return needed or budget.can_cross_validate(n, p, method.cost)

    def _assess(self, method: Method, held: HeldOut | None) -> Outcome:
        """The fit, with its errors at new rows and, tuning counted, at the same."""
        outcome = self.recommended if method is self.lasso else self.fit(method)
        if held:
            outcome = replace(outcome, cross_validated=float(held.losses.mean()))
        if not (isinstance(method, Searched) and (draws := self._draws(method))):
            return outcome
        error, mc_se = method.same_rows(self.sample, draws, stream(self.seed, "draws"))
        return replace(outcome, same_rows=error, mc_se=mc_se, draws=draws)

    def _held_out(self, methods: list[Method]) -> list[HeldOut]:
        """Cross-validate each method, always with the same folds."""
        X, y, folds = self.sample.X, self.data.y, min(budget.FOLDS, self.units)
        fold = assign_folds(self.units, folds, stream(self.seed, "folds"))[self.group]
        new = self.new.X if self.new else X[:0]
        losses = np.empty((len(methods), len(y)))
        at_new = np.empty((len(methods), folds, len(new)))
        for k, (train, test) in enumerate(each_fold(fold) if methods else ()):
            part = self.sample.take(train)
            slopes = np.array([method.slopes(part) for method in methods])
            losses[:, test] = (y[test] - part.rows.predict(X[test], slopes)) ** 2
            at_new[:, k] = part.rows.predict(new, slopes)
        return [HeldOut(fold, *found) for found in zip(losses, at_new, strict=True)]


analyze = Analysis  # as released notebooks call it
