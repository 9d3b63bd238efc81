"""The response that a user's code gets beside a pandas DataFrame."""

from typing import Any

import numpy as np
import pandas as pd


class Response(pd.Series):
    """A Series with the index of X, which whole numbers index by position.

    So ``X.corrwith(y)`` aligns, and ``y[rows]`` goes with ``X.iloc[rows]`` whatever the
    labels are, as it does for an array. ``y.loc`` takes labels. Its ``std`` and
    ``var`` are an array's too, so a search finds the same columns in either.
    """

    def std(self, *args: Any, ddof: int = 0, **options: Any) -> Any:
        return super().std(*args, ddof=ddof, **options)

    def var(self, *args: Any, ddof: int = 0, **options: Any) -> Any:
        return super().var(*args, ddof=ddof, **options)

    def __getitem__(self, key: Any) -> Any:
        return self.to_numpy()[key] if _by_position(key) else super().__getitem__(key)

    def __setitem__(self, key: Any, value: Any) -> None:
        if _by_position(key):
            self.iloc[key] = value
        else:
            super().__setitem__(key, value)


def _by_position(key: Any) -> bool:
    return isinstance(key, tuple) or np.asarray(key).dtype.kind in "iu"
