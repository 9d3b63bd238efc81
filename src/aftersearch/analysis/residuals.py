"""Checks that residuals look like independent normal noise of one variance.

A check fails if its test is significant at 1% *and* the departure is large enough to
matter, since with many rows every real table departs a little. Tests that try several
columns share their 1% by Bonferroni's rule.
"""

from collections.abc import Sequence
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
    variance: Check
    normality: Check
    neighbours: Check
    linearity: Check

    @property
    def checks(self) -> list[Check]:
        """All four."""
        return [self.variance, self.normality, self.neighbours, self.linearity]


def examine(
    hat: Projection, X: Array, y: Array, names: Sequence[str], rows: Positions
) -> Diagnosis | None:
    """Check the fit ``hat`` of the columns ``X``; None if too little is left over."""
    spare, fitted = len(y) - hat.df, hat.fitted(y)
    length = column_norms(y - fitted)
    if spare < FEWEST_SPARE or not length:
        return None
    residual = (y - fitted) / length
    leverage = column_norms(hat.basis.T) ** 2 + 1 / len(y)
    free = leverage < MOST_LEVERAGE
    scaled = residual[free] * np.sqrt(spare / (1 - leverage[free]))
    against = {"the fitted value": fitted}
    against |= {quote(name): column for name, column in zip(names, X.T, strict=True)}
    checks = [
        _equal_variance(scaled, {name: v[free] for name, v in against.items()}),
        _normality(scaled, spare, rows[free], len(np.unique(y))),
        _independence(residual, hat, spare),
        _linearity(residual, hat, spare, against),
    ]
    return Diagnosis(fitted[free], scaled, rows[free], *checks)


def _equal_variance(scaled: Array, against: dict[str, Array]) -> Check:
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
    return Check(
        "Equal variance",
        bool(found),
        max(found)[1] if found else "no clear trend in the residuals' spread",
        "With unequal variances the errors at the same rows may be off, and some rows "
        "are missed by much more than others. A logarithm of the target often helps.",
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
        "The errors at the same rows assume normal noise, and a few rows may decide "
        "both sigma and the variables chosen. Check those rows, or transform the "
        "target.",
    )


def _independence(residual: Array, hat: Projection, spare: int) -> Check:
    """The correlation of neighbouring rows, less the part that the fit induces."""
    n = len(residual)
    induced = np.einsum("ij,ij->", hat.basis[1:], hat.basis[:-1]) + (n - 1) / n
    rho = residual[1:] @ residual[:-1] + induced / spare
    chance = 2 * stats.norm.sf(abs(rho) * np.sqrt(n))
    return Check(
        "Independent rows",
        bool(chance < LEVEL and abs(rho) > CORRELATION),
        f"neighbouring residuals have correlation {rho:.2f}",
        "If the rows are in order of time or place, or in groups, the errors may be "
        "too low; --groups mends those at new rows. If the rows were merely sorted by "
        "the target, ignore this.",
    )


def _linearity(
    residual: Array, hat: Projection, spare: int, against: dict[str, Array]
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
    chance = stats.beta.sf(shares[best], 0.5, (spare - 1) / 2) * max(new.sum(), 1)
    failed = chance < LEVEL and shares[best] > SHARE
    return Check(
        "Linearity",
        bool(failed),
        f"the square of {list(against)[best]} explains {shares[best]:.0%} of the "
        "residual variance"
        if failed
        else "no clear curvature",
        "An estimated sigma then includes the misfit, and a model with squares, "
        "products or a transformed target may predict better than any here.",
    )
