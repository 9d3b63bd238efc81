"""The charts that most chapters use."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle, product
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from aftersearch.fits.types import Array
from aftersearch.plots.style import BLACK, GREY, METHODS, PALETTE, WIDTH, look
from aftersearch.simulation.estimates import Measured, as_estimate

MOST_MARKERS = 12
LONGEST_LEVEL_LABEL = 5


def panels(
    rows: int = 1, columns: int = 1, *, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A figure as wide as the page. ``options`` go to ``plt.subplots``."""
    return plt.subplots(
        rows, columns, figsize=(WIDTH, height or 1 + 2.3 * rows), **options
    )


def curve(
    ax: Axes, x: ArrayLike, y: Measured, method: str | None = None, **options: Any
) -> Axes:
    """Draw a method's curve, with a band or bars of two Monte Carlo standard errors."""
    y = as_estimate(y)
    style = {"markevery": max(1, y.value.size // MOST_MARKERS)}
    (line,) = ax.plot(x, y.value, **style | (look(method) if method else {}) | options)
    if y.influence and line.get_linestyle() == "None":
        ax.errorbar(x, y.value, 2 * y.se, fmt="none", color=line.get_color())
    elif y.influence:
        low, high = y.value - 2 * y.se, y.value + 2 * y.se
        ax.fill_between(x, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    return ax


def boxes(
    ax: Axes, samples: Mapping[str, ArrayLike], truth: Measured | None = None
) -> Axes:
    """Draw a horizontal box and the mean for each method, and the truth as a line."""
    for row, (method, values) in enumerate(samples.items()):
        colour = METHODS[method].color
        ax.boxplot(
            np.asarray(values),
            positions=[row],
            orientation="horizontal",
            widths=0.6,
            patch_artist=True,
            showmeans=True,
            boxprops={"facecolor": (colour, 0.35), "edgecolor": colour},
            medianprops={"color": colour, "linewidth": 1.5},
            whiskerprops={"color": colour},
            capprops={"color": colour},
            flierprops={"marker": ".", "markersize": 3, "markeredgecolor": colour},
            meanprops={"marker": "D", "mfc": "white", "mec": BLACK, "zorder": 4},
        )
    ax.set_yticks(range(len(samples)), list(samples))
    ax.set_ylim(len(samples) - 0.5, -0.5)
    ax.grid(visible=False, axis="y")
    if truth is not None:
        ax.axvline(float(as_estimate(truth).value), **look("Truth"), linewidth=1.2)
    return ax


def dots(ax: Axes, rows: Sequence[str], series: Mapping[str, Measured]) -> Axes:
    """Draw each series as a dot in every row, with bars of two standard errors."""
    for i, (label, values) in enumerate(series.items()):
        found = as_estimate(values)
        heights = np.arange(len(rows)) + 0.3 * (i - (len(series) - 1) / 2)
        ax.errorbar(found.value, heights, xerr=2 * found.se, fmt="osD^"[i], label=label)
    ax.axvline(0, color=BLACK, linewidth=0.8)
    ax.set_yticks(range(len(rows)), rows)
    ax.set_ylim(len(rows) - 0.5, -0.5)
    return ax


def heat(
    ax: Axes,
    table: ArrayLike,
    rows: Iterable[str],
    columns: Iterable[str],
    top: float,
    decimals: int = 0,
) -> Axes:
    """Draw a table of numbers, shaded from zero to ``top``. NaN is left blank."""
    # seaborn's heatmap draws the whole figure once more at each call.
    values = np.asarray(table, dtype=float)
    ax.pcolormesh(values, vmin=0, vmax=top, cmap="Oranges")
    return write_table(ax, values, values > top / 2, rows, columns, decimals)


def write_table(
    ax: Axes,
    values: Array,
    dark: np.ndarray,
    rows: Iterable[str],
    columns: Iterable[str],
    decimals: int,
) -> Axes:
    """Label a shaded mesh, and write its numbers: in white where it is ``dark``."""
    style: dict[str, Any] = {"ha": "center", "va": "center", "in_layout": False}
    for i, j in np.argwhere(np.isfinite(values)):
        ink = "white" if dark[i, j] else BLACK
        ax.text(
            j + 0.5, i + 0.5, f"{values[i, j]:z.{decimals}f}", c=ink, size=9, **style
        )
    ax.set_xticks(np.arange(values.shape[1]) + 0.5, list(columns))
    ax.set_yticks(np.arange(len(values)) + 0.5, list(rows))
    ax.set_ylim(len(values), 0)
    ax.spines[:].set_visible(False)
    ax.grid(visible=False)
    ax.tick_params(length=0)
    labels = ax.get_xticklabels()
    if any(len(label.get_text()) > LONGEST_LEVEL_LABEL for label in labels):
        plt.setp(labels, rotation=45, ha="right", rotation_mode="anchor")
    return ax


def slope_paths(
    ax: Axes, lams: Array, slopes: Array, names: Iterable[str], knots: Array
) -> Axes:
    """Draw each column of ``slopes`` against the falling penalties ``lams``."""
    for knot in knots[knots >= lams[-1]]:
        ax.axvline(knot, color=GREY, linewidth=0.4)
    ax.axhline(0, color=GREY, linewidth=0.8)
    styles = product(("-", "--"), PALETTE[:5])
    for name, column, (dashes, colour) in zip(names, slopes.T, cycle(styles)):
        # A slope is drawn where it is not zero, and from the point before it enters.
        drawn = np.convolve(column != 0, [1, 1, 1], "same") > 0
        if drawn.any():
            ax.plot(lams, np.where(drawn, column, np.nan), dashes, c=colour, label=name)
    ax.set(xlabel=r"Penalty, $\lambda$", ylabel="Slope", xlim=lams[[0, -1]])
    ax.grid(visible=False)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def legend(figure: Figure, columns: int = 4) -> None:
    """Put one legend for all the panels above them."""
    entries = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=columns)
