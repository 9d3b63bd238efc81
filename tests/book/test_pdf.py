"""The course pack, as the quick preset prints it."""

import json
import re

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from aftersearch.cli import main
from aftersearch.publishing.chapters import all_chapters, tags
from aftersearch.publishing.course_pack import VARIABLE, document, find_browser

pytestmark = pytest.mark.book

NEIGHBOURS = ("glossary", "notation", "further-reading")


@pytest.fixture(scope="module")
def pack(built, missing):
    if find_browser() is None:
        missing("Chromium is not installed")
    return PdfReader(built / "after-the-search.pdf")


@pytest.fixture(scope="module")
def pages(pack):
    return [" ".join(page.extract_text().split()) for page in pack.pages]


def test_the_contents_give_each_chapters_true_page(pack, pages):
    contents = "".join(pages[1:6]).replace(" ", "")
    for chapter in all_chapters():
        place = pack.named_destinations[f"/{chapter.name}"]
        page = pack.get_destination_page_number(place)
        assert pages[page].startswith(f"{int(chapter.name[:2])}. ")
        ending = re.findall(r"[a-eg-z?]+", chapter.title)[-1]  # an f may be a ligature
        assert f"{ending}{page + 1}" in contents
    assert len(pack.outline) > len(all_chapters())


def test_the_lessons_come_before_all_their_checks(pack, built):
    def page(name):
        return pack.get_destination_page_number(pack.named_destinations[f"/{name}"])

    checks = [page(path.stem) for path in built.glob("html/*-checks.html")]
    assert max(page(chapter.name) for chapter in all_chapters()) < min(checks)
    assert page("estimates") + 1 in map(page, NEIGHBOURS)  # it fills one page


def test_maths_is_typeset_proofs_are_open_and_solutions_come_last(pages):
    text = " ".join(pages)
    assert not re.findall(r".{0,30}(?:\\\(|\\\[|Show the plotting).{0,30}", text)
    assert "∎" in text or "■" in text or "Proof" in text
    last = max(i for i, page in enumerate(pages) if page.startswith("Solutions to"))
    targets = [int(page) for page in re.findall(r"Solution on page (\d+)", text)]
    cells = [cell for chapter in all_chapters() for cell in chapter.read().cells]
    assert len(targets) == sum(
        bool({"exercise", "question"} & {*tags(c)}) for c in cells
    )
    assert min(targets) == last + 1


def test_a_missing_browser_is_named_before_any_work(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(VARIABLE, str(tmp_path / "nothing"))
    assert main(["build", "--pdf", "--out", str(tmp_path / "out")]) == 2
    assert "--pdf needs Chromium" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_the_scorecard_prints_every_claim_in_full(built):
    contents = {"root": "scorecard", "parts": []}
    page = BeautifulSoup(document(built / "html", contents, ""), "html.parser")
    recorded = json.loads((built / "claims.json").read_text("utf-8"))
    assert len([card for card in page.select(".claim") if card.text]) == len(recorded)
