"""From a table to a regression: a target and numeric predictors.

Nothing is left out or filled in without a record of which and why.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from aftersearch.fits.inputs.checks import LARGEST, SMALLEST
from aftersearch.fits.least_squares import centre
from aftersearch.fits.types import Array, Positions
from aftersearch.tables.names import distinct, listing, match, match_all, quote
from aftersearch.tables.predictors import Predictors, Term, absent, floats, is_numeric
from aftersearch.tables.reader import NOT_SAVED
from aftersearch.tables.table import Table

FEWEST_ROWS = 8
MOST_LEVELS = 60
# Rows are dropped for gaps in numbers only if at most this share is lost in all.
MOST_LOST = 0.1
IDENTIFIER = re.compile(
    r"(?i:(.*[\W_])?(id|uid|identifier)|id[\W_].*|index|obs|row[\W_]?(names?|number)?)"
    r"|.*[a-z](Id|ID)"
)
MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
DATE = re.compile(
    rf"(\d{{1,4}}([-/.])\d\d?\2\d{{1,4}}|\d\d?[- ]{MONTH}[- ,]+\d{{2,4}}"
    rf"|{MONTH} \d\d?,? \d{{4}})([ T].*)?|\d\d?:\d\d:\d\d.*",
    re.IGNORECASE,
)
IDENTIFIES = "an identifier"
TO_KEEP = "name it in --columns or --keep to use it"


@dataclass(frozen=True, repr=False, eq=False)
class Regression:
    X: Array  # with each gap filled by its column's mean
    y: Array
    names: list[str]  # of the columns of X
    target: str
    rows: Positions  # each row's number in the file
    dropped_columns: dict[str, str]  # the reason for each
    dropped_rows: dict[int, str]
    notes: list[str]
    gaps: dict[int, np.ndarray] = field(default_factory=dict)  # by column, as a mask
    with_na_level: Sequence[str] = ()  # the columns of text that have gaps
    kept: Sequence[int] = ()  # the columns of X that are in every model
    groups: Positions | None = None
    grouped_by: str = ""
    without_target: int = 0  # how many of the dropped rows
    table: Table = field(default_factory=Table)
    terms: Sequence[Term] = ()  # how each column of X is made from the table's
    baselines: dict[str, str | None] = field(default_factory=dict)  # None is the gaps
    asked: Collection[str] = ()  # the columns that the user named as predictors

    @cached_property
    def columns(self) -> pd.DataFrame:
        """The table as it was read, in the rows used."""
        return self.table.frame.iloc[np.isin(self.table.rows, self.rows)]

    @cached_property
    def sources(self) -> list[str]:
        """The table's columns that are used."""
        return list(dict.fromkeys(term.column for term in self.terms))

    @property
    def identifiers(self) -> list[str]:
        """The columns that were dropped for seeming to name the rows."""
        return [n for n, why in self.dropped_columns.items() if IDENTIFIES in why]

    def unfilled(self) -> Array:
        """``X`` with NaN in its gaps, so that a fold can fill them by itself."""
        X = self.X.copy() if self.gaps else self.X
        for column, rows in self.gaps.items():
            X[rows, column] = np.nan
        return X


def prepare(
    table: Table,
    target: str,
    columns: Sequence[str] = (),
    drop: Sequence[str] = (),
    categorical: Sequence[str] = (),
    *,
    keep: Sequence[str] = (),
    groups: str = "",
    drop_incomplete: bool = False,
) -> Regression:
    """Regress ``target`` on ``columns``, or on all that are usable, less ``drop``."""
    frame, names = table.frame, list(table.frame.columns)
    target, groups = match(target, names), groups and match(groups, names)
    picked, unwanted, forced, kept = (
        set(match_all(words, names)) for words in (columns, drop, categorical, keep)
    )
    if target in unwanted | forced | kept | {groups}:
        raise ValueError(
            f"The target {quote(target)} cannot be dropped, categorical, kept as a "
            "predictor or the groups."
        )
    if both := sorted(kept & (unwanted | {groups})):
        raise ValueError(
            f"{quote(both[0])} is in --keep, so it cannot be in --drop or --groups, "
            "which are no predictors."
        )
    y = _response(table, target)
    known = np.isfinite(y)

    dropped, used = {}, {}
    for name, values in frame.drop(columns=target).items():
        named = name in picked or name in kept
        if name == groups:
            dropped[name] = "it names the groups"
        elif name in unwanted or (picked and not named):
            dropped[name] = "left out as asked"
        elif name in table.strays:
            raise ValueError(
                f"{table.strays[name]} Or name the column in --drop or --categorical."
            )
        elif reason := _unusable(
            name,
            values[known],
            picked=named or len(names) == 2,
            forced=name in forced,
            gap_is_level=not (drop_incomplete or is_numeric(values)),
        ):
            dropped[name] = NOT_SAVED if name in table.unsaved else reason
        else:
            used[name] = values.astype("string") if name in forced else values

    needed = {target: ~known} | ({groups: absent(frame[groups])} if groups else {})
    # A predictor's gap costs its row if that was asked, or if it is one of a few
    # among numbers.
    gaps = {n: absent(v) for n, v in used.items() if drop_incomplete or is_numeric(v)}
    lost = np.any([*needed.values(), *gaps.values()], axis=0)
    if drop_incomplete or lost.mean() <= MOST_LOST:
        needed |= gaps
    numbers = np.array(table.rows)
    stay, dropped_rows = _complete_rows(needed, numbers)
    if not centre(y[stay])[0].any():
        raise ValueError(f"The target {quote(target)} is constant: nothing to predict.")
    used = {name: values[stay] for name, values in used.items()}
    design = Predictors([*table.notes, *(table.na_notes if drop_incomplete else ())])
    for name, values in used.items():
        add = design.add_numbers if is_numeric(values) else design.add_text
        add(name, values)
        if name not in design.made_from:
            dropped[name] = "constant in the complete rows"
    _check_design(design, dropped, kept)
    _check_magnitudes([target, *design.labels], [y[stay], *design.vectors])
    return Regression(
        X=design.matrix(),
        y=y[stay],
        names=distinct(design.labels),
        target=target,
        rows=numbers[stay],
        dropped_columns={name: dropped[name] for name in names if name in dropped},
        dropped_rows=dropped_rows,
        notes=[*table.doubts, *design.notes],
        gaps=design.gaps,
        with_na_level=[n for n, v in used.items() if not is_numeric(v) and v.hasnans],
        kept=sorted({j for name in kept for j in design.made_from[name]}),
        groups=pd.factorize(frame[groups][stay])[0] if groups else None,
        grouped_by=groups,
        without_target=int((~known).sum()),
        table=table,
        terms=design.terms,
        baselines=design.baselines,
        asked=picked | forced | kept,
    )


