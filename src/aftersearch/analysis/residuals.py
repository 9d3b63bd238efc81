"""Checks that residuals look like independent normal noise of one variance.

A check fails if its test is significant at 1% *and* the departure is large enough to
matter, since with many rows every real table departs a little. Tests that try several
columns share their 1% by Bonferroni's rule.
"""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from aftersearch.fits.least_squares import Projection, centre, column_norms
from aftersearch.fits.types import Array, Positions
from aftersearch.tables.names import quote

LEVEL = 0.01
FEWEST_SPARE = 10
# The smallest departures that are reported.
SPREAD_RATIO, EXCESS_KURTOSIS, SKEWNESS, CORRELATION, SHARE = 1.2, 1.0, 0.5, 0.1, 0.02
# A row with more leverage is fitted by a variable of its own, and has no residual.
MOST_LEVERAGE = 0.999
FEWEST_FOR_MOMENTS = 20
FEWEST_VALUES = 6


@dataclass(frozen=True)
class Check:
    """An assumption, what was measured, and if it fails what follows."""

    assumption: str
    failed: bool
    finding: str
    consequence: str


@dataclass(frozen=True, repr=False, eq=False)
class Diagnosis:
    """A least-squares fit's residuals, scaled to unit variance, and their checks."""

    fitted: Array
    scaled: Array
    rows: Positions
    checks: list[Check]  # of equal variance, normality, independence and linearity


def examine(
    hat: Projection,
    X: Array,
    y: Array,
    names: list[str],
    rows: Positions,
    group: Positions,
) -> Diagnosis | None:
    """Check the fit ``hat`` of the columns ``X``; None if too little is left over."""
    spare, fitted = len(y) - hat.df, hat.fitted(y)
    length = column_norms(y - fitted)
    if spare < FEWEST_SPARE or not length:
        return None
    residual = (y - fitted) / length
    free = (leverage := hat.leverage) < MOST_LEVERAGE
    scaled = residual[free] * np.sqrt(spare / (1 - leverage[free]))
    against = {"the fitted value": fitted}
    against |= {quote(name): column for name, column in zip(names, X.T, strict=True)}
    values = len(np.unique(y))
    logarithm = values >= FEWEST_VALUES and y.min() > 0
    checks = [
        _equal_variance(scaled, {n: v[free] for n, v in against.items()}, logarithm),
        _normality(scaled, spare, rows[free], values),
        independence(hat, y, np.arange(len(y)), group),
        _linearity(residual, hat, group, against, values),
    ]
    return Diagnosis(fitted[free], scaled, rows[free], checks)


def _equal_variance(scaled: Array, against: dict[str, Array], logarithm: bool) -> Check:
    """Spearman's correlation of the residuals' size with each column."""
    fitted = against["the fitted value"]
    contrasts = {f"{name} is high as where it is low": v for name, v in against.items()}
    extreme = "the fitted value is extreme as where it is middling"
    contrasts[extreme] = np.abs(fitted - np.median(fitted))
    size = centre(stats.rankdata(np.abs(scaled)))[0]
    found = []
    for where, values in contrasts.items():
        ranks = centre(stats.rankdata(values))[0]
        if not (ranks.any() and size.any()):
            continue
        rho = abs(ranks @ size) / (column_norms(ranks) * column_norms(size))
        chance = 2 * stats.norm.sf(rho * np.sqrt(len(size) - 1)) * len(contrasts)
        high, low = (float(np.mean(scaled[s] ** 2)) for s in (ranks > 0, ranks <= 0))
        ratio = np.sqrt(high / max(low, 1e-12))
        if chance < LEVEL and not 1 / SPREAD_RATIO < ratio < SPREAD_RATIO:
            words = f"the residuals' spread is {ratio:.2g} times as large where {where}"
            found.append((rho, words))
    remedy = " A logarithm of the target often helps." if logarithm else ""
    return Check(
        "Equal variance",
        bool(found),
        max(found)[1] if found else "no clear trend in the residuals' spread",
        "With unequal variances the errors at the same rows may be off, and some rows "
        f"are missed by much more than others.{remedy}",
    )


