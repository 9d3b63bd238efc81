"""Maps of where the findings hold, drawn from the sweeps in ``data/record``."""

import csv

from aftersearch.publishing.findings import listed, standing_of
from aftersearch.publishing.markup import macros
from aftersearch.runtime import resources
from aftersearch.runtime.outputs import CORRECTED, REPRODUCED, literal, markdown_table


def of_record(name: str, *chosen: str) -> str:
    """A grid of standings for each finding of a sweep over two parameters."""
    header, *rows = _read(name)
    verdicts: dict[str, dict[tuple[str, str], list[str]]] = {}
    for down, across, claim, verdict, *_ in rows:
        cells = verdicts.setdefault(claim.partition(".")[0], {})
        cells.setdefault((down, across), []).append(verdict)
    downs, acrosses = (list(dict.fromkeys(row[i] for row in rows)) for i in (0, 1))
    findings, grids = listed(), []
    for finding in chosen or [name for name in findings if name in verdicts]:
        tiles = {cell: _tile(found) for cell, found in verdicts[finding].items()}
        grids.append((findings[finding]["says"], tiles))
    return macros("maps").grids(grids, header, downs, acrosses)


def record_table(name: str) -> str:
    """A small table of the record, in Markdown."""
    header, *rows = ([literal(cell) for cell in row] for row in _read(name))
    return markdown_table(header, rows)


def _tile(verdicts: list[str]) -> str:
    passed = verdicts.count(REPRODUCED) + verdicts.count(CORRECTED)
    return macros("maps").tile(standing_of(verdicts), passed, len(verdicts))


def _read(name: str) -> list[list[str]]:
    path = resources.DATA / "record" / f"{name}.csv"
    return list(csv.reader(path.read_text("utf-8").splitlines()))
