"""Looks for the faults of a table that no estimate of error would reveal."""

import re
from collections import defaultdict

import numpy as np
from scipy import linalg, stats
from scipy.special import gammaln

from aftersearch.analysis.compact import Compact, number_rows
from aftersearch.fits.least_squares import centre, column_norms, project
from aftersearch.fits.types import Array, Positions
from aftersearch.tables.names import count, quote
from aftersearch.tables.preparation import Regression

# Such as 99, -9, 9999, 999.9 and -9.9e9, as Python prints them.
NINES = re.compile(r"(-9+|99+)0*(\.9+)?(e\+\d+)?|9\.9+e\+\d+")
FEWEST_OTHER_VALUES = 5
# A fit that leaves this share of the target's spread explains 99.9% of its variance.
NEARLY_EXACT = 0.03
# What the rounding of a file's numbers may leave of a column that depends on others.
DEPENDENT, EXACTLY = 1e-3, 1e-9
# A row is far off if its loss is this many times the mean of the others'.
FAR_OFF, MOST_FAR_ROWS, THEIR_SHARE = 20, 5, 0.25
# A monotone column: the least rank correlation, and the greatest chance of its order.
NEARLY_MONOTONE, BY_CHANCE = 0.9995, 1e-8
# A column with up to this many values may be a cause that is strong enough to order the
# target. It is not if its noise should have put more rows out of order than this
# and one in a hundred.
MOST_BANDS, OUT_OF_ORDER = 10, 2


class Dependence:
    """A combination ``null`` of the unit columns, whose length is only ``left``.

    It is solved for the column that leaves the plainest equation: c = a + 2 b.
    """

    def __init__(self, null: Array, left: float, rows: Compact) -> None:
        used = np.flatnonzero(null)
        weights = null[used] / rows.scale[used]

        def ugliness(k: int) -> tuple[int, float, int]:
            negatives = int((np.sign(weights) == np.sign(weights[k])).sum())
            return negatives, float(f"{abs(weights[k]):.3g}"), -k

        k = min(range(len(used)), key=ugliness)
        self.column, self.exact = used[k], left < EXACTLY
        self.weights = dict(zip(used, -weights / weights[k], strict=True))
        del self.weights[self.column]
        offset = float(abs(weights @ rows.x_means[used]))
        self.constant = offset > max(10 * left, 1000 * EXACTLY)

    def equation(self, names: list[str], most: int = 100) -> str:
        """Such as 'c' = 'a' + 2 * 'b'."""
        terms = [
            f"{'-' if w < 0 else '+'} {abs(w):.3g} * ".replace(" 1 * ", " ")
            + quote(names[j])
            for j, w in self.weights.items()
        ]
        if len(terms) > most:
            terms[most:] = [f"+ {count(len(terms) - most, 'more term')}"]
        right = " ".join([*terms, *["+ a constant"] * self.constant]).removeprefix("+ ")
        nearly = "" if self.exact else ", very nearly"
        return f"{quote(names[self.column])} = {right}{nearly}"


def missing_codes(data: Regression) -> dict[float, dict[str, int]]:
    """Each value that looks like a code for missing, and how often columns hold it."""
    predictors = zip(data.names, data.unfilled().T, strict=True)
    columns = {data.target: data.y, **dict(predictors)}
    counted = {
        name: np.unique(values[~np.isnan(values)], return_counts=True)
        for name, values in columns.items()
    }
    codes = {c for values, times in counted.values() for c in _codes(values, times)}
    found: dict[float, dict[str, int]] = defaultdict(dict)
    for name, (values, times) in counted.items():
        steps = np.diff(values)
        for end in (0, -1):
            if values[end] in codes and steps[end] > np.median(steps):
                found[float(values[end])][name] = int(times[end])
    return found


def _codes(values: Array, times: Positions) -> list[float]:
    """The least or greatest value, if it stands apart as no measurement would."""
    codes = []
    for ordered, repeats in ((values, times[0]), (values[::-1], times[-1])):
        value, others = ordered[0], ordered[1:]
        if len(others) < 2 or 0 <= value < others[0] or value == 0:  # it may mean none
            continue
        gap, steps = abs(others[0] - value), np.abs(np.diff(others))
        beyond_the_range = gap > steps.sum()
        nines = NINES.fullmatch(f"{value:.15g}") and (
            beyond_the_range or (repeats > 1 and gap > 2 * steps.max())
        )
        piled = repeats > 2 and value % 1 == 0 and len(others) >= FEWEST_OTHER_VALUES
        lone_negative = value < 0 <= others[0] and gap > 3 * np.median(steps)
        if nines or (piled and (beyond_the_range or lone_negative)):
            codes.append(value)
    return codes


