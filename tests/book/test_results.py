"""The executed notebooks and their claims."""

import json
import re
from dataclasses import replace

import nbformat
import pytest

from aftersearch.publishing import findings
from aftersearch.publishing.chapters import all_chapters, find_chapter
from aftersearch.publishing.entries import at_full_size
from aftersearch.publishing.execute import execute
from aftersearch.runtime.options import RunOptions
from aftersearch.runtime.outputs import VERDICTS
from aftersearch.simulation.claims import MOST_CLAIMS

pytestmark = pytest.mark.book

FIGURES = {"tian": 5, "raicc": 8, "mikkelsen": 8, "dossal": 3}
FIELDS = {
    "chapter",
    "paper",
    "result",
    "statement",
    "measured",
    "expected",
    "se",
    "verdict",
    "id",
    "finding",
}


@pytest.fixture
def claims(built):
    return json.loads((built / "claims.json").read_text("utf-8"))


def test_every_cell_ran_without_a_warning(built):
    executed = sorted(built.glob(".aftersearch/quick/*/*/executed.ipynb"))
    assert len(executed) == len(all_chapters())
    for path in executed:
        for cell in nbformat.read(path, 4).cells:
            assert cell.cell_type != "code" or cell.execution_count
            for output in cell.get("outputs", []):
                assert output.get("name") != "stderr", f"{path}: {output.text}"


def test_claims_keep_their_format(claims):
    assert len(claims) <= MOST_CLAIMS
    for claim in claims:
        assert set(claim) >= FIELDS
        assert claim["verdict"] in VERDICTS and claim["paper"] in [*FIGURES, None]
        if claim["text_says"] in ("corrected", "not reproduced"):
            assert claim["note"], claim["statement"]


def test_the_text_agrees_with_the_record_at_full_size(claims):
    recorded = at_full_size()
    assert 0 < len(recorded) <= MOST_CLAIMS
    assert {claim.finding for claim in recorded.values()} <= {*findings.listed(), None}
    for claim in (claim for claim in claims if claim["id"] in recorded):
        today = replace(recorded[claim["id"]], text_says=claim["text_says"])
        assert not today.contradicts_text, claim["id"]


def test_every_claim_has_its_own_id_and_every_papers_claim_a_listed_finding(claims):
    assert len({claim["id"] for claim in claims}) == len(claims)
    for claim in claims:
        assert claim["id"].startswith(claim["paper"] or f"ch{claim['chapter'][:2]}")
        assert claim["finding"] in (findings.listed() if claim["paper"] else [None])


def test_the_front_page_names_each_finding_that_does_not_simply_hold(built, claims):
    page = (built / "html/index.html").read_text("utf-8")
    for claim in claims:
        if claim["paper"] and claim["text_says"] == claim["verdict"] != "reproduced":
            assert f"scorecard.html#{claim['finding']}" in page


def test_claims_can_fail_and_read_alone(claims):
    equalities = [claim for claim in claims if claim["relation"] == "equal"]
    wide = [c for c in equalities if c["share"] is None or c["share"] > 0.2 + 1e-9]
    assert len(wide) <= 4 and all(claim["wide"] for claim in wide), wide
    for claim in claims:
        assert claim["measures"] and claim["text_says"], claim["statement"]
        assert not re.match(
            r"(It|Its|They|So|And|But|This|These)\b", claim["statement"]
        )


def test_every_figure_of_the_papers_has_a_claim(claims):
    wanted = {(k, f"Figure {i + 1}") for k, n in FIGURES.items() for i in range(n)}
    assert wanted <= {(claim["paper"], claim["result"]) for claim in claims}


def test_downloads_are_made_for_jupyterlab(built):
    for chapter in all_chapters():
        notebook = nbformat.read(built / "html/_sources" / chapter.path.name, 4)
        text = "\n".join(c.source for c in notebook.cells if c.cell_type == "markdown")
        assert len(notebook.cells) == len(chapter.read().cells)
        assert ".ipynb)" not in text and ".md)" not in text and "<div" not in text


@pytest.mark.parametrize(
    ("name", "given"), [("03", {"slopes": "1,0,0,0"}), ("09", {"sizes": "20,50"})]
)
def test_a_readers_plausible_values_run_to_the_end(name, given, tmp_path):
    chapter = find_chapter(name)
    values = chapter.changes(chapter.preset("quick") | given)
    done = execute(chapter, values, tmp_path / "done.ipynb", RunOptions(jobs=1))
    assert all(cell.execution_count for cell in done.cells if cell.cell_type == "code")
