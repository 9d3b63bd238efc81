"""Links between pages, which are written as they work in a checkout."""

import re
from collections.abc import Collection, Mapping

# Such as [text](02_randomized_error.ipynb) or [text](../book/errata.md#place).
LINK = re.compile(
    r"(?<!\\)\[(?P<words>[^\[\]]+)\]\((?:\.\./(?:book|notebooks)/)?"
    r"(?P<page>\w[\w-]*)(?P<ending>\.md|\.ipynb)(?P<place>#[\w-]+)?\)"
)
HEADING = re.compile(r"^#{1,3} (.+)", re.MULTILINE)
# For each chapter and heading, the page that has the heading.
Moved = Mapping[tuple[str, str], str]


def relink(text: str, present: Collection[str], moved: Moved | None = None) -> str:
    """Point links at one flat folder, and leave only the words of those not in it."""

    def replace(match: re.Match[str]) -> str:
        words, page, ending, place = match.groups("")
        target = (moved or {}).get((page, place), page)
        return f"[{words}]({target}{ending}{place})" if page in present else words

    return LINK.sub(replace, text)


def places(text: str) -> list[str]:
    """The addresses of the headings in some Markdown, such as ``#by-hand``."""
    titles = (re.sub(r"\$.*?\$", "", title) for title in HEADING.findall(text))
    return ["#" + re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles]
