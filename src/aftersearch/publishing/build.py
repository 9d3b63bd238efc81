"""Builds the book, or one chapter with a reader's own parameters."""

import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import nbformat

from aftersearch.publishing.chapters import Chapter, all_chapters
from aftersearch.publishing.classroom import handout
from aftersearch.publishing.course_pack import check_tools, print_book
from aftersearch.publishing.destination import CLAIMS, FRONT_PAGE, Destination
from aftersearch.publishing.entries import Entry, gather, to_json
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.execute import Run
from aftersearch.publishing.render import files_of, pages_digest, render, render_slides
from aftersearch.publishing.repository import install_cell
from aftersearch.publishing.rerun import marked
from aftersearch.publishing.schedule import run_all
from aftersearch.publishing.stage import stage_book, stage_chapter
from aftersearch.runtime.fingerprint import digest, environment
from aftersearch.runtime.options import RunOptions

PDF = "after-the-search.pdf"


def build_book(
    out: Path,
    *,
    preset: str,
    only: Sequence[Chapter],
    seed: int | None,
    options: RunOptions,
    pdf: bool = False,
    repository: str = "",
) -> list[Entry]:
    """Execute the chapters that are out of date, check their claims, and publish.

    With ``only``, the other chapters appear if they are up to date in ``out``.
    """
    if pdf:
        check_tools()
    seeded = {} if seed is None else {"seed": seed}
    destination, state, planned = Destination(out), environment(), []
    for chapter in all_chapters():
        values = chapter.changes(chapter.preset(preset) | seeded)
        home, cost = destination.work / preset / chapter.name, chapter.cost(preset)
        planned.append(Run(chapter.name, chapter, values, home, state, cost))
    with destination.reserved([FRONT_PAGE, CLAIMS, *[PDF] * pdf]):
        runs = [r for r in planned if not only or r.chapter in only or r.kept.exists()]
        run_all(runs, options)

        executed = {run.name: nbformat.read(run.kept, 4) for run in runs}
        entries = [e for name, nb in executed.items() for e in gather(name, nb)]
        _check_verdicts(entries)
        description = _describe(preset, seed, len(runs), len(planned))
        fingerprints = [run.folder.name for run in runs]
        edition = digest([fingerprints, description, repository, pages_digest()])
        if not destination.holds(edition) or (pdf and not (out / PDF).exists()):
            stage = destination.empty_stage()
            stage_book(stage, executed, entries, description, quick=preset == "quick")
            site = _render(stage, runs, entries, repository)
            if (stage / "slides").exists():
                render_slides(stage, site)
            finished = {**files_of(site), CLAIMS: stage / CLAIMS}
            if pdf:
                finished[PDF] = stage / PDF
                print_book(stage, site, description, stage / PDF)
            destination.publish(finished, edition)
    return entries


def run_chapter(
    chapter: Chapter, values: Mapping[str, Any], out: Path, options: RunOptions
) -> list[Entry]:
    """Execute a chapter with checked ``values``, publish it, and return its claims."""
    destination, name = Destination(out), f"{chapter.name}.ipynb"
    destination.refuse_the_book()
    run = Run(chapter.name, chapter, values, destination.work / "run", environment())
    with destination.reserved([FRONT_PAGE, CLAIMS, name]):
        run.kept.unlink(missing_ok=True)  # no fingerprint covers the reader's modules
        run_all([run], options)
        notebook = nbformat.read(run.kept, 4)
        entries = gather(chapter.name, notebook)
        if set(values) <= {"seed"}:
            _check_verdicts(entries)
        stage = destination.empty_stage()
        stage_chapter(stage, chapter.name, marked(notebook, chapter, values, entries))
        site = files_of(_render(stage, [run], entries))
        destination.publish({**site, CLAIMS: stage / CLAIMS, name: run.kept}, "run")
    return entries


def _check_verdicts(entries: Sequence[Entry]) -> None:
    lines = [
        f"{e.chapter}, {e.claim.result}: the text says {e.claim.text_says}, "
        f"the run says {e.claim.verdict}.\n  {e.claim.statement}\n  {e.claim.evidence}"
        for e in entries
        if e.claim.contradicts_text
    ]
    if lines:
        raise BuildError("\n".join(["A verdict contradicts its chapter.", *lines]))


def _describe(preset: str, seed: int | None, built: int, chapters: int) -> str:
    seeded = "the default seed" if seed is None else f"seed {seed}"
    part = "" if built == chapters else f", for {built} of the {chapters} chapters"
    return f"the `{preset}` preset and {seeded}{part}"


def _render(
    stage: Path, runs: Sequence[Run], entries: Sequence[Entry], repository: str = ""
) -> Path:
    """Write the site and ``claims.json`` in the stage. Returns the site's folder."""
    print("Rendering the site", file=sys.stderr)
    site = render(stage, repository)
    # The download button would offer the staged notebook, which is made for Sphinx.
    for run in runs:
        download = handout(run.chapter, solutions=True, beside=set())
        if repository:
            download.cells.insert(0, install_cell(repository))
        for staged in site.glob(f"_sources/{run.name}*.ipynb"):
            nbformat.write(download, staged)
    (site / ".nojekyll").touch()  # or GitHub Pages drops the _static folder
    for path in (stage / CLAIMS, site / CLAIMS):
        path.write_text(to_json(entries), "utf-8")
    return site
