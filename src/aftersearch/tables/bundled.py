"""The data that several chapters use. data/README.md credits them."""

from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from aftersearch.fits.types import Array
from aftersearch.runtime.resources import DATA


@cache
def expression_matrix() -> Array:
    """Gene expression: the stand-in for Mikkelsen and Hansen's microRNA data."""
    matrix = np.loadtxt(DATA / "hsmm_expression.csv.gz", delimiter=",", skiprows=1)
    matrix.flags.writeable = False
    return matrix


def diabetes() -> pd.DataFrame:
    """Efron, Hastie, Johnstone and Tibshirani's 442 patients, from scikit-learn.

    Ten measurements are in their own units, and ``progression`` comes last.
    """
    from sklearn.datasets import load_diabetes  # slow, and most chapters do without

    table = load_diabetes(as_frame=True, scaled=False).frame
    return table.rename(columns={"target": "progression"})


def diabetes_quadratic() -> tuple[pd.DataFrame, pd.Series]:
    """The 64 predictors, centred and of unit length, and the centred response.

    They are the ten standardized measurements, the squares of all but ``sex``, which
    has two values, and the 45 products.
    """
    table = diabetes()
    y = table.pop("progression")
    z = (table - table.mean()) / table.std()
    squares = {f"{name}^2": z[name] ** 2 for name in z if name != "sex"}
    products = {f"{a}:{b}": z[a] * z[b] for a, b in combinations(z, 2)}
    X = pd.concat([z, pd.DataFrame(squares | products)], axis=1)
    X -= X.mean()
    return X / (X**2).sum() ** 0.5, y - y.mean()
