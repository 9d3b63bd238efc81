"""Fills in a report's templates, and lays out the same HTML for a terminal.

Every value is escaped, so nothing that a user wrote can be taken for markup. A notebook
gets HTML too, since even escaped Markdown has its quotes and dashes restyled.
"""

import html
import textwrap
from typing import Any, NamedTuple

import jinja2
import numpy as np
from bs4 import BeautifulSoup, Tag
from tabulate import tabulate

from aftersearch.tables.names import count, listing, quote, tidy

# Of the first 30 lines, the heading takes two, and a word on compiling may take one.
WIDTH, ANSWER_LINES = 88, 27
# The terminal shows this much of a long table or cell, and the page all of it.
MOST_LINES, MOST_CHARACTERS, LONGEST_LABEL = 25, 400, 32
SEE_PAGE = "the page has all"
# The build rewrites what looks like a link, and JupyterLab lifts out maths.
ENTITIES = {ord(character): f"&#{ord(character)};" for character in "[$\\`"}


class Picture(NamedTuple):
    figure: Any
    name: str
    lead: str
    caption: str
    alt: str


def number(value: float, digits: int = 4) -> str:
    """Significant digits, with an exponent only far from one. NaN is a dash."""
    if not np.isfinite(value):
        return "-" if np.isnan(value) else "infinite"
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e7:
        return f"{value:.{digits - 1}e}"
    return f"{value:.{max(0, digits - 1 - int(np.floor(np.log10(abs(value)))))}f}"


def _shown(value: Any) -> str:
    """What a template prints: numbers are formatted, and text is escaped."""
    if hasattr(value, "__html__"):  # the template marked it as safe
        return str(value)
    if isinstance(value, float):
        return number(value)
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    return html.escape(tidy(str(value)), quote=False).translate(ENTITIES)


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("aftersearch.analysis"),
    finalize=_shown,
    undefined=jinja2.StrictUndefined,
)
PARTS: Any = TEMPLATES.get_template("parts.html").module
TEMPLATES.globals.update(parts=PARTS, count=count, listing=listing, quote=quote)


def for_terminal(section: str) -> str:
    tags = BeautifulSoup(section, "html.parser").select("p:not(.scrolls), table")
    return "\n\n".join(_fill(t.text) if t.name == "p" else _align(t) for t in tags)


def for_one_screen(section: str) -> str:
    """Paragraphs with no space between, and the longest alarms cut until they fit."""
    paragraphs = BeautifulSoup(section, "html.parser").select("p")
    for most in range(ANSWER_LINES, 0, -1):
        screen = "\n".join(
            _fill(p.text, "", "  ", most if p.find_parent(class_="claim") else None)
            for p in paragraphs
        )
        if screen.count("\n") < ANSWER_LINES:
            break
    return screen


def _fill(text: str, first: str = "", later: str = "", most: int | None = None) -> str:
    return textwrap.fill(
        tidy(text),
        WIDTH,
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
        max_lines=most,
        placeholder=f" ... ({SEE_PAGE})",
    )


def _cut(text: str, most: int, ending: str = "...") -> str:
    return text if len(text) <= most else text[: most - len(ending)] + ending


def _align(table: Tag) -> str:
    """Numbers in columns, or prose with a paragraph for each row."""
    header, *rows = ([cell.text for cell in row] for row in table.select("tr"))
    shown, lines = rows[:MOST_LINES], []
    if "prose" in table["class"]:
        for row in shown:
            cells = [_cut(cell, MOST_CHARACTERS, f"... ({SEE_PAGE})") for cell in row]
            lines.append(_fill(": ".join(cells), "  ", "    "))
    else:
        grid = [[_cut(cell, LONGEST_LABEL) for cell in row] for row in (header, *shown)]
        sides = ["left", *["right"] * (len(header) - 1)]
        text = tabulate(grid, tablefmt="plain", colalign=sides, disable_numparse=True)
        lines.append(textwrap.indent(text, "  "))
    if len(rows) > MOST_LINES:
        lines.append(f"  ... and {len(rows) - MOST_LINES:,} more; {SEE_PAGE}")
    return "\n".join(lines)
