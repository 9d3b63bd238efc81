"""Lays out the pages and executed notebooks in one folder for Jupyter Book."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from aftersearch.publishing import coverage, scorecard
from aftersearch.publishing.chapters import all_chapters
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.links import relink
from aftersearch.publishing.pages import PageFigure, pictures, to_page
from aftersearch.publishing.scorecard import Entry
from aftersearch.runtime import resources
from aftersearch.runtime.outputs import REPRODUCED

# A page asks for a result of the build with a comment, such as <!-- figure: name -->.
PLACEHOLDER = re.compile(r"<!-- (figure|claims|coverage|scorecard): (.+?) -->")


def stage_book(
    folder: Path, executed: Mapping[str, NotebookNode], description: str, quick: bool
) -> None:
    """Stage the whole book, with those of its chapters that were executed.

    A ``quick`` build may leave out claims that it is too short to attempt.
    """
    absent = {chapter.name for chapter in all_chapters()} - set(executed)
    present = {path.stem for path in resources.BOOK.glob("*.md")} | set(executed)
    _copy(resources.BOOK, folder)
    figures = _stage_chapters(folder, executed, present)
    entries = [e for name, nb in executed.items() for e in scorecard.gather(name, nb)]
    partial = bool(absent)
    for paper in coverage.papers():
        if faults := coverage.drift(paper, entries, whole=not (partial or quick)):
            raise BuildError(
                "\n".join([f"book/coverage/{paper}.yml is out of date.", *faults])
            )
    for path in folder.rglob("*.md"):
        text = PLACEHOLDER.sub(
            lambda match: _fill(match, entries, figures, description, partial),
            path.read_text("utf-8"),
        )
        path.write_text(relink(text, present), "utf-8")
    contents = yaml.safe_load((folder / "_toc.yml").read_text("utf-8"))
    for part in contents["parts"]:
        part["chapters"] = [c for c in part["chapters"] if c["file"] not in absent]
    contents["parts"] = [part for part in contents["parts"] if part["chapters"]]
    _write_contents(folder, contents)


def stage_chapter(folder: Path, name: str, executed: NotebookNode) -> None:
    """Stage a book of one page."""
    _copy(resources.BOOK / "_static", folder / "_static")
    _copy(resources.BOOK / "references.bib", folder / "references.bib")
    _stage_chapters(folder, {name: executed}, {name})
    _write_contents(folder, {"format": "jb-book", "root": name})


def _stage_chapters(
    folder: Path, executed: Mapping[str, NotebookNode], present: set[str]
) -> dict[str, PageFigure]:
    (folder / "figures").mkdir()
    figures: dict[str, PageFigure] = {}
    for name, notebook in executed.items():
        for picture in pictures(notebook).values():
            if figures.setdefault(picture.name, picture) is not picture:
                raise BuildError(f"{name} reuses the figure name {picture.name!r}.")
            (folder / "figures" / f"{picture.name}.png").write_bytes(picture.png)
        page = to_page(name, notebook)
        for cell in page.cells:
            if cell.cell_type == "markdown":
                cell.source = relink(cell.source, present)
        nbformat.write(page, folder / f"{name}.ipynb")
    return figures


def _fill(
    match: re.Match[str],
    entries: Sequence[Entry],
    figures: Mapping[str, PageFigure],
    description: str,
    partial: bool,
) -> str:
    """The text for a placeholder. Only a partial build may lack it."""
    kind, key = match.groups()
    if kind == "figure":
        text = figures[key].markdown if key in figures else ""
    elif kind == "claims":
        slips = [e for e in entries if e.claim.text_says != REPRODUCED]
        chosen = [e for e in slips if f"{e.claim.paper} {e.claim.result}" == key]
        text = "\n\n".join(scorecard.card(entry, at_home=False) for entry in chosen)
    elif kind == "coverage":
        text = coverage.table(key, entries)
    else:
        text = {
            "build": description,
            "totals": scorecard.totals(entries),
            "summary": scorecard.summary(entries),
            "exceptions": scorecard.exceptions(entries),
            "listing": scorecard.listing(entries),
        }[key]
    if not (text or partial):
        raise BuildError(f"No chapter provides what a page asks for: {match[0]}")
    return text


def _copy(source: Path, target: Path) -> None:
    """Copy contents but not permissions, since the install may be read-only."""
    if source.is_dir():
        for child in source.iterdir():
            if not child.name.startswith("."):
                _copy(child, target / child.name)
    else:
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)


def _write_contents(folder: Path, contents: Mapping[str, Any]) -> None:
    (folder / "_toc.yml").write_text(yaml.safe_dump(contents, sort_keys=False), "utf-8")
