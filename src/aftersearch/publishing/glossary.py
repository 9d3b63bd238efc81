"""Links a page's first use of each term to ``book/glossary.md``."""

import re
from collections.abc import Sequence

from aftersearch.runtime import resources

# Entries that are also everyday words, so that a link could lead to the wrong sense.
EVERYDAY = {"Claim", "Count", "Design", "Finding", "Model", "Path", "Response", "Rule"}
EVERYDAY |= {"Candidate", "Coverage", "Dense", "Search", "Support", "Tall", "Wide"}
# An entry is a line for each of its names, and then an indented definition.
NAMES = re.compile(r"((?:^\w.*\n)+)  ", re.MULTILINE)
NOT_PROSE = r"""
    ^[ ]*(?P<fence>`{3,}|~{3,})(?s:.*?)^[ ]*(?P=fence)  # code, or a directive
  | ^[ ]*<.*(?:\n.+)*                                   # HTML, up to a blank line
  | ^[ ]*[#:].*                                         # a heading, or an option
  | \\. | \$\$(?s:.*?)\$\$ | \$[^$]+\$                  # an escape, or maths
  | (?:\{[\w:-]+\})?(?P<ticks>`+)(?s:.*?)(?P=ticks)     # code, or a role
  | \[(?:\\.|[^]])*\](?:\([^)]*\))? | https?://\S+      # a link
  | <a\b(?s:.*?)</a> | </?[a-z!][^>]*>                  # a tag
"""


def entries() -> list[list[str]]:
    text = (resources.BOOK / "glossary.md").read_text("utf-8")
    return [names.splitlines() for names in NAMES.findall(text)]


def link_first_uses(texts: Sequence[str]) -> list[str]:
    """One page's Markdown cells, with each entry linked once, outside any fold."""
    entry_of = {n: names[0] for names in entries() for n in names if n not in EVERYDAY}
    names = sorted(entry_of, key=len, reverse=True)
    spelt = {re.compile(_spellings(name)): entry_of[name] for name in names}
    choices = "|".join(spelling.pattern for spelling in spelt)
    pattern = rf"{NOT_PROSE} | (?<![\w/.-])(?P<term>{choices})(?![\w/+-]|\.\w)"
    linked: set[str] = set()
    folds = 0

    def link(match: re.Match[str]) -> str:
        nonlocal folds
        if match[0].lstrip().startswith("<"):
            folds += match[0].count("<details") - match[0].count("</details>")
        entry = match["term"] and next(spelt[s] for s in spelt if s.fullmatch(match[0]))
        if not entry or entry in linked or folds:
            return match[0]
        linked.add(entry)
        return f"{{term}}`{' '.join(match[0].split())} <{entry}>`"

    return [re.sub(pattern, link, text, flags=re.M | re.X) for text in texts]


def _spellings(name: str) -> str:
    """A name may be plural, span two lines, and lose its capital unless an acronym."""
    first = name[0] if name[1].isupper() else f"[{name[0]}{name[0].lower()}]"
    return first + r"[ \n]".join(map(re.escape, name[1:].split(" "))) + "s?"
