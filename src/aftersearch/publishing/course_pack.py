"""The course pack: the whole site as one PDF, printed by Chromium, Chrome or Edge.

The lessons come first, so that they can be printed alone, and then their checks. Proofs
and folded figures are open, folded code is left out, and solutions move to the end.
"""

import os
import re
import shutil
import sys
from collections.abc import Mapping
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import yaml
from bs4 import BeautifulSoup, Tag

from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.markup import macros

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
            footer_template=macros("course-pack").footer(),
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


def document(site: Path, contents: Mapping[str, Any], description: str) -> str:
    """The HTML of the whole book. ``contents`` is the staged ``_toc.yml``."""
    parts, solutions = [], []
    for caption, names in _parts(contents):
        articles = [_article(site, name) for name in names]
        solutions += [fold for article in articles for fold in _take_solutions(article)]
        parts.append((caption, articles))
    return macros("course-pack").document(parts, solutions, description)


def _parts(contents: Mapping[str, Any]) -> list[tuple[str, list[str]]]:
    """Each part's caption and pages. The checks follow the last part with a lesson."""
    parts, checks, end = [("", [contents["root"]])], [], 1
    for part in contents["parts"]:
        names = [chapter["file"] for chapter in part["chapters"]]
        parts.append((part["caption"], names))
        checks += [s["file"] for c in part["chapters"] for s in c.get("sections", [])]
        end = len(parts) if any(name[:2].isdigit() for name in names) else end
    return [*parts[:end], ("The checks", checks), *parts[end:]]


def _article(site: Path, name: str) -> Tag:
    """A page's text, with ids and links that hold within the one document."""
    page = BeautifulSoup((site / f"{name}.html").read_text("utf-8"), "html.parser")
    [article] = page.select("article")
    for unwanted in article.select(".headerlink, .toctree-wrapper, .viewcode-link"):
        unwanted.decompose()
    _unfold(article)
    for element in article.select("[id]:not(.plotly-graph-div)"):
        element["id"] = f"{name}--{element['id']}"
    for link in article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if address.scheme:
            continue
        if not re.fullmatch(r"([\w-]+\.html)?", address.path):
            link.unwrap()  # a file of the site, or a deck of slides
            continue
        target = address.path.removesuffix(".html") or name
        link["href"] = "#" + "--".join(filter(None, [target, address.fragment]))
    article["id"] = name
    if name[:2].isdigit():
        article.select("h1")[0].insert(0, f"{int(name[:2])}. ")
    return article


def _unfold(article: Tag) -> None:
    for parameters in article.select(".tag_parameters > details"):
        parameters.select("summary")[0].decompose()
        parameters.unwrap()
    for code in article.select("details.hide"):
        code.decompose()
    for fold in article.select("details"):
        fold["open"] = ""
    # The scorecard prints every claim, so other folds keep only their line and ids.
    for claim in article.select("details.claims .claim:not(#scorecard *)"):
        claim.clear()
        del claim["class"]


def _take_solutions(article: Tag) -> list[str]:
    """Replace each solution by a link, and return them with their exercises' names."""
    taken = []
    for number, fold in enumerate(article.select(".solution, .answer"), start=1):
        exercise = fold.find_previous("div", class_=["exercise", "question"])
        lead = exercise.select_one("strong") if exercise else None
        fold["id"] = place = f"{article['id']}--solution-{number}"
        fold.select("summary")[0].string = lead.get_text() if lead else "Solution"
        taken.append(str(fold))
        pointer = macros("course-pack").pointer(place)
        fold.replace_with(BeautifulSoup(pointer, "html.parser"))
    return taken
