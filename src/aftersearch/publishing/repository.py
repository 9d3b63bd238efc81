"""What a public repository adds to the site: buttons, and notebooks that install."""

import re
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell

from aftersearch.publishing.markup import TEMPLATES

ADDRESS = re.compile(r"(https://[\w.-]+(:\d+)?|file://)(/[\w.~%:+-]+)+/?", re.ASCII)
# The theme knows how to make its buttons for these.
HOSTED = re.compile(r"https://(github|gitlab)\.com/[^/]+/[^/]+")


def check_address(url: str) -> str:
    """The address of a git repository, as the buttons need it."""
    if not ADDRESS.fullmatch(url):
        raise ValueError(
            "--repository must be an https:// or file:// address with no password, "
            f"such as https://github.com/OWNER/NAME; got {url!r}."
        )
    url = url.rstrip("/")
    return url.removesuffix(".git") if HOSTED.fullmatch(url) else url


def buttons(url: str) -> dict[str, Any]:
    """Jupyter Book's settings for Binder, the source and reporting a problem."""
    if not HOSTED.fullmatch(url):
        return {}
    return {
        "repository": {"url": url, "path_to_book": "notebooks", "branch": "HEAD"},
        "launch_buttons": {
            "binderhub_url": "https://mybinder.org",
            "notebook_interface": "jupyterlab",
        },
        "html": {"use_repository_button": True, "use_issues_button": True},
    }


def install_cell(url: str) -> NotebookNode:
    """The cell with which a downloaded notebook opens."""
    code = TEMPLATES.get_template("install.jinja").render(source=f"git+{url}")
    return new_code_cell(code, id="install")
