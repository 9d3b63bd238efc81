"""The recommended model put to use: its coefficients, and its predictions.

The intervals are CV+ (Barber, Candès, Ramdas and Tibshirani), taught in chapter 11.
"""

import math

import numpy as np
import pandas as pd

from aftersearch.analysis.methods import LEVEL, Analysis, HeldOut
from aftersearch.fits.types import Array
from aftersearch.runtime.outputs import inert
from aftersearch.tables.names import count, distinct
from aftersearch.tables.new_table import NewTable

COEFFICIENTS, PREDICTIONS = "coefficients.csv", "predictions.csv"
HALVINGS = 60


def cv_plus(held: HeldOut) -> tuple[Array, Array]:
    """Order statistics of ``f_i(x) - R_i`` and ``f_i(x) + R_i``, for each new row."""
    misses, n = np.sqrt(held.losses), len(held.losses)
    rank = math.ceil(round(LEVEL * (n + 1), 6))
    if rank > n:
        unbounded = np.full_like(held.at_new[0], np.inf)
        return -unbounded, unbounded
    by_fold = [np.sort(misses[held.fold == k]) for k in range(len(held.at_new))]

    def upper(fits: Array) -> Array:
        # Bisection, since a table of all n values for every new row may be huge.
        low, high = np.sort(misses)[rank - 1] + [fits.min(axis=0), fits.max(axis=0)]
        for _ in range(HALVINGS):
            middle = (low + high) / 2
            enough = sum(map(np.searchsorted, by_fold, middle - fits)) >= rank
            low, high = np.where(enough, [low, middle], [middle, high])
        return high

    return -upper(-held.at_new), upper(held.at_new)


def tables(analysis: Analysis) -> dict[str, pd.DataFrame]:
    """The contents of each file, by its name."""
    model, new = analysis.recommended, analysis.new
    terms = distinct(["(intercept)", *analysis.data.names])
    values = np.append(model.intercept, model.coef) + 0.0
    found = {COEFFICIENTS: pd.DataFrame({"term": terms, "coefficient": values})}
    if new and analysis.held_out:
        fitted = analysis.rows.predict(new.X, model.coef * analysis.rows.scale)
        limits = np.array([fitted, *cv_plus(analysis.held_out)])
        if analysis.request.incomplete == "drop":
            limits[:, new.incomplete] = np.nan
        names = ["prediction", "low", "high", "row", "note", *new.identifiers]
        columns = [*limits, new.table.rows, new.remarks, *new.identifiers.to_numpy().T]
        found[PREDICTIONS] = pd.DataFrame(
            dict(zip(distinct(names), columns, strict=True))
        )
    return found


def as_csv(table: pd.DataFrame) -> bytes:
    """With every digit, and with no text that a spreadsheet would run as a formula."""
    safe = table.map(inert).rename(columns=inert)
    text = safe.to_csv(index=False, lineterminator="\n")
    # Excel needs the byte-order mark to read UTF-8.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def cautions(analysis: Analysis, new: NewTable, table: pd.DataFrame) -> list[str]:
    """What the predictions in ``table`` and their intervals do not allow for."""
    notes = [*new.table.doubts, *new.notes]
    if np.isinf(table["high"]).any():
        notes.append("The intervals are infinite, since the table has only 8 rows.")
    novel = np.delete(np.isnan(new.X), list(analysis.data.gaps), axis=1).any(axis=1)
    if analysis.request.incomplete == "drop" and new.incomplete.any():
        rows = count(new.incomplete.sum(), "row")
        notes.append(f"With --incomplete drop, {rows} with gaps got no prediction.")
    elif novel.any():
        notes.append(
            f"In {count(novel.sum(), 'row')}, a gap is in a column that had none in "
            "the rows used. The interval does not allow for that."
        )
    return notes
