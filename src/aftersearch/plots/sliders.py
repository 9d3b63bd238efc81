"""A chart with one knob, over results that were computed beforehand."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aftersearch.plots.style import METHODS, PALETTE, Look
from aftersearch.simulation.estimates import Measured, as_estimate

DASHES = {"-": "solid", "--": "dash", ":": "dot", "-.": "dashdot"}


def slider(
    knob: str,
    settings: Sequence[str],
    x: ArrayLike,
    curves: Mapping[str, Measured],
    *,
    xlabel: str,
    ylabel: str,
    start: int = 0,
    log_x: bool = False,
    y_range: tuple[float, float] | None = None,
) -> dict[str, Any]:
    """A plotly figure for ``show_slider``. Labels are plain text.

    Each curve has a row for each of the knob's ``settings`` and a column for each
    ``x``, or one row that never moves. A curve whose name begins with a method's is
    drawn as that method, and an estimate has bars of two standard errors. If ``x``
    holds names, the curves are drawn as a bar chart.
    """
    shape = (len(settings), np.shape(x)[-1])
    estimates = [as_estimate(values) for values in curves.values()]
    xs = np.broadcast_to(x, shape)
    ys = [np.broadcast_to(e.value, shape) for e in estimates]
    bars = [np.broadcast_to(2 * e.se, shape) for e in estimates]
    named = xs.dtype.kind in "OU"
    x_type = "category" if named else "log" if log_x else "linear"

    traces, spare = [], cycle(Look(colour, "", "-") for colour in PALETTE)
    for name, y, bar in zip(curves, ys, bars, strict=True):
        method = max(filter(name.startswith, METHODS), key=len, default=None)
        colour, _, dashes = METHODS[method] if method else next(spare)
        if named:
            trace: dict[str, Any] = {"type": "bar", "marker": {"color": colour}}
        else:
            line = {"color": colour, "dash": DASHES[dashes]}
            trace = {"type": "scatter", "mode": "lines", "line": line}
        trace |= {"name": name, "x": _plain(xs[start]), "y": _plain(y[start])}
        whisker = {"width": 0, "thickness": 1, "visible": bool(bar.any())}
        traces.append(trace | {"error_y": {"array": _plain(bar[start]), **whisker}})

    steps, moved = [], {"x": [xs], "y": ys, "error_y.array": bars}
    for i, label in enumerate(settings):
        frame = {key: [_plain(v[i]) for v in values] for key, values in moved.items()}
        steps.append({"label": label, "method": "restyle", "args": [frame]})
    control = {"active": start, "steps": steps, "pad": {"t": 50}}
    layout = {
        "height": 460,
        "margin": {"l": 55, "r": 20, "t": 10, "b": 10},
        "legend": {"orientation": "h", "y": 1.02, "yanchor": "bottom"},
        "xaxis": _axis(xlabel) | {"type": x_type},
        "yaxis": _axis(ylabel) | {"range": list(y_range or _limits(ys))},
        "sliders": [control | {"currentvalue": {"prefix": f"{knob} = "}}],
    }
    return {"data": traces, "layout": layout}


def _axis(label: str) -> dict[str, Any]:
    # A fixed range lets a finger scroll the page instead of zooming the plot.
    look = {"zeroline": False, "gridcolor": "#e6e6e6", "linecolor": "#333"}
    return {"title": {"text": label}, "fixedrange": True, **look}


def _limits(values: ArrayLike) -> tuple[float, float]:
    """One range for every setting, so that the curves move and the axes do not."""
    finite = np.ma.masked_invalid(values)
    low, high = float(finite.min()), float(finite.max())
    return low - 0.05 * (high - low), high + 0.05 * (high - low)


def _plain(values: np.ndarray) -> list[Any]:
    if values.dtype.kind in "OU":
        return [str(name) for name in values]
    return [float(f"{v:.5g}") if np.isfinite(v) else None for v in values]