def near_formula(data: Regression, coef: Array, miss: float) -> list[int]:
    """The columns of which the target is nearly a function, the strongest first.

    ``coef`` is a model that misses new rows by ``miss``. Imputed values would hide a
    formula from it, so least squares is also tried on the rows that have none.
    """
    X, y = data.X, data.y
    if miss > NEARLY_EXACT * y.std() and data.gaps:
        complete = ~np.any(list(data.gaps.values()), axis=0)
        if len(set(number_rows(X, y)[complete])) >= X.shape[1] + 10:
            X, y = X[complete], y[complete]
            hat = project(X, True)
            coef, miss = hat.coef(y), np.sqrt(hat.rss(y) / (len(y) - hat.df))
    if not miss < NEARLY_EXACT * y.std():
        return []
    effects = np.abs(coef) * X.std(axis=0)
    least = min(max(miss, EXACTLY * y.std()), effects.max() / 2)
    return [j for j in np.argsort(-effects) if effects[j] > least]


def monotone_in_target(X: Array, y: Array) -> list[int]:
    """The columns that only rise, or only fall, with the target: its log, or bands."""
    # A dozen rows rule out nearly every column. NaN rules out none.
    distinct = np.unique(y, return_index=True)[1]
    steps = np.diff(X[distinct[:: -(-len(distinct) // 12)]], axis=0)
    signs = ~(steps < 0).any(axis=0), ~(steps > 0).any(axis=0)
    return [
        int(j)
        for j in np.flatnonzero(signs[0] | signs[1])
        if _rises(X[:, j], y) or _rises(-X[:, j], y)
    ]


def _rises(x: Array, y: Array) -> bool:
    order = np.lexsort((x, y))
    order = order[~np.isnan(x[order])]
    x, y = x[order], y[order]
    if not (np.ptp(x) and np.ptp(y)):
        return False
    if (np.diff(x) < 0).any() and stats.spearmanr(x, y).statistic < NEARLY_MONOTONE:
        return False
    # The hypergeometric chance of this very table of x against y.
    of_x, of_y, of_both = (
        gammaln(np.bincount(number_rows(*columns)) + 1).sum()
        for columns in ([x], [y], [x, y])
    )
    chance = np.exp(of_x + of_y - of_both - gammaln(len(x) + 1))
    # With so few values, a strong effect may order them without deciding them.
    few_values = len(np.unique(y)) <= FEWEST_OTHER_VALUES
    coarse = few_values and of_both < 0.999 * min(of_x, of_y)
    return bool(chance < BY_CHANCE and not coarse and _cuts(x, y))


def _cuts(x: Array, y: Array) -> bool:
    """Whether the bands of ``y`` meet more sharply than an effect with noise allows."""
    _, band, sizes = np.unique(x, return_inverse=True, return_counts=True)
    if len(sizes) > min(MOST_BANDS, len(np.unique(y)) / 2):
        return True
    means = np.bincount(band, y) / sizes
    spreads = np.sqrt(np.bincount(band, (y - means[band]) ** 2) / sizes)
    scatter = np.maximum(spreads[1:] + spreads[:-1], EXACTLY * y.std())
    crossing = stats.norm.sf(np.diff(means) / scatter)
    return bool((sizes[1:] + sizes[:-1]) @ crossing > OUT_OF_ORDER + len(y) / 100)


def far_rows(losses: Array) -> tuple[Positions, float]:
    """The few rows that decide a mean loss, if any do, and their share of it."""
    worst = np.argsort(-losses)[: min(MOST_FAR_ROWS, max(1, len(losses) // 100))]
    worst = worst[losses[worst] > FAR_OFF * np.delete(losses, worst).mean()]
    share = float(losses[worst].sum() / losses.sum()) if len(worst) else 0.0
    return (worst if share > THEIR_SHARE else worst[:0]), share


def dependences(rows: Compact) -> list[Dependence]:
    """The relations among the columns, those of the fewest columns first."""
    unit = rows.X / column_norms(rows.X)
    p = unit.shape[1]
    if p < 2 * rows.n:
        R, order = linalg.qr(unit, mode="r", pivoting=True)
        rank = int((np.abs(R.diagonal()) > DEPENDENT).sum())
    if p >= 2 * rows.n or rank >= rows.n - 2:
        return _copies(unit, rows)
    found = []
    for j in range(rank, p):
        null, left = np.zeros(p), float(column_norms(R[rank:, j]))
        null[order[:rank]] = linalg.solve_triangular(R[:rank, :rank], R[:rank, j])
        null[order[j]] = -1
        null[np.abs(null) < max(10 * left, 1000 * EXACTLY)] = 0
        found.append(Dependence(null, left, rows))
    return sorted(found, key=lambda found: (len(found.weights), found.column))


def _copies(unit: Array, rows: Compact) -> list[Dependence]:
    """With too few rows every column depends on the rest, and only a copy is news."""
    size = np.abs(centre(np.cos(np.arange(len(unit))))[0] @ unit)
    order, found = np.argsort(size.round(9), kind="stable"), []
    for i, j in zip(order[:-1], order[1:], strict=True):
        sign = np.sign(unit[:, i] @ unit[:, j])
        if column_norms(unit[:, i] - sign * unit[:, j]) < EXACTLY:
            null = np.zeros(len(order))
            null[[i, j]] = sign, -1
            found.append(Dependence(null, 0.0, rows))
    return found