def _normality(scaled: Array, spare: int, rows: Positions, values: int) -> Check:
    """The largest residual against Student's t, and the third and fourth moments."""
    found, worst = [], int(np.abs(scaled).argmax())
    # As if its own row had been left out of the fit.
    left = max(spare - scaled[worst] ** 2, 1e-12)
    t = abs(scaled[worst]) * np.sqrt((spare - 1) / left)
    if 2 * stats.t.sf(t, spare - 1) * len(scaled) < LEVEL / 3:
        found.append(
            f"row {rows[worst]} is an outlier, {t:.3g} standard deviations off"
        )
    if len(scaled) >= FEWEST_FOR_MOMENTS:
        skew, excess = stats.skew(scaled), stats.kurtosis(scaled)
        if abs(skew) > SKEWNESS and stats.skewtest(scaled).pvalue < LEVEL / 3:
            found.append(f"the residuals are skewed (skewness {skew:.2g})")
        if excess > EXCESS_KURTOSIS and stats.kurtosistest(scaled).pvalue < LEVEL / 3:
            found.append(f"the tails are heavy (excess kurtosis {excess:.3g})")
    if values < FEWEST_VALUES:
        found.append(f"the target takes only {values} values")
    return Check(
        "Normal noise",
        bool(found),
        "; ".join(found) or "no clear outlier, skewness or heavy tail",
        "The errors at the same rows assume normal noise, and the error at new rows "
        "does not."
        + " A few rows may decide both sigma and the variables chosen. Check those "
        "rows, or transform the target." * (values >= FEWEST_VALUES),
    )


def independence(
    hat: Projection, y: Array, order: Positions, group: Positions, level: float = LEVEL
) -> Check:
    """The correlation of rows that are neighbours in ``order``, but in two groups."""
    n, residual = len(y), y - hat.fitted(y)
    apart = group[order[:-1]] != group[order[1:]]
    i, j = order[:-1][apart], order[1:][apart]
    induced = np.einsum("ij,ij->", hat.basis[i], hat.basis[j]) + len(i) / n
    total = n * (residual[i] @ residual[j] / hat.rss(y) + induced / (n - hat.df))
    rho = np.clip(total / len(i), -1, 1)
    # Two groups that meet again may give the same product again.
    pairs = np.sort([group[i], group[j]], axis=0)
    meetings = np.unique(pairs, axis=1, return_counts=True)[1]
    chance = 2 * stats.norm.sf(abs(total) / np.linalg.norm(meetings))
    # A fit makes residuals of large groups more negatively correlated than ``induced``.
    size = abs(rho) if meetings.max() == 1 else rho
    return Check(
        "Independent rows",
        bool(chance < level and size > CORRELATION),
        f"neighbouring residuals have correlation {rho:.2f}",
        "The errors may then be too low, unless the rows were merely sorted by the "
        "target.",
    )


def _linearity(
    residual: Array,
    hat: Projection,
    group: Positions,
    against: dict[str, Array],
    values: int,
) -> Check:
    """The t test for adding the square of each column, and of the fitted value."""
    squares = centre(np.column_stack(list(against.values())))[0]
    squares /= np.maximum(np.abs(squares).max(axis=0), np.finfo(float).tiny)
    squares **= 2
    before = column_norms(squares)
    squares -= hat.fitted(squares)
    after = column_norms(squares)
    # The square of a dummy is nothing new.
    new = after > 1e-6 * before
    shares = (residual @ squares / np.where(new, after, np.inf)) ** 2
    best = int(shares.argmax())
    # A square that varies mostly between groups has only the groups to go by.
    between = np.sum(np.bincount(group, squares[:, best]) ** 2 / np.bincount(group))
    units = group.max() + 1 if 2 * between > after[best] ** 2 else len(group)
    spare = max(units - hat.df, 2)
    chance = stats.beta.sf(shares[best], 0.5, (spare - 1) / 2) * max(new.sum(), 1)
    failed = bool(chance < LEVEL and shares[best] > SHARE)
    square = f"the square of {list(against)[best]} explains {shares[best]:.0%}"
    return Check(
        "Linearity",
        failed,
        f"{square} of the residual variance" if failed else "no clear curvature",
        "Squares or products of the columns"
        + ", or a transformed target," * (values >= FEWEST_VALUES)
        + " may predict better.",
    )
