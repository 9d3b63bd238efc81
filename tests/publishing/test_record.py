"""The scorecard, the coverage tables, and how a page shows its verdicts."""

import re
from dataclasses import asdict

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from aftersearch.publishing import coverage, findings, maps, scorecard
from aftersearch.publishing.chapters import find_chapter
from aftersearch.publishing.entries import Entry, gather, to_json
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.links import places, relink
from aftersearch.publishing.pages import to_pages
from aftersearch.publishing.rerun import marked
from aftersearch.publishing.stage import _stage_figures, stage_chapter
from aftersearch.runtime import resources
from aftersearch.runtime.outputs import MIME, Claim

YES, MENDED, NO, OPEN = "reproduced", "corrected", "not reproduced", "inconclusive"


def claim(result, verdict=YES, paper="tian", finding=None, **more):
    named = {"id": f"{finding}.{result}", "finding": paper and (finding or result)}
    return Claim(paper, result, "So it is.", 1, 2, 0, verdict, "less", **named, **more)


def entries(*claims):
    return [Entry("02_x", i, c) for i, c in enumerate(claims, start=1)]


def cell(*claims):
    data = [{MIME: {"kind": "claim", **asdict(c)}} for c in claims]
    outputs = [new_output("display_data", d) for d in data]
    return new_code_cell("judge()", outputs=outputs)


