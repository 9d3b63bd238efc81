"""The ways to divide rows into those that train a rule and those that test it."""

from collections.abc import Iterable
from numbers import Number
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.fits.inputs.checks import check_count
from aftersearch.fits.inputs.regressors import refuse_class
from aftersearch.fits.types import Array, Positions

# The positions of the training rows, and of the test rows.
Split = tuple[Positions, Positions]


def assign_folds(n: int, folds: int, rng: np.random.Generator) -> Positions:
    """Give each row a fold from 0 to ``folds - 1``, at random and evenly."""
    return rng.permutation(np.arange(n) % check_count(folds, "folds", 2, n))


def hold_out(held: np.ndarray) -> Split:
    """The split that tests on the rows of a mask, and trains on the rest."""
    return (~held).nonzero()[0], held.nonzero()[0]


def each_fold(fold: Positions) -> Iterable[Split]:
    return (hold_out(fold == number) for number in np.unique(fold))


def number_labels(labels: ArrayLike | None, n: int, name: str = "groups") -> Positions:
    """Number a label for each row from zero. Without labels, each row is alone."""
    if labels is None:
        return np.arange(n)
    import pandas as pd  # slow, and only labels need it

    values = np.asarray(labels, dtype=object)  # or NaN among text would become text
    if values.shape not in ((n,), (n, 1)):
        raise ValueError(
            f"{name} must have one label for each of the {n} rows; got {labels!r:.60}"
            f", of shape {values.shape}."
        )
    numbers = pd.factorize(values.ravel())[0]
    if numbers.min() < 0:
        raise ValueError(f"{name} has no label in row {numbers.argmin()}.")
    return numbers


def resolve_splits(
    folds: Any, groups: ArrayLike | None, X: Array, y: Array, rng: np.random.Generator
) -> Iterable[Split]:
    """The splits that a user's ``folds`` and ``groups`` stand for."""
    n = len(y)
    group = number_labels(groups, n)
    count = int(group.max()) + 1
    if folds is None or isinstance(folds, Number | str):
        wanted = 2 if folds is None else check_count(folds, "folds", 2, n)
        if count < wanted:
            raise ValueError(
                f"Too few groups: {count}, and {wanted} folds need as many."
            )
        return each_fold(
            group if folds is None else assign_folds(count, wanted, rng)[group]
        )
    refuse_class(folds, "folds")
    if hasattr(folds, "split"):
        folds = folds.split(X, y, groups)
    given = list(folds) if isinstance(folds, Iterable) else [folds]
    if not all(isinstance(item, tuple | list) and len(item) == 2 for item in given):
        given = list(each_fold(number_labels(given, n, "folds")))
    splits = [(_rows(train, n), _rows(test, n)) for train, test in given]
    if not splits or any(len(train) < 1 or len(test) < 1 for train, test in splits):
        raise ValueError("folds must leave rows to train on and rows to test on.")
    if any(np.isin(group[test], group[train]).any() for train, test in splits):
        unit = "row" if groups is None else "group"
        raise ValueError(f"folds puts the same {unit} among training and test rows.")
    return splits


def _rows(chosen: ArrayLike, n: int) -> Positions:
    try:
        return np.arange(n)[np.asarray(chosen)]
    except IndexError:
        raise ValueError(f"folds names rows other than 0 to {n - 1}.") from None
