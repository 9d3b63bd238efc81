"""Turns an executed notebook into its page, or its lesson and its checks.

Notebooks are plain Markdown and cell tags, so that they read well in JupyterLab. Here
the tags become boxes and folds, and computed prose, figures and claims leave their
cells to stand in the text.
"""

import ast
import copy
import html
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from aftersearch.publishing.chapters import CHECKS, tags
from aftersearch.publishing.entries import Entry, gather, records
from aftersearch.publishing.markup import macros
from aftersearch.runtime.outputs import MIME, PLOTLY, REPRODUCED

BOXES = ("theorem", "exercise", "question")
FOLDS = ("proof", "solution", "aside", "answer")
JUDGING = "judging"  # marks a cell whose only outputs are claims
LEAD = re.compile(r"\*\*(.+?)\.?\*\*\s*")
PROMPTS = {
    "figure": "the plotting code",
    "slider": "the code",
    "claim": "how this is judged",
    "parameters": "the parameters and their defaults",
}


def to_pages(chapter: str, executed: NotebookNode) -> dict[str, NotebookNode]:
    """The notebook as the site shows it, by the names of its pages."""
    page = copy.deepcopy(executed)
    claims = iter(gather(chapter, page))
    cells: list[NotebookNode] = []
    for frame, group in groupby(page.cells, key=_frame):
        parts = [part for cell in group for part in _lift(cell, claims)]
        inside: list[NotebookNode] = []
        for judging, run in groupby(parts, key=_is_judging):
            alike: list[Any] = list(run)
            inside += _fold_claims(alike) if judging else alike
        cells += _enclose(frame, inside) if frame else inside
    end = next((i for i, c in enumerate(cells) if CHECKS in tags(c)), len(cells))
    halves = {chapter: cells[:end], f"{chapter}-{CHECKS}": cells[end:]}
    return {k: NotebookNode({**page, "cells": v}) for k, v in halves.items() if v}


def _frame(cell: NotebookNode) -> str | None:
    return next((tag for tag in tags(cell) if tag in BOXES + FOLDS), None)


def _enclose(frame: str, cells: list[NotebookNode]) -> list[NotebookNode]:
    """Put cells in a box, or in a fold named by their first words in bold."""
    if frame in BOXES:
        opening = new_markdown_cell(f'<div class="{frame}">')
        return [opening, *cells, new_markdown_cell("</div>")]
    if cells and (lead := LEAD.match(cells[0].source)):
        cells[0].source = cells[0].source[lead.end() :]
        return _fold(frame, html.escape(lead[1]), cells)
    return _fold(frame, frame.capitalize(), cells)


def _fold(kind: str, title: str, cells: list[NotebookNode]) -> list[NotebookNode]:
    opening = new_markdown_cell(f'<details class="{kind}"><summary>{title}</summary>')
    return [opening, *cells, new_markdown_cell("</details>")]


def _is_judging(part: NotebookNode | Entry) -> bool:
    return isinstance(part, Entry) or JUDGING in tags(part)


def _fold_claims(run: list[NotebookNode | Entry]) -> list[NotebookNode]:
    """One line for the reproduced claims and the code. Other verdicts stay open."""
    show = macros("claims")
    entries = [part for part in run if isinstance(part, Entry)]
    cells = [part for part in run if not isinstance(part, Entry)]
    if quiet := [entry for entry in entries if entry.claim.verdict == REPRODUCED]:
        cards = new_markdown_cell(show.cards(quiet, at_home=True))
        cells = _fold("claims", show.headline(quiet), [cards, *cells])
    if loud := [entry for entry in entries if entry not in quiet]:
        cells.insert(0, new_markdown_cell(show.cards(loud, at_home=True)))
    return cells


def _lift(cell: NotebookNode, claims: Iterator[Entry]) -> list[NotebookNode | Entry]:
    """A cell, and then what it hands to the page: Markdown, or claims."""
    if cell.cell_type != "code":
        return [cell]
    lifted: list[NotebookNode | Entry] = []
    kinds = set(tags(cell))
    for data in records([cell]):
        record = data[MIME]
        kinds.add(record["kind"])
        if record["kind"] == "prose":
            lifted.append(new_markdown_cell(data["text/markdown"]))
        elif record["kind"] == "figure":
            text = macros("figures").figure(record)
            cells, title = [new_markdown_cell(text)], record.get("fold")
            lifted += _fold("aside", html.escape(title), cells) if title else cells
        elif record["kind"] == "slider":
            lifted.append(new_markdown_cell(_slider(record, data[PLOTLY])))
        elif record["kind"] == "claim":
            lifted.append(next(claims))
    cell.outputs = [out for out in cell.outputs if MIME not in out.get("data", {})]
    prompt = next((text for kind, text in PROMPTS.items() if kind in kinds), None)
    if prompt or "hide-input" in tags(cell):
        cell.metadata.tags = sorted({*tags(cell), "hide-input"})
        cell.metadata.mystnb = {
            "code_prompt_show": f"Show {prompt or 'the code'}",
            "code_prompt_hide": "Hide the code",
        }
    cell.source = _without_speech(cell.source)
    kept = [cell] if cell.outputs or cell.source else []
    if lifted and not cell.outputs and all(isinstance(p, Entry) for p in lifted):
        cell.metadata.tags.append(JUDGING)
    return [*kept, *lifted]


def _slider(record: dict[str, Any], figure: dict[str, Any]) -> str:
    from plotly.io import to_html

    plot = to_html(
        figure,
        full_html=False,
        include_plotlyjs=False,
        validate=False,
        div_id=f"slider-{record['name']}",
        config={"displayModeBar": False, "responsive": True},
    )
    return macros("figures").slider(record, plot)


def _without_speech(source: str) -> str:
    """A cell's code without its calls of ``say``, whose words follow it as prose."""
    try:
        statements = ast.parse(source).body
    except SyntaxError:  # a magic command
        return source
    lines = source.splitlines()
    for statement in reversed(statements):
        if ast.unparse(statement).startswith("say("):
            del lines[statement.lineno - 1 : statement.end_lineno]
    return "\n".join(lines).strip()