def text_of(notebook):
    return "\n".join(cell.source for cell in notebook.cells)


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A list of two findings."""
    (tmp_path / "findings").mkdir()
    rows = (
        "[{finding: a, says: A is so., where: Not at 9.}, {finding: b, says: B too.}]"
    )
    (tmp_path / "findings/tian.yml").write_text(rows, "utf-8")
    for folder in ("BOOK", "DATA"):
        monkeypatch.setattr(resources, folder, tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    ("verdicts", "standing"),
    [
        ([YES, YES], "holds"),
        ([YES, MENDED], "corrected"),
        ([YES, NO], "holds in part"),
        ([MENDED, NO], "holds in part"),
        ([YES, NO, OPEN], "holds in part"),
        ([NO, NO], "does not hold"),
        ([YES, OPEN], "undecided"),
        ([NO, OPEN], "undecided"),
        ([MENDED, OPEN], "undecided"),
    ],
)
def test_a_standing_follows_from_the_verdicts(verdicts, standing):
    assert findings.standing_of(verdicts) == standing


def test_findings_are_counted_and_our_own_claims_stay_out(book):
    found = entries(
        claim("1", finding="b"),
        claim("2", finding="b"),
        claim("3", finding="a"),
        claim("4", NO, finding="a", text_says=NO),
        claim("5", paper=None),
    )
    assert scorecard.totals(found) == (
        "From the papers, 2 findings: 1 holds in part, 1 holds. "
        "Of the book's own, 1 claim: 1 reproduced"
    )
    sections = scorecard.sections(found)
    assert "| Holds in part | 1 | 1 |" in sections["summary"]
    assert "| **Findings** | **2** | **2** |" in sections["summary"]
    for text in (sections["qualified"], sections["exceptions"]):
        assert "*A is so.* Not at 9." in text and "B too." not in text
    assert findings.drift(found) == []


def test_the_standings_at_full_size_are_beside_those_of_the_build(book):
    built = entries(claim("1", OPEN, finding="a"), claim("2", finding="b"))
    recorded = entries(
        claim("1", finding="a"), claim("2", finding="b"), claim("3", NO, finding="b")
    )
    assert "At full size" not in "".join(scorecard.sections(built).values())
    (book / "record").mkdir()
    (book / "record/claims.json").write_text(to_json(recorded), "utf-8")
    pairs = [(f.standing, f.full_size) for f in findings.findings_of(built)]
    assert pairs == [("undecided", "holds"), ("holds", "holds in part")]
    sections = scorecard.sections(built)
    for row in ("Holds | 1 (1)", "Holds in part | 0 (1)", "Undecided | 1 (0)"):
        assert f"| {row} |" in sections["summary"].replace("&nbsp;", " ")
    # What fails only at full size is on the front page too.
    line = next(x for x in sections["qualified"].splitlines() if "B too." in x)
    assert re.search("At full size: .*holds in part", line)
    assert "B too." in sections["exceptions"] and "B too." not in sections["listing"]


def test_two_pictures_cannot_share_a_name(tmp_path):
    record = {"kind": "figure", "name": "twin", "caption": "", "alt": ""}
    data = [{MIME: record, "image/png": png} for png in ("AAAA", "BBBB")]
    outputs = [new_output("display_data", d) for d in data]
    notebook = new_notebook(cells=[new_code_cell("", outputs=outputs)])
    with pytest.raises(BuildError, match="02_x reuses the figure name 'twin'"):
        stage_chapter(tmp_path, "02_x", notebook)


def test_two_chapters_cannot_share_a_figures_name_even_for_one_picture(tmp_path):
    record = {"kind": "figure", "name": "twin", "caption": "", "alt": ""}
    shown = new_output("display_data", {MIME: record, "image/png": "AAAA"})
    notebook = new_notebook(cells=[new_code_cell("", outputs=[shown])])
    with pytest.raises(BuildError, match="03_y reuses the figure name 'twin'"):
        _stage_figures(tmp_path, {"02_x": notebook, "03_y": notebook})


def test_the_list_of_findings_cannot_drift(book):
    assert findings.drift(entries(claim("1", finding="a"), claim("c"))) == [
        "b has a row, but no claim.",
        "a needs no `where`; its standing is holds.",
        "c has a claim, but no row.",
    ]
    failing = entries(claim("1", NO, finding="b", text_says=NO))
    assert "b needs a `where`; its standing is does not hold." in findings.drift(
        failing
    )


def test_a_map_shows_each_cells_standing_and_its_gaps(book):
    (book / "record").mkdir()
    rows = ["rho,s,id,verdict", f"0,1,a.x,{YES}", f"0,1,a.y,{NO}", f"0.5,2,a.x,{YES}"]
    (book / "record/s.csv").write_text("\n".join(rows), "utf-8")
    titles = re.findall('title="(.*?)"', maps.of_record("s"))
    assert titles == ["holds in part", "not attempted", "not attempted", "holds"]


def test_a_run_of_reproduced_claims_is_one_line_and_other_verdicts_stay_open():
    cells = [cell(claim("A"), claim("B", MENDED)), cell(claim("C"))]
    cells += [new_markdown_cell("Prose."), cell(claim("D"))]
    [page] = to_pages("02_x", new_notebook(cells=cells)).values()
    before, first, second = text_of(page).split('<details class="claims">')
    assert "**B.**" in before and "2 claims: A, C</summary>" in first
    assert first.endswith("</details>\nProse.\n") and "1 claim: D" in second


def two_pages():
    cells = [
        new_markdown_cell("# Lesson\n\nText.\n\n## Sound\n\nIt holds."),
        cell(claim("A")),
        new_markdown_cell("# Checks\n\n## Fragile", metadata={"tags": ["checks"]}),
        cell(claim("B", NO), claim("C", OPEN)),
    ]
    return new_notebook(cells=cells)


def test_the_checks_have_their_own_page_and_links_follow_them():
    assert list(to_pages("02_x", two_pages())) == ["02_x", "02_x-checks"]
    links = [entry.link for entry in gather("02_x", two_pages())]
    assert links[:2] == ["02_x.html#claim-1", "02_x-checks.html#claim-2"]
    assert places("## Stein's $x$ rule: why?") == ["#steins--rule-why"]
    text = relink("[a](x.ipynb#b) [a](x.ipynb#c)", {"x"}, {("x", "#b"): "x-checks"})
    assert text == "[a](x-checks.ipynb#b) [a](x.ipynb#c)"


def test_a_rerun_opens_with_its_changes_and_marks_the_sections_that_differ():
    chapter, notebook = find_chapter("02"), two_pages()
    found = gather("02_x", notebook)
    assert marked(notebook, chapter, {}, found) is notebook
    values = {"alpha": 0.1, "design_file": "<b>*x*.csv"}
    pages = to_pages("02_x", marked(notebook, chapter, values, found))
    for text in map(text_of, pages.values()):
        notice = text.split("\n## ")[0]
        assert r"| `alpha` | 0\.1 | 0\.25 |" in notice and r"\<b\>\*x\*" in notice
        assert "02_x-checks.html#claim-2" in notice and "#claim-3" in notice
    lesson, checks = map(text_of, pages.values())
    assert "this section differs" in checks.split("## Fragile")[1]
    assert "this section differs" not in lesson


@pytest.fixture
def listed(monkeypatch):
    rows = [
        coverage.Result("Theorem 1", "It holds.", derived="02_x.ipynb"),
        coverage.Result("Lemma 2", "It helps."),
        coverage.Result("Remark 3", "An aside.", why_not="It claims nothing."),
    ]
    monkeypatch.setattr(coverage, "results", lambda paper: rows)


def test_coverage_is_read_from_the_claims(listed):
    found = entries(
        claim("Theorem 1", finding="a", covers=["Lemma 2"]), claim("Other", paper=None)
    )
    assert coverage.drift("tian", found, whole=True) == []
    assert coverage.table("tian", found).splitlines()[3:] == [
        '| Lemma 2 | It helps. |  | <a href="scorecard.html#a">1 holds</a> |',
        "| Remark 3 | An aside. |  | It claims nothing. |",
    ]


def test_coverage_cannot_drift(listed):
    found = entries(claim("Theorem 1"), claim("Remark 3"), claim("Figure 9"))
    assert coverage.drift("tian", found, whole=True) == [
        "Figure 9 has a claim, but no row.",
        "Lemma 2 has no claim, and no reason why not.",
        "Remark 3 has a claim, and a reason for having none.",
    ]
