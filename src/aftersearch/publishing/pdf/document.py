"""Joins the site's pages into one document that reads on paper.

The lessons come first, so that they can be printed alone, and then their checks. Proofs
and folded figures are open, folded code is left out, and solutions move to the end.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag

from aftersearch.publishing.markup import macros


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
    # The scorecard ends with every claim, so other folds keep only their line and ids.
    for claim in article.select("details.claims .claim:not(#every-claim *)"):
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
