"""The two figures of a report. They are drawn without pyplot, so no window opens."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from aftersearch.analysis.methods import Outcome
from aftersearch.analysis.procedure import Searched
from aftersearch.analysis.residuals import Diagnosis
from aftersearch.plots.charts import curve, legend
from aftersearch.plots.style import WIDTH, look


def risk_curves(outcomes: Sequence[Outcome]) -> Figure:
    """A panel for each search, with its estimates against the size of the model."""
    figure = Figure((WIDTH, 3.8))
    axes = figure.subplots(1, len(outcomes), sharey=True)
    lowest, nearest = [], []
    for ax, outcome in zip(axes, outcomes, strict=True):
        path, search = outcome.curve, outcome.method
        assert path and isinstance(search, Searched)
        curve(ax, path.sizes, path.training, "Training error")
        if search.refits:
            curve(ax, path.sizes, path.naive, "Cp")
        curve(ax, path.sizes, path.error, search.curve_name)
        ax.axvline(outcome.size, color="grey", linewidth=0.8)
        if outcome.draws:
            ax.errorbar(
                outcome.size,
                outcome.same_rows,
                2 * outcome.mc_se,
                **look("Randomized") | {"label": "Same rows, with the tuning"},
                markersize=7,
                capsize=3,
                zorder=5,
            )
        ax.locator_params(axis="x", integer=True, nbins=5)
        ax.set(title=search.label, xlabel="Variables")
        lowest.append(path.training.min())
        nearest += [outcome.same_rows, path.error.min()]
    # Look closely at the minima: the smallest models may be far above.
    low, near = min(lowest), np.nanmax(nearest)
    top = min(near + 2 * (near - low), axes[0].get_ylim()[1])
    axes[0].set(ylim=(low - (top - low) / 20, top), ylabel="Mean squared error")
    legend(figure, columns=3)
    return figure


def residual_panels(residuals: Diagnosis) -> Figure:
    """The residuals against the fit, against normal quantiles and against the row."""
    z, figure = residuals.scaled, Figure((WIDTH, 2.9))
    axes = figure.subplots(1, 3, sharey=True)
    dots: dict[str, Any] = {"s": 8 if len(z) < 2000 else 2, "alpha": 0.6, "lw": 0}
    axes[0].scatter(residuals.fitted, z, **dots)
    axes[1].scatter(ndtri((np.arange(len(z)) + 0.5) / len(z)), np.sort(z), **dots)
    axes[2].scatter(residuals.rows, z, **dots)
    labels = ["Fitted value", "Normal quantile", "Row"]
    for ax, label, slope in zip(axes, labels, [0, 1, 0], strict=True):
        ends = np.array(ax.get_xlim())
        ax.plot(ends, slope * ends, **look("Truth"), linewidth=1)
        ax.locator_params(axis="x", nbins=4)
        ax.set(xlabel=label, xlim=ends)
    axes[0].set_ylabel("Standardized residual")
    return figure
