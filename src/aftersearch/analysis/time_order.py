"""Finds the column that puts a table's rows in order of time."""

import re
import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from aftersearch.fits.types import Array
from aftersearch.tables.predictors import absent, floats, is_numeric
from aftersearch.tables.preparation import DATE, Regression

PERIOD = re.compile(r"\d{4}(-\d\d|-?Q\d)")
# Numbers are times only by their name, and under the vaguer names only if sorted.
MOMENT = re.compile(r"(?i)year|date|(date|time)[\W_]?(time|stamp)")
VAGUER = re.compile(
    r"(?i)(.*[\W_])?(t|time|stamp|date|day|week|month|quarter|year|period)"
)
LATEST, STEPS_PER_RESTART = 0.2, 4


@dataclass(frozen=True, eq=False)
class Clock:
    """Each row's time, by a column, or by its place in the file if that is empty."""

    column: str
    times: Array

    @property
    def sorts_the_file(self) -> bool:
        """Whether time runs one way, but for a few restarts, as those of a panel."""
        steps = np.diff(self.times)
        back, forth = sorted([np.sum(steps < 0), np.sum(steps > 0)])
        return bool(forth >= STEPS_PER_RESTART * back)

    @property
    def latest(self) -> np.ndarray:
        """About the last fifth of the rows. Those of one time stay together."""
        times, counts = np.unique(self.times, return_counts=True)
        earlier = np.cumsum(counts)[:-1] / len(self.times)
        return self.times > times[np.abs(earlier - (1 - LATEST)).argmin()]


def is_sorted(values: Array) -> bool:
    return bool((np.diff(values) >= 0).all() or (np.diff(values) <= 0).all())


def find_clock(data: Regression) -> Clock | None:
    """The finest column of times by which the file is sorted, or else the finest."""
    clocks = []
    for name, values in data.columns.items():
        if name == data.target or (times := _times(name, values)) is None:
            continue
        clock = Clock(name, floats(pd.Series(times).ffill().bfill()))
        if len(np.unique(clock.times)) > 2 and clock.latest.mean() <= 0.5:
            clocks.append(clock)
    return max(
        clocks, key=lambda c: (c.sorts_the_file, len(np.unique(c.times))), default=None
    )


def _times(name: str, values: pd.Series) -> Array | None:
    if (gaps := absent(values)).mean() > 0.1:
        return None
    if is_numeric(values):
        times = np.where(gaps, np.nan, floats(values))
        vague = VAGUER.fullmatch(name) and is_sorted(times[~gaps])
        return times if vague or MOMENT.fullmatch(name) else None
    start = values.dropna().iloc[:100]
    dated = all(DATE.fullmatch(cell) or PERIOD.fullmatch(cell) for cell in start)
    if not dated or ":" in start.iloc[0][:3]:  # a time of day orders no days
        return None
    readings = []
    for dayfirst in [False] if start.iloc[0][:4].isdecimal() else [False, True]:
        with warnings.catch_warnings(action="ignore"):  # of a format that is guessed
            dates = pd.to_datetime(values, errors="coerce", dayfirst=dayfirst, utc=True)
        if dates.isna().sum() == gaps.sum():
            readings.append(floats(dates.rank(method="dense")))
    # 01/02/2024 has two readings. Take one that sorts the file, or the only one.
    if len({times.tobytes() for times in readings}) > 1:
        readings = [times for times in readings if is_sorted(times[~gaps])]
    return readings[0] if readings else None
