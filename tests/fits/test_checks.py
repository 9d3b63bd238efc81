import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import aftersearch as af
from aftersearch.fits.inputs.checks import LARGEST, SMALLEST, check_values

X, y = np.arange(12.0).reshape(6, 2) ** 2, np.arange(6.0) % 4


def spoiled(values, value):
    copy = np.array(values)
    copy[2] = value
    return copy


def searching(function):
    return lambda X, y: function(X, y, af.selectors.stepwise(1))


@pytest.mark.parametrize(
    "function",
    [
        af.lasso_path,
        af.best_subsets,
        af.forward_stepwise,
        af.noise_variance,
        af.selectors.lasso(1),
        *map(
            searching,
            [af.prediction_error, af.cp_error, af.cv_error, af.bootstrap_error],
        ),
    ],
)
@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        (spoiled(X, np.nan), y, r"X contains NaN \(row 2, column x1\)"),
        (spoiled(X, -np.inf), y, "X contains infinity"),
        (X, spoiled(y, np.nan), r"y contains NaN \(row 2\)"),
        (X, spoiled(y, np.inf), "y contains infinity"),
        (X, y[:5], "X has 6 rows but y has 5"),
        (X[:1], y[:1], "Too few rows"),
        (X[:0], y[:0], "Too few rows"),
        (X[:, :0], y, "no columns"),
        (X[:, 0], y, "two-dimensional"),
        (X, X, "y must be one column"),
        (X + 1j, y, "real numbers"),
        (X * 1e200, y, "change its units"),
        (sparse.csr_array(X), y, "sparse"),
        (np.ma.masked_equal(X, 4), y, "masked"),
        (pd.DataFrame({"a": y, "town": list("uvwxyz")}), y, "column 'town'"),
        (
            pd.DataFrame({"a": y, "b": pd.array([1, None, 3, 4, 5, 6])}),
            y,
            "NaN.*column b",
        ),
    ],
)
def test_bad_data_name_the_cause(function, X, y, message):
    with pytest.raises(ValueError, match=message):
        function(X, y)


@pytest.mark.parametrize("layout", [np.array, np.asfortranarray, np.flipud])
@pytest.mark.parametrize(("limit", "beyond"), [(SMALLEST, 0), (LARGEST, np.inf)])
def test_a_column_is_judged_by_its_largest_value(limit, beyond, layout):
    values = np.array([[1, 0, 1e-300], [2, 0, -limit]])
    check_values(layout(values), "X")
    values[1, 2] = -np.nextafter(limit, beyond)
    with pytest.raises(ValueError, match="change its units"):
        check_values(layout(values), "X")
