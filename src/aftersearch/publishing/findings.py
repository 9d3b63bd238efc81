"""The papers' findings, and how each stands after its claims are judged.

``book/findings/PAPER.yml`` says what each finding is. A standing is never written
down: it is computed from the verdicts.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import yaml

from aftersearch.publishing.entries import Entry, at_full_size
from aftersearch.runtime import resources
from aftersearch.runtime.outputs import (
    CORRECTED,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    REPRODUCED,
)

HOLDS, IN_PART, FAILS = "holds", "holds in part", "does not hold"
UNDECIDED = "undecided"
STANDINGS = (FAILS, IN_PART, CORRECTED, UNDECIDED, HOLDS)  # in the order shown


def standing_of(verdicts: Iterable[str | None]) -> str:
    found = set(verdicts)
    if NOT_REPRODUCED in found and found & {REPRODUCED, CORRECTED}:
        return IN_PART
    if INCONCLUSIVE in found:
        return UNDECIDED
    if NOT_REPRODUCED in found:
        return FAILS
    return CORRECTED if CORRECTED in found else HOLDS


@dataclass(frozen=True)
class Finding:
    """One theorem, or one thing that a paper says of an experiment."""

    paper: str
    entries: Sequence[Entry]
    full_size: str  # its standing in the record of the paper preset, if it is there
    finding: str
    says: str
    where: str = ""  # where it holds and where it does not, unless it simply holds

    @property
    def standing(self) -> str:
        """Its standing in this run."""
        return standing_of(entry.claim.verdict for entry in self.entries)

    @property
    def text_says(self) -> str:
        """The standing that the chapters' text describes."""
        return standing_of(entry.claim.text_says for entry in self.entries)

    @property
    def gist(self) -> str:
        """What it says, and how far that holds, in Markdown."""
        if self.standing == UNDECIDED != self.text_says:
            return f"*{self.says}* This build is too short to tell. {self.where}"
        return f"*{self.says}* {self.where}" if self.where else self.says


def listed() -> dict[str, dict[str, str]]:
    """The rows of every paper's list, by their findings."""
    return {
        row["finding"]: row
        for path in sorted(resources.BOOK.glob("findings/*.yml"))
        for row in yaml.safe_load(path.read_text("utf-8"))
    }


def findings_of(entries: Sequence[Entry]) -> list[Finding]:
    """The findings that these claims test, in the order of the lists."""
    rows, recorded, findings = listed(), at_full_size().values(), []
    for name in dict.fromkeys([*rows, *(entry.claim.finding for entry in entries)]):
        if name and (group := [e for e in entries if e.claim.finding == name]):
            verdicts = [claim.verdict for claim in recorded if claim.finding == name]
            full_size, first = standing_of(verdicts) if verdicts else "", group[0].claim
            row = rows.get(name, {"finding": name, "says": first.statement})
            findings.append(Finding(str(first.paper), group, full_size, **row))
    return findings


def drift(entries: Sequence[Entry]) -> list[str]:
    """Where the lists disagree with the claims of a whole build."""
    rows, tested = listed(), {found.finding: found for found in findings_of(entries)}
    faults = [f"{name} has a row, but no claim." for name in rows if name not in tested]
    for name, found in tested.items():
        if name not in rows and (resources.BOOK / "findings").exists():
            faults.append(f"{name} has a claim, but no row.")
        elif name in rows and bool(found.where) == (found.text_says == HOLDS):
            needs = "needs no" if found.where else "needs a"
            faults.append(f"{name} {needs} `where`; its standing is {found.text_says}.")
    return faults
