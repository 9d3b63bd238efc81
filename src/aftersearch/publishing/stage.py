"""Lays out the pages and executed notebooks in one folder for Jupyter Book."""

import base64
import re
import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat
import yaml
from nbformat import NotebookNode

from aftersearch.publishing import coverage, findings, maps, scorecard
from aftersearch.publishing.chapters import CHECKS, all_chapters
from aftersearch.publishing.entries import Entry, records
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.glossary import link_first_uses
from aftersearch.publishing.links import Moved, places, relink
from aftersearch.publishing.markup import macros
from aftersearch.publishing.pages import to_pages
from aftersearch.runtime import resources
from aftersearch.runtime.outputs import MIME


def stage_book(
    folder: Path,
    executed: Mapping[str, NotebookNode],
    entries: Sequence[Entry],
    description: str,
    quick: bool,
) -> None:
    """Stage the whole book, with those of its chapters that were executed.

    A ``quick`` build may leave out claims that it is too short to attempt.
    """
    absent = {chapter.name for chapter in all_chapters()} - set(executed)
    present = {path.stem for path in resources.BOOK.glob("*.md")} | set(executed)
    _check_lists(entries, whole=not (absent or quick))
    _copy(resources.BOOK, folder)
    figures, moved = _stage_figures(folder, executed), _stage(folder, executed, present)
    sections = scorecard.sections(entries) | {"build": description}
    # A page asks for a result with a comment, such as <!-- figure: name -->.
    providers: dict[str, Callable[[str], str]] = {
        "figure": lambda name: figures.get(name, ""),
        "claims": lambda result: scorecard.erratum(result, entries),
        "coverage": lambda paper: coverage.table(paper, entries),
        "scorecard": lambda name: sections[name],
        "map": lambda names: maps.of_record(*names.split()),
        "record": maps.record_table,
    }
    placeholder = re.compile(f"<!-- ({'|'.join(providers)}): (.+?) -->")

    def fill(match: re.Match[str]) -> str:
        text = providers[match[1]](match[2])
        if not (text or absent):
            raise BuildError(f"No chapter provides what a page asks for: {match[0]}")
        return text

    for path in folder.rglob("*.md"):
        text = placeholder.sub(fill, path.read_text("utf-8"))
        path.write_text(relink(text, present, moved), "utf-8")
    contents = yaml.safe_load((folder / "_toc.yml").read_text("utf-8"))
    for part in contents["parts"]:
        part["chapters"] = [c for c in part["chapters"] if c["file"] not in absent]
        for chapter in part["chapters"]:
            if checks := _checks_of(folder, chapter["file"]):
                chapter["sections"] = checks
    contents["parts"] = [part for part in contents["parts"] if part["chapters"]]
    _write_contents(folder, contents)


def stage_chapter(folder: Path, name: str, executed: NotebookNode) -> None:
    _stage_figures(folder, {name: executed})
    _stage(folder, {name: executed}, {name})
    stage_root(folder, name)


def stage_root(folder: Path, name: str) -> None:
    """Make a book of a page that is already in the folder, and of its checks."""
    _copy(resources.BOOK / "_static", folder / "_static")
    _copy(resources.BOOK / "references.bib", folder / "references.bib")
    contents: dict[str, Any] = {"format": "jb-book", "root": name}
    if checks := _checks_of(folder, name):
        contents["chapters"] = checks
    _write_contents(folder, contents)


def _check_lists(entries: Sequence[Entry], whole: bool) -> None:
    faults = {
        f"book/coverage/{paper}.yml": coverage.drift(paper, entries, whole=whole)
        for paper in coverage.papers()
    }
    faults["book/findings"] = findings.drift(entries) if whole else []
    lines = [f"{name}: {fault}" for name, found in faults.items() for fault in found]
    if lines:
        raise BuildError("\n".join(["A list is out of date.", *lines]))


def _stage_figures(
    folder: Path, executed: Mapping[str, NotebookNode]
) -> dict[str, str]:
    """Write the figures' files, and return the Markdown that shows each, by name."""
    (folder / "figures").mkdir()
    figures, seen = {}, dict[str, tuple[str, str]]()
    for chapter, notebook in executed.items():
        for data in records(notebook.cells, "figure"):
            name, png = data[MIME]["name"], data["image/png"]
            if seen.setdefault(name, (chapter, png)) != (chapter, png):
                raise BuildError(f"{chapter} reuses the figure name {name!r}.")
            figures[name] = macros("figures").figure(data[MIME])
            (folder / "figures" / f"{name}.png").write_bytes(base64.b64decode(png))
    return figures


def _stage(
    folder: Path, executed: Mapping[str, NotebookNode], present: set[str]
) -> Moved:
    """Write the chapters' pages, with links that follow each heading to its page."""
    pages = [
        (chapter, name, page)
        for chapter, notebook in executed.items()
        for name, page in to_pages(chapter, notebook).items()
    ]
    moved = {
        (chapter, place): name
        for chapter, name, page in reversed(pages)
        for cell in _prose(page)
        for place in places(cell.source)
    }
    for chapter, name, page in pages:
        for cell in _prose(page):
            text = cell.source.replace("](#", f"]({chapter}.ipynb#")
            cell.source = relink(text, present, moved)
        if "glossary" in present:
            linked = link_first_uses([cell.source for cell in _prose(page)])
            for cell, text in zip(_prose(page), linked, strict=True):
                cell.source = text
        nbformat.write(page, folder / f"{name}.ipynb")
    return moved


def _prose(page: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in page.cells if cell.cell_type == "markdown"]


def _checks_of(folder: Path, chapter: str) -> list[dict[str, str]]:
    return [{"file": path.stem} for path in folder.glob(f"{chapter}-{CHECKS}.ipynb")]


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
