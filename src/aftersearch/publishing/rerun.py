"""Tells the reader of a rerun where the book's text does not describe it."""

import re
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from aftersearch.publishing.chapters import CHECKS, Chapter, tags
from aftersearch.publishing.entries import Entry, records
from aftersearch.publishing.markup import macros

HEADING = re.compile(r"^(##? .+)", re.MULTILINE)


def marked(
    executed: NotebookNode,
    chapter: Chapter,
    values: Mapping[str, Any],
    entries: Sequence[Entry],
) -> NotebookNode:
    """The notebook, with a notice under each title and each heading that misleads."""
    if not values:
        return executed
    show = macros("rerun")
    changed = [e for e in entries if e.claim.verdict != e.claim.text_says]
    differing = [entry for entry in changed if entry.claim.contradicts_text]
    undecided = [entry for entry in changed if not entry.claim.contradicts_text]
    notice = show.notice(chapter, values, differing, undecided)
    claims, cells = iter(entries), []
    for heading, *body in _sections(executed):
        cells.append(heading)
        if heading.source.startswith("# "):
            cells.append(new_markdown_cell(notice))
        here = [next(claims) for _ in records(body, "claim")]
        if misleading := [entry for entry in here if entry in differing]:
            cells.append(new_markdown_cell(show.warning(misleading)))
        cells += body
    return NotebookNode({**executed, "cells": cells})


def _sections(notebook: NotebookNode) -> list[list[NotebookNode]]:
    """Each heading in a cell of its own, followed by the cells under it."""
    sections: list[list[NotebookNode]] = []
    for cell in chain.from_iterable(map(_cut_at_headings, notebook.cells)):
        is_heading = cell.cell_type == "markdown" and HEADING.match(cell.source)
        if is_heading or not sections:
            sections.append([])
        sections[-1].append(cell)
    return sections


def _cut_at_headings(cell: NotebookNode) -> list[NotebookNode]:
    """A cell in pieces, with each heading alone. The first piece keeps the tags."""
    if cell.cell_type != "markdown" or set(tags(cell)) - {CHECKS}:
        return [cell]
    pieces = [piece for piece in HEADING.split(cell.source) if piece.strip()]
    return [
        new_markdown_cell(piece, metadata={} if i else cell.metadata)
        for i, piece in enumerate(pieces)
    ]
