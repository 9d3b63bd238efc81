"""Counts and groups the findings, for ``templates/scorecard.jinja``."""

from collections.abc import Sequence

from aftersearch.publishing.entries import Entry, at_full_size
from aftersearch.publishing.findings import HOLDS, STANDINGS, Finding, findings_of
from aftersearch.publishing.markup import macros, tally, text_table
from aftersearch.runtime.outputs import REPRODUCED, VERDICTS, markdown_table
from aftersearch.runtime.words import WORDS

PAPERS = {
    "tian": "X. Tian",
    "raicc": "S. Tian, Hurvich and Simonoff",
    "mikkelsen": "Mikkelsen and Hansen",
    "dossal": "Dossal et al.",
}


def sections(entries: Sequence[Entry]) -> dict[str, str]:
    """The text for each ``<!-- scorecard: NAME -->`` of a page, by its name."""
    findings, full, show = findings_of(entries), at_full_size(), macros("scorecard")
    holding = [f for f in findings if {f.standing, f.full_size} <= {HOLDS, ""}]
    ranked = sorted(findings, key=lambda found: STANDINGS.index(found.standing))
    exceptions = _by_paper([found for found in ranked if found not in holding])
    ours = [entry for entry in entries if not entry.claim.paper]
    own = {v: [e for e in ours if e.claim.verdict == v] for v in reversed(VERDICTS)}
    words = [[name, word.also, word.meaning] for name, word in WORDS.items()]
    return {
        "totals": totals(entries),
        "summary": _summary(findings),
        "qualified": show.qualified(exceptions),
        "exceptions": show.exceptions(exceptions, full),
        "listing": show.listing(_by_paper(holding), full),
        "own": show.own(own, full),
        "words": text_table(["Word", "Or", "Means"], words),
    }


def totals(entries: Sequence[Entry]) -> str:
    """The papers' findings and the book's own claims, counted in a sentence."""
    parts = []
    if standings := [found.standing for found in findings_of(entries)]:
        parts.append(f"From the papers, {tally(standings, 'finding', STANDINGS)}")
    if verdicts := [entry.claim.verdict for entry in entries if not entry.claim.paper]:
        parts.append(f"Of the book's own, {tally(verdicts, 'claim')}")
    return ". ".join(parts) or "No claims"


def erratum(result: str, entries: Sequence[Entry]) -> str:
    """The claims against a paper's result, such as "tian Equation 4.6"."""
    slips = [e for e in entries if e.claim.text_says != REPRODUCED]
    chosen = [e for e in slips if f"{e.claim.paper} {e.claim.result}" == result]
    return macros("claims").cards(chosen)


def _summary(findings: Sequence[Finding]) -> str:
    """Each paper's count of each standing, and in brackets that at full size."""

    def cell(group: Sequence[Finding], standing: str) -> str:
        here = sum(found.standing == standing for found in group)
        full = sum(found.full_size == standing for found in group)
        return f"{here}&nbsp;({full})" if any(f.full_size for f in group) else f"{here}"

    groups = {**_by_paper(findings), "All": findings}
    rows = [[s.capitalize(), *(cell(g, s) for g in groups.values())] for s in STANDINGS]
    rows.append(["**Findings**", *(f"**{len(group)}**" for group in groups.values())])
    return markdown_table(["Standing", *groups], rows)


def _by_paper(findings: Sequence[Finding]) -> dict[str, Sequence[Finding]]:
    papers = dict.fromkeys([*PAPERS, *(found.paper for found in findings)])
    groups = {key: [f for f in findings if f.paper == key] for key in papers}
    return {PAPERS.get(key, key): group for key, group in groups.items() if group}
