"""The two figures of a report. They are drawn without pyplot, so no window opens."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from aftersearch.analysis.layout import Picture
from aftersearch.analysis.methods import Analysis
from aftersearch.plots.charts import curve, legend
from aftersearch.plots.style import WIDTH, look


def risk_curves(analysis: Analysis) -> Picture | None:
    """A panel for each search, unless groups make its estimates wrong."""
    if analysis.grouped:
        return None
    searches = [(k, o, o.curve) for k, o in analysis.outcomes.items() if o.curve]
    figure = Figure((WIDTH, 3.8))
    axes = figure.subplots(1, len(searches), sharey=True)
    for ax, (label, outcome, path) in zip(axes, searches, strict=True):
        curve(ax, path.sizes, path.training, "Training error")
        if refits := outcome.method is not analysis.lasso:
            curve(ax, path.sizes, path.naive, "Cp")
        curve(ax, path.sizes, path.error, f"{label} df" if refits else "SURE")
        ax.axvline(outcome.size, color="grey", linewidth=0.8)
        if outcome.draws:
            dot = look("Randomized") | {"label": "Same rows, with the tuning"}
            x, y, bar = outcome.size, outcome.same_rows, 2 * outcome.mc_se
            ax.errorbar(x, y, bar, **dot, markersize=7, capsize=3, zorder=5)
        ax.locator_params(axis="x", integer=True, nbins=5)
        ax.set(title=label, xlabel="Variables")
    # Look closely at the minima: the smallest models may be far above.
    low = min(path.training.min() for _, _, path in searches)
    near = np.nanmax([[o.same_rows, path.error.min()] for _, o, path in searches])
    top = min(near + 2 * (near - low), axes[0].get_ylim()[1])
    axes[0].set(ylim=(low - (top - low) / 20, top), ylabel="Mean squared error")
    legend(figure, columns=3)
    return Picture(
        figure,
        "your-data-risk",
        "Each method keeps the model at the minimum of its curve.",
        "The vertical line marks it. Where several penalties give one size, the best "
        "of them is drawn. For the lasso, SURE and Cp are the same. The dot's bar is "
        "two Monte Carlo standard errors on each side. Models far above the minimum "
        "are off the scale.",
        "A panel for each search, with its training error and its estimated error "
        "against the number of variables, and the same-rows error of its choice.",
    )


def residual_panels(analysis: Analysis) -> Picture | None:
    """The residuals in three ways, if there are enough of them."""
    if not (residuals := analysis.residuals):
        return None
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
    return Picture(
        figure,
        "your-data-residuals",
        "If the assumptions hold, the outer panels show an even band and the middle "
        "one a straight line.",
        "A fan on the left is unequal variance, and a bend is a mean that is not "
        "linear. Ends that leave the line are heavy tails. Waves on the right are rows "
        "that depend on their neighbours.",
        "Standardized residuals against the fitted value, against normal quantiles, "
        "and against the row number.",
    )


BY_SECTION = {"Risk curves": risk_curves, "Assumptions": residual_panels}