def _response(table: Table, target: str) -> Array:
    values = table.frame[target]
    if target in table.strays:
        raise ValueError(table.strays[target])
    if absent(values).all():
        cause = f", only {NOT_SAVED}" if target in table.unsaved else ""
        raise ValueError(f"The target {quote(target)} has no values{cause}.")
    if not is_numeric(values):
        examples = listing(map(quote, values.dropna().unique()), 3)
        raise ValueError(
            f"The target {quote(target)} holds text ({examples}), and these methods "
            "predict a number. Choose a numeric column."
        )
    return floats(values)


def _unusable(
    name: str, values: pd.Series, *, picked: bool, forced: bool, gap_is_level: bool
) -> str | None:
    """Why a column is no predictor. A user who names it overrules the guesses."""
    present = values[~absent(values)]
    levels, gaps = present.nunique(), len(values) - len(present)
    if levels + (gap_is_level and gaps > 0) < 2:
        return "constant" if levels else "empty"
    if forced or (picked and is_numeric(values)):
        reason = None
    elif is_numeric(values):
        reason = _numeric_identifier(name, floats(present))
    else:
        reason = _no_category(present)
    if gaps > len(present) and not picked and (reason or not gap_is_level):
        return f"missing in {gaps:,} of {len(values):,} rows"
    return reason


def _no_category(present: pd.Series) -> str | None:
    levels = present.nunique()
    if all(DATE.fullmatch(cell) for cell in present.iloc[:100]):
        return "dates or times; turn them into numbers to use them"
    if levels == len(present):
        return f"{IDENTIFIES}: a different text in every row"
    if levels > min(MOST_LEVELS, len(present) / 2):
        return (
            f"{IDENTIFIES} or free text, with {levels:,} different values; name it in "
            "--categorical to make dummies"
        )
    return None


def _numeric_identifier(name: str, values: Array) -> str | None:
    if (values != np.round(values)).any():
        return None
    if IDENTIFIER.fullmatch(name):
        return f"{IDENTIFIES}, by its name; {TO_KEEP}"
    steps = np.diff(values)
    # Years in a row are a trend, and not a count of the rows.
    years = values[0] >= 1500 and values[-1] <= 2200
    if (steps > 0).all() and (steps == 1).mean() >= 0.9 and not years:
        return f"{IDENTIFIES}: it counts the rows; {TO_KEEP}"
    return None


def _complete_rows(
    gaps: dict[str, np.ndarray], numbers: Positions
) -> tuple[np.ndarray, dict[int, str]]:
    """Which rows have every value, and for each of the others what it lacks."""
    names, lacks = np.array([quote(n) for n in gaps]), np.array(list(gaps.values()))
    complete = lacks.sum(axis=0) == 0
    if complete.sum() < FEWEST_ROWS:
        totals = lacks.sum(axis=1)
        worst = [f"{names[j]} ({totals[j]})" for j in np.argsort(-totals) if totals[j]]
        raise ValueError(
            f"Too few rows: {complete.sum()} of {len(numbers)} are complete, and "
            f"{FEWEST_ROWS} are needed."
            + (f" Most gaps are in {listing(worst, 5)}; see --drop." if worst else "")
        )
    return complete, {
        int(numbers[i]): f"missing or infinite {listing(names[lacks[:, i]], 3)}"
        for i in np.flatnonzero(~complete)
    }


def _check_design(design: Predictors, dropped: dict[str, str], kept: set[str]) -> None:
    if lost := sorted(kept & set(dropped)):
        raise ValueError(f"Cannot keep {quote(lost[0])}: {dropped[lost[0]]}.")
    if not design.labels:
        reasons = listing(f"{quote(name)} ({why})" for name, why in dropped.items())
        raise ValueError(
            f"No predictor is left: dropped {reasons}."
            if dropped
            else "The table has no column but the target. If it should have, give "
            "--separator."
        )


def _check_magnitudes(names: list[str], vectors: list[Array]) -> None:
    for name, values in zip(names, vectors, strict=True):
        if not SMALLEST < np.abs(values).max() < LARGEST:
            raise ValueError(
                f"Column {quote(name)} is of a magnitude outside {SMALLEST:g} to "
                f"{LARGEST:g}; change its units."
            )
