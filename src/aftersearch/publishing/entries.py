"""Gathers the claims of executed notebooks, and writes and reads ``claims.json``."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

from nbformat import NotebookNode

from aftersearch.publishing.chapters import CHECKS, tags
from aftersearch.runtime import resources
from aftersearch.runtime.outputs import MIME, Claim


@dataclass(frozen=True)
class Entry:
    """A claim and its place in the book."""

    chapter: str
    number: int
    claim: Claim
    on_checks: bool = False  # whether it comes after the lesson

    @property
    def anchor(self) -> str:
        """Its id on the chapter's page."""
        return f"claim-{self.number}"

    @property
    def link(self) -> str:
        """Its address, relative to the site."""
        page = f"{self.chapter}-{CHECKS}" if self.on_checks else self.chapter
        return f"{page}.html#{self.anchor}"


def records(cells: Iterable[NotebookNode], kind: str = "") -> Iterator[NotebookNode]:
    """The data of all that cells hand to their page, or of one kind of it."""
    for cell in cells:
        for data in (output.get("data", {}) for output in cell.get("outputs", [])):
            if MIME in data and kind in ("", data[MIME]["kind"]):
                yield data


def gather(chapter: str, notebook: NotebookNode) -> list[Entry]:
    """A notebook's claims, in order. One without an id is named by its place."""
    entries: list[Entry] = []
    on_checks = False
    for cell in notebook.cells:
        on_checks |= CHECKS in tags(cell)
        for data in records([cell], "claim"):
            claim, number = _claim(data[MIME]), len(entries) + 1
            if not claim.id:
                name = f"{chapter}-{number}"
                claim = replace(claim, id=name, finding=claim.paper and name)
            entries.append(Entry(chapter, number, claim, on_checks))
    return entries


def to_json(entries: Iterable[Entry]) -> str:
    objects = [
        {"chapter": entry.chapter, **asdict(entry.claim), "link": entry.link}
        for entry in entries
    ]
    return json.dumps(objects, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def at_full_size() -> dict[str, Claim]:
    """The recorded claims of the paper preset, by id."""
    path = resources.DATA / "record" / "claims.json"
    rows = json.loads(path.read_text("utf-8")) if path.exists() else []
    return {row["id"]: _claim(row) for row in rows}


def _claim(row: Mapping[str, Any]) -> Claim:
    return Claim(**{f.name: row[f.name] for f in fields(Claim) if f.name in row})
