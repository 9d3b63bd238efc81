"""Figures that rank many selectors on one measure, as in chapter 5."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from aftersearch.fits.types import Array
from aftersearch.plots.charts import panels
from aftersearch.plots.style import BLACK, METHODS, WIDTH, look
from aftersearch.simulation.runner import Results
from aftersearch.studies import raicc

FONT = 9.5
SHADE = "#f3efe2"
GOLDEN_RATIO = (1 + 5**0.5) / 2
KINDS = {"VS-Ex2": "Sparse", "VS-Ex3": "Dense"}
MEASURES = {"rmse": "RMSE", "logkl": "log KL", "size": "Size"}
# The layout of a row, in inches: its height, and the room above and below its panels,
# for the selectors' names, and for the numbers beside each panel.
ROW, ABOVE, BELOW, NAMES, NUMBERS = 2.7, 0.52, 0.42, 0.85, 0.95
# An error this many times the median needs a logarithmic axis.
WILD = 20


def selector_figure(
    runs: Mapping[raicc.Configuration, Results], printed: pd.DataFrame | None = None
) -> Figure:
    """Three panels for each configuration. ``printed`` is from ``compare_means``."""
    height = ROW * len(runs)
    figure, axes = panels(len(runs), 3, height=height, squeeze=False, layout="none")
    figure.subplots_adjust(
        left=NAMES / WIDTH,
        right=1 - (NUMBERS - 0.1) / WIDTH,
        bottom=BELOW / height,
        top=1 - ABOVE / height,
        wspace=NUMBERS / ((WIDTH - NAMES + 0.1) / 3 - NUMBERS),
        hspace=(ABOVE + BELOW) / (ROW - ABOVE - BELOW),
    )
    for i, (c, run) in enumerate(runs.items()):
        known = None if printed is None else printed[printed["configuration"] == c]
        _configuration(axes[i], c, run, known)
        title = (
            f"{KINDS.get(c.example, c.example)}, {c.signal} signal, "
            f"n = {c.n}, p = {c.p}: {len(run['rmse'])} data sets"
        )
        top = 1 - (i * ROW + 0.1) / height
        figure.text(0.005, top, title, weight="bold", va="top", size=FONT + 1)
    return figure


def _configuration(
    axes: Any, c: raicc.Configuration, run: Results, printed: pd.DataFrame | None
) -> None:
    count = "size" if c.example.startswith("VS") else "restrictions"
    complete = len(run["rmse"]) >= raicc.REPLICATIONS
    for ax, metric in zip(axes, ["rmse", "logkl", count], strict=True):
        known, same = {}, False
        if printed is not None and (here := printed["metric"] == metric).any():
            known = dict(zip(raicc.LABELS, printed["value"][here], strict=True))
            same = complete and printed["same"][here].all()
        selector_panel(
            ax,
            dict(zip(raicc.LABELS, run[metric].T, strict=True)),
            decimals=1 if metric == count and c.p > 6 else 2,
            printed=None if same else known,
            log=metric == "rmse" and run[metric].max() > WILD * np.median(run[metric]),
            errors=not complete,
        )
        if same:
            ax.texts[0].set_text("mean ✓")
        ax.axhspan(-0.5, 1.5, color=SHADE, zorder=0)
        ax.set_xlabel(MEASURES.get(metric, "Restrictions"), size=FONT, labelpad=1)
        if complete and metric != count:
            test = f"P = {raicc.p_value_text(run, metric)}".replace("= <", "< ")
            ax.set_title(test, loc="left", size=FONT, y=1, pad=4)
    truth = c.true_size if count == "size" else c.p - c.true_size
    axes[2].axvline(truth, **look("Truth"), linewidth=0.8)
    axes[0].set_yticks(range(len(raicc.LABELS)), raicc.LABELS)


def selector_panel(
    ax: Axes,
    samples: Mapping[str, Array],
    *,
    decimals: int = 2,
    printed: Mapping[str, float] | None = None,
    log: bool = False,
    errors: bool = False,
) -> Axes:
    """Draw a row for each method, and write its mean to the right of the axis.

    Whole numbers are drawn as jittered dots, and other values as boxes. A diamond
    marks the mean, with a bar of two standard errors, and a cross any printed mean.
    With ``errors``, each mean is written with its standard error.
    """
    values = np.array(list(samples.values()))
    colours = [METHODS[method].color for method in samples]
    rows, counts = np.arange(len(values)), values.dtype.kind == "i"
    if log:
        ax.set_xscale("log")
        ax.xaxis.set_major_locator(LogLocator(numticks=4))
        ax.xaxis.set_minor_locator(NullLocator())
        ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5], integer=counts))
    (_dots if counts else _boxes)(ax, values, colours)
    if printed:
        theirs = [printed[method] for method in samples]
        ax.plot(theirs, rows, "x", c=BLACK, ms=6, mew=0.9, zorder=4)
    # Error bars may reach below zero, so they do not set the limits.
    ax.set_xlim(ax.get_xlim())

    means = values.mean(axis=1)
    se = values.std(axis=1, ddof=1) / np.sqrt(values.shape[1])
    ax.hlines(rows, means - 2 * se, means + 2 * se, BLACK, linewidth=1.2, zorder=4)
    ax.plot(means, rows, "D", ms=3.5, mfc="white", mec=BLACK, mew=0.7, zorder=5)
    ax.set(ylim=(len(rows) - 0.5, -0.5), yticks=[])
    ax.tick_params(labelsize=FONT, length=2, pad=2)
    ax.grid(visible=False, axis="y")

    beside: dict[str, Any] = {"size": FONT, "va": "center", "in_layout": False}
    beside["transform"] = ax.get_yaxis_transform()
    ax.text(1.03, -1.05, "mean ± s.e." if errors else "mean", style="italic", **beside)
    for row in range(len(means)):
        ax.text(1.03, row, _mean(means[row], se[row] * errors, decimals), **beside)
    return ax


def _mean(mean: float, se: float, decimals: int) -> str:
    """A mean, with any standard error, and without the digits that it makes idle."""
    if not se:
        # NumPy rounds a tie such as 4.335 to even, as most published labels do.
        return f"{np.round(mean, decimals):.{decimals}f}"
    digits = int(np.clip(-np.floor(np.log10(se)), 0, 1 if mean >= 10 else 2))
    digits = min(digits, decimals)
    return f"{mean:.{digits}f}±{max(se, 10.0**-digits):.{digits}f}"


def _boxes(ax: Axes, values: Array, colours: list[str]) -> None:
    """Tukey's boxes as a few collections: a page has a thousand of them."""
    rows = np.arange(len(values))
    first, median, third = np.quantile(values, [0.25, 0.5, 0.75], axis=1)
    reach = 1.5 * (third - first)
    far = (values < (first - reach)[:, None]) | (values > (third + reach)[:, None])
    near = np.where(far, np.nan, values)
    ax.hlines(rows, np.nanmin(near, 1), np.nanmax(near, 1), colours, linewidth=0.8)
    ax.hlines(rows, first, third, colours, linewidth=7, alpha=0.6)
    ax.vlines(median, rows - 0.32, rows + 0.32, colours, linewidth=1.2)
    for row, colour in enumerate(colours):
        outliers = values[row, far[row]]
        ax.plot(outliers, np.full(len(outliers), row), ".", c=colour, ms=2.2, mew=0)


def _dots(ax: Axes, values: Array, colours: list[str]) -> None:
    """Counts, spread evenly over a small square so that ties can be seen."""
    steps = np.arange(values.shape[1])
    across, up = 0.6 * (steps / len(steps) - 0.5), steps * GOLDEN_RATIO % 1 - 0.5
    for row, colour in enumerate(colours):
        x, y = values[row] + across, row + 0.7 * up
        ax.plot(x, y, ".", c=colour, ms=2.2 if len(x) > 300 else 4, mew=0, alpha=0.6)
