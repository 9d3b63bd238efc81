"""A Sphinx extension that keeps the site free of other hosts and of unused weight."""

import shutil
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs
from sphinx.application import Sphinx

from aftersearch.publishing.chapters import CHECKS

# The pages load MathJax's one combined script, and from it only these folders.
MATHJAX_KEPT = {"tex-chtml.js", "a11y", "input", "output", "sre", "ui"}


def setup(app: Sphinx) -> None:
    app.connect("html-page-context", _add_plotly)
    app.connect("html-page-context", _mend_page, priority=900)
    app.connect("build-finished", _prune_mathjax, priority=900)


def _add_plotly(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    """One local copy of plotly, loaded only by the pages that have a slider."""
    if '<figure class="slider"' in context.get("body", ""):
        script = Path(app.outdir) / "_static" / "plotly.min.js"
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_text(get_plotlyjs(), "utf-8")
        app.add_js_file(script.name)


def _mend_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], tree: Any
) -> None:
    # sphinx-thebe writes a CDN's address into every page, even when unused.
    context["script_files"] = [
        script
        for script in context.get("script_files", [])
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]
    # A page of checks has no notebook of its own for Binder to open.
    for group in context.get("header_buttons", []):
        for button in [group, *group.get("buttons", [])]:
            if "mybinder.org" in button.get("url", ""):
                button["url"] = button["url"].replace(f"-{CHECKS}.ipynb", ".ipynb")


def _prune_mathjax(app: Sphinx, error: Exception | None) -> None:
    folder = Path(app.outdir) / "_static" / "mathjax"
    for path in folder.glob("*"):
        if path.name not in MATHJAX_KEPT:
            shutil.rmtree(path) if path.is_dir() else path.unlink()
