"""Fills the files of ``templates``, which hold the markup and words of the pages."""

import html
import json
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import jinja2

from aftersearch.runtime.outputs import VERDICTS, literal, markdown_table


def macros(name: str) -> Any:
    """The macros of a template, as functions that return text."""
    return TEMPLATES.get_template(f"{name}.jinja").module


def text_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of words, and so flush left."""
    cells = ([" ".join(cell.split()) for cell in row] for row in rows)
    return markdown_table(header, cells).replace("--:", ":--", len(header) - 1)


def some(things: Sequence[Any], noun: str) -> str:
    """Such as "1 claim" or "2 claims"."""
    return f"{len(things)} {noun}{'' if len(things) == 1 else 's'}"


def counted(number: int, outcome: str) -> str:
    """Such as "1 holds" or "2 hold"."""
    plural = outcome.replace("holds", "hold").replace("does", "do")
    return f"{number} {outcome if number == 1 else plural}"


def tally(outcomes: Sequence[str], noun: str, order: Sequence[str] = VERDICTS) -> str:
    """Such as "12 claims: 10 reproduced, 2 corrected"."""
    parts = [counted(outcomes.count(o), o) for o in order if o in outcomes]
    return f"{some(outcomes, noun)}: {', '.join(parts)}"


def inline(text: object) -> str:
    """Escape words for HTML, on one line: a blank one would end a block of it."""
    return html.escape(" ".join(str(text).split()))


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("aftersearch.publishing"),
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.filters.update(inline=inline, literal=literal, some=some, tally=tally)
TEMPLATES.filters["quoted"] = partial(json.dumps, ensure_ascii=False)
