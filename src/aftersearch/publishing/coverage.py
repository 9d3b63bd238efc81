"""A table of each paper's results: where each is derived and checked, or why not.

``book/coverage/PAPER.yml`` lists the results. The checks are read from the claims of
the build, and a list that disagrees with them fails it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import yaml

from aftersearch.publishing.entries import Entry
from aftersearch.publishing.findings import STANDINGS, Finding, findings_of
from aftersearch.publishing.markup import counted, text_table
from aftersearch.runtime import resources


@dataclass(frozen=True)
class Result:
    result: str  # as the claims name it
    about: str
    derived: str = ""  # a link within the book, such as 01_optimism.ipynb#heading
    why_not: str = ""  # why no claim checks it
    compared: str = ""  # for a figure or table: what of the original we had


def papers() -> list[str]:
    return sorted(path.stem for path in resources.BOOK.glob("coverage/*.yml"))


def results(paper: str) -> list[Result]:
    text = (resources.BOOK / "coverage" / f"{paper}.yml").read_text("utf-8")
    return [Result(**row) for row in yaml.safe_load(text)]


def drift(paper: str, entries: Sequence[Entry], *, whole: bool) -> list[str]:
    """Where the list and the claims disagree. ``whole`` builds have every claim."""
    listed, checked = results(paper), _checks(paper, entries)
    names = {row.result for row in listed}
    faults = [f"{new} has a claim, but no row." for new in checked if new not in names]
    for row in listed:
        if row.why_not and row.result in checked:
            faults.append(f"{row.result} has a claim, and a reason for having none.")
        elif whole and not row.why_not and row.result not in checked:
            faults.append(f"{row.result} has no claim, and no reason why not.")
    return faults


def table(paper: str, entries: Sequence[Entry]) -> str:
    checked, findings, rows = _checks(paper, entries), findings_of(entries), []
    for row in results(paper):
        basis = f" *Compared with {row.compared}.*" if row.compared else ""
        place = row.derived and f"[Chapter {int(row.derived[:2])}]({row.derived})"
        tested = [f for f in findings if f.finding in checked.get(row.result, ())]
        outcome = _standings(tested) or row.why_not or "Not in this build."
        rows.append([row.result, row.about + basis, place, outcome])
    return text_table(["Result", "Subject", "Derived or shown", "Findings"], rows)


def _checks(paper: str, entries: Sequence[Entry]) -> dict[str, set[str | None]]:
    """For each result that has a claim, the findings that test it."""
    found: dict[str, set[str | None]] = {}
    for claim in (entry.claim for entry in entries if entry.claim.paper == paper):
        for name in {claim.result, *claim.covers}:
            found.setdefault(name, set()).add(claim.finding)
    return found


def _standings(findings: Sequence[Finding]) -> str:
    """A count of each standing, linked to the first finding that has it."""
    groups = {s: [f for f in findings if f.standing == s] for s in STANDINGS}
    return ", ".join(
        f'<a href="scorecard.html#{group[0].finding}">{counted(len(group), name)}</a>'
        for name, group in groups.items()
        if group
    )
