"""The figures of chapter 13."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from aftersearch.fits.types import Array
from aftersearch.plots.charts import curve, legend, panels, write_table
from aftersearch.plots.style import BLACK, METHODS
from aftersearch.simulation.estimates import Estimate
from aftersearch.studies.real_data import TALL, TRAINING_ROWS, WIDE

NAMES = list(TRAINING_ROWS)
BLOCKS = {
    "refit": "The refit, at a fixed penalty",
    "lasso": "The lasso, at a fixed penalty",
    "tuned": "Tuned models",
}


def ratio_map(log_ratios: Mapping[str, Estimate]) -> Figure:
    """A row for each estimate and a column for each problem, red where it is low."""
    blocks = {
        title: {
            key.partition(": ")[2]: found.value
            for key, found in log_ratios.items()
            if key.startswith(block)
        }
        for block, title in BLOCKS.items()
    }
    names = [name.replace(", ", ",\n") for name in NAMES]
    heights = [len(rows) for rows in blocks.values()]
    figure, axes = panels(3, height=7.6, sharex=True, height_ratios=heights)
    for ax, (title, rows) in zip(axes, blocks.items(), strict=True):
        table = np.array(list(rows.values()))
        ax.pcolormesh(table, vmin=-1.4, vmax=1.4, cmap="RdBu")
        write_table(ax, np.exp(table), np.abs(table) > 0.9, rows, names, 2)
        ax.axvline(WIDE.start, color=BLACK, linewidth=1.5)
        ax.set_title(title, loc="left", fontweight="bold")
    axes[-1].set_xlabel("Left of the line, tall tables; right of it, wide ones")
    return figure


def ladder(steps: Mapping[str, Estimate]) -> Figure:
    """Each problem's ratio, as one assumption after another is given up."""
    figure, axes = panels(1, 2, height=3.9, sharey=True)
    values = np.exp([step.value for step in steps.values()]).T
    errors = 2 * values * np.transpose([step.se for step in steps.values()])
    for ax, title, part in zip(axes, ("Tall", "Wide"), (TALL, WIDE), strict=True):
        for i, marker in zip(range(len(NAMES))[part], "osD^vP", strict=False):
            places = np.arange(len(steps)) + 0.04 * (i - part.start - 2)
            ax.errorbar(
                places, values[i], errors[i], marker=marker, label=NAMES[i], lw=1.2
            )
        ax.axhline(1, color=BLACK, linestyle="--", linewidth=1)
        ax.set_xticks(range(len(steps)), list(steps))
        ax.set(title=f"{title} tables", xlim=(-0.3, len(steps) - 0.6))
        ax.legend(loc="lower left", ncols=2, columnspacing=0.8)
    axes[0].set(ylabel="Randomized estimate over the truth", ylim=(0, None))
    return figure


def intervals(
    limits: Mapping[str, Array],
    truth: Array,
    covered: Mapping[str, Estimate],
    name: str,
) -> Figure:
    """Some splits' intervals on one problem, and the coverage on each of them."""
    figure, (left, right) = panels(1, 2, height=3.9, width_ratios=[3, 2])
    places = np.arange(1, len(truth) + 1)
    for shift, (method, pairs) in zip((-0.17, 0.17), limits.items(), strict=True):
        colour, marker, _ = METHODS[method]
        left.vlines(places + shift, *pairs.T, color=colour)
        share = 100 * covered[method]
        heights = np.arange(len(NAMES)) + shift
        right.errorbar(
            share.value,
            heights,
            xerr=2 * share.se,
            fmt=marker,
            color=colour,
            label=method,
        )
    left.hlines(truth, places - 0.45, places + 0.45, color=BLACK, label="Truth", lw=2)
    left.set(xlabel="Split", ylabel="Error at new rows", title=name.capitalize())
    left.set_xticks(places[::2])
    right.axvline(90, color=BLACK, linestyle=":", linewidth=1)
    right.set_yticks(range(len(NAMES)), NAMES)
    right.set(
        xlabel="Coverage (%)", ylim=(len(NAMES) - 0.5, -0.5), title="All problems"
    )
    legend(figure)
    return figure


def against_truth(
    penalties: Sequence[float], fits: Mapping[str, Mapping[str, Estimate]]
) -> Figure:
    """For each fit, its true error and the estimates of it along the path."""
    figure, axes = panels(1, len(fits), height=3.7, sharey=True)
    for ax, (title, curves) in zip(axes, fits.items(), strict=True):
        for method, found in curves.items():
            curve(ax, penalties, found, method)
        ax.set(title=title, xscale="log", xlabel=r"Penalty per row, $\lambda / n$")
        ax.set_xticks(penalties[::2], [f"{value:g}" for value in penalties[::2]])
        ax.minorticks_off()
    top = max(curves["Truth"].value.max() for curves in fits.values())
    axes[0].set(ylabel="Error at new rows", ylim=(0, 1.4 * top))
    legend(figure, 3)
    return figure
