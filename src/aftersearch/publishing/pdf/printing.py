"""Prints the document with Chromium, or with Chrome or Edge, which share its engine."""

import os
import shutil
import sys
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote

import yaml

from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.pdf.document import document

VARIABLE = "AFTERSEARCH_BROWSER"
BROWSERS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "microsoft-edge",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge",
    r"%ProgramFiles%\Google\Chrome\Application\chrome.exe",
    r"%ProgramFiles(x86)%\Microsoft\Edge\Application\msedge.exe",
)
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
FOOTER = (
    '<div style="width: 100%; font: 9pt serif; text-align: center">'
    '<span class="pageNumber"></span></div>'
)


def find_browser() -> str | None:
    """The browser that ``AFTERSEARCH_BROWSER`` names, or else one in a usual place."""
    names = [os.environ[VARIABLE]] if os.environ.get(VARIABLE) else BROWSERS
    found = (shutil.which(os.path.expandvars(name)) for name in names)
    return next(filter(None, found), None)


def check_tools() -> None:
    """Name every tool that printing needs and this machine lacks."""
    missing = [
        f"the package {name} (install aftersearch with its extra, [pdf])"
        for name in ("playwright", "pypdf")
        if find_spec(name) is None
    ]
    if find_browser() is None:
        missing.append(f"Chromium, Chrome or Edge (set {VARIABLE} to its path)")
    if missing:
        raise ValueError(f"--pdf needs {' and '.join(missing)}.")


def print_book(stage: Path, site: Path, description: str, target: Path) -> None:
    from playwright.sync_api import Error

    print("Printing the course pack", file=sys.stderr)
    contents = yaml.safe_load((stage / "_toc.yml").read_text("utf-8"))
    source = site / "course-pack.html"  # beside the pictures and fonts that it names
    source.write_text(document(site, contents, description), "utf-8")
    try:
        target.write_bytes(_print(source))
    except Error as error:
        raise BuildError(f"The PDF was not printed: {error.message}") from None
    finally:
        source.unlink()


def _print(source: Path) -> bytes:
    """Print twice: the first printing finds the page numbers for the second."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_browser(), args=OFFLINE
        )
        page = browser.new_page()
        page.emulate_media(media="print")
        page.goto(source.resolve().as_uri(), timeout=0)
        page.evaluate("prepareForPaper()")
        draft = page.pdf(prefer_css_page_size=True)
        page.evaluate("pages => numberPages(pages)", _page_numbers(draft))
        return page.pdf(
            prefer_css_page_size=True,
            display_header_footer=True,
            header_template="<span></span>",
            footer_template=FOOTER,
            outline=True,
            tagged=True,
        )


def _page_numbers(pdf: bytes) -> dict[str, int]:
    """The page of each place that a link leads to."""
    from pypdf import PdfReader

    reader = PdfReader(BytesIO(pdf))
    return {
        unquote(name.lstrip("/")): (reader.get_destination_page_number(place) or 0) + 1
        for name, place in reader.named_destinations.items()
    }
