"""The book's look: one colour, marker and dash for each method."""

from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
import matplotlib.style
from matplotlib.rcsetup import cycler

# Paul Tol's and Okabe and Ito's colours, which stay apart for colour-blind readers.
BLACK, GREY = "#000000", "#8a8a8a"
BLUE, SKY, INDIGO, TEAL = "#0072B2", "#56B4E9", "#332288", "#009E73"
ORANGE, RED, PINK, WINE, OLIVE = "#E69F00", "#D55E00", "#CC79A7", "#882255", "#999933"
PALETTE = [BLUE, ORANGE, TEAL, RED, PINK, SKY, INDIGO, OLIVE, WINE]

# The page's text column, in inches at 100 pixels each.
WIDTH = 7.4


class Look(NamedTuple):
    """How a method is drawn. Markers and dashes tell methods apart in print."""

    color: str
    marker: str
    linestyle: str


METHODS = {
    "Truth": Look(BLACK, "", "--"),
    "Oracle": Look(BLACK, "", "--"),
    "Training error": Look(GREY, "x", ":"),
    "As printed": Look(WINE, "X", ":"),
    # The searches themselves.
    "Stepwise": Look(ORANGE, "s", "-"),
    "Best subset": Look(WINE, "p", "--"),
    "The lasso": Look(INDIGO, "*", "-"),
    "The refit": Look(TEAL, "D", "-"),
    # Estimates that count the variables and ignore the search.
    "Cp": Look(RED, "v", "-"),
    "Count of variables": Look(RED, "v", "-"),
    "Randomized": Look(BLUE, "o", "-"),
    "Algorithm 1": Look(SKY, "D", "-."),
    "Bootstrap": Look(PINK, "P", "-."),
    "Bootstrap, refit": Look(PINK, "P", "-."),
    "Bootstrap, full": Look(WINE, "X", "-."),
    "Coupled bootstrap": Look(SKY, "h", "-"),
    "LOOCV": Look(ORANGE, "s", "-"),
    "10-fold CV": Look(OLIVE, "^", "-"),
    "5-fold CV": Look(ORANGE, "<", "-."),
    "Lasso-OLS df": Look(TEAL, "D", "-"),
    "Best subset df": Look(WINE, "p", "-"),
    "SURE": Look(INDIGO, "*", "-"),
    "RAICc": Look(WINE, "o", "-"),
    "AICc": Look(SKY, "D", "-"),
    "AIC": Look(SKY, "d", ":"),
    "RCp": Look(PINK, ">", "-"),
    "BIC": Look(GREY, "h", "-."),
    "FPE": Look(BLUE, "X", ":"),
    "Sp": Look(TEAL, "P", "-."),
    "GCV": Look(INDIGO, "p", ":"),
    "ALO": Look(SKY, "s", "-."),
    "GCV, count": Look(RED, "v", ":"),
    "GCV, search df": Look(PINK, "P", "-."),
    "GCV, two residuals": Look(TEAL, "D", "-"),
    "Usual interval": Look(RED, "v", "-"),
    "Nested CV": Look(BLUE, "o", "-"),
}


def look(method: str) -> dict[str, Any]:
    """Keywords for ``Axes.plot`` that draw and label a method."""
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}; got {method!r}.")
    return {**METHODS[method]._asdict(), "label": method}


def use_style() -> None:
    mpl.style.use("default")  # whatever a user's matplotlibrc says
    mpl.style.use(Path(__file__).with_name("book.mplstyle"))
    mpl.rcParams["axes.prop_cycle"] = cycler(color=PALETTE)
    mpl.rcParams["figure.figsize"] = WIDTH, 3.6
