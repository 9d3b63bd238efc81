"""What every notebook imports. The manual's page on adding a chapter shows its use."""

import ast
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython

from aftersearch.plots.charts import boxes, curve, legend, panels
from aftersearch.plots.sliders import slider
from aftersearch.plots.style import look, use_style
from aftersearch.publishing.parameters import HEADING, designs, read_parameters, resolve
from aftersearch.runtime.compiling import announce_compiling
from aftersearch.runtime.options import RunOptions
from aftersearch.runtime.outputs import literal, markdown_table, say, show, show_slider
from aftersearch.runtime.resources import DATA
from aftersearch.simulation.claims import Claims
from aftersearch.simulation.designs import (
    autoregressive,
    equicorrelated,
    orthonormal,
    unit_columns,
)
from aftersearch.simulation.estimates import (
    as_estimate,
    average,
    controlled,
    slope,
    variance,
)
from aftersearch.simulation.runner import replicate, stream
from aftersearch.tables.bundled import diabetes, diabetes_quadratic
from aftersearch.tables.reader import read_design

INJECTED = "# Parameters\n"


def report_on(**parameters: Any) -> Any:
    """The report of ``aftersearch analyze``, for the parameters of chapter 11."""
    from aftersearch.analysis import report  # slow, and no other chapter needs it

    return report.report_on(**parameters)


def read_record(name: str) -> pd.DataFrame:
    """A table of long runs, from ``data/record``, which says how each was made."""
    return pd.read_csv(DATA / "record" / f"{name}.csv")


def begin() -> None:
    """Set the plot style, and check the parameters however they were given.

    The commands check them earlier. This covers JupyterLab and plain papermill.
    """
    use_style()
    announce_compiling(lambda _: RunOptions.from_environment().report("compiling"))
    shell = get_ipython()
    history = shell.user_ns["In"] if shell else []
    cells = [cell for cell in history if cell.startswith(HEADING)]
    if not (shell and cells):
        return
    declared = read_parameters(cells[-1])
    injected = [
        ast.unparse(node.targets[0])
        for cell in history
        if cell.startswith(INJECTED)
        for node in ast.parse(cell).body
        if isinstance(node, ast.Assign)
    ]
    given = {name: shell.user_ns[name] for name in [*declared, *injected]}
    shell.user_ns.update(resolve(declared, given))
    for design in designs(declared, shell.user_ns):
        read_design(*design)
