"""A Sphinx extension that shares the pages among processes, as Jupyter Book cannot."""

import sys

from sphinx.application import Sphinx

from aftersearch.runtime.options import RunOptions

# They keep nothing from reading a page, but do not say so, and Sphinx would not fork.
UNDECLARED = (
    "sphinx-mathjax-offline",
    "sphinx_jupyterbook_latex",
    "sphinx_multitoc_numbering",
)


def setup(app: Sphinx) -> dict[str, bool]:
    """Register the extension."""
    if sys.platform == "linux":  # elsewhere a fork is unsafe
        app.connect("builder-inited", _allow_forks)
    return {"parallel_read_safe": True, "parallel_write_safe": True}


def _allow_forks(app: Sphinx) -> None:
    for name in app.extensions.keys() & UNDECLARED:
        app.extensions[name].parallel_read_safe = True
    # Sphinx warns of any other such extension, and a warning would fail the build.
    extensions = app.extensions.values()
    safe = all(e.parallel_read_safe and e.parallel_write_safe for e in extensions)
    jobs = RunOptions.from_environment().jobs or 1
    if safe and jobs > 1:
        app.parallel = jobs + 1  # Sphinx counts its own process, which mostly waits
