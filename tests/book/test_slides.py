"""The decks' sources, and what a missing figure does. test_browser looks at them."""

import re
import shutil

import pytest

from aftersearch.publishing.chapters import all_chapters
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.render import render_slides
from aftersearch.runtime import resources

DECKS = sorted(resources.BOOK.glob("slides/week*.md"))


@pytest.fixture
def stage(tmp_path):
    """Two decks, of which the second names a figure that no chapter drew."""
    slides, figures = tmp_path / "slides", tmp_path / "figures"
    shutil.copytree(
        resources.BOOK / "slides", slides, ignore=shutil.ignore_patterns("week*")
    )
    figures.mkdir()
    shutil.copyfile(resources.BOOK / "_static" / "optimism.png", figures / "here.png")
    for name in ("here", "absent"):
        text = f"# Deck\n\n## Slide\n\n![A figure](../figures/{name}.png)\n"
        (slides / f"{name}.md").write_text(text, "utf-8")
    return tmp_path


@pytest.mark.slow
def test_a_partial_build_keeps_only_the_title_of_a_deck_that_lacks_a_figure(stage):
    render_slides(stage, stage / "site")
    here, absent = (
        (stage / "site" / "slides" / f"{name}.html").read_text("utf-8")
        for name in ("here", "absent")
    )
    assert "_images/here.png" in here and "left out" not in here
    assert "<img" not in absent and "left out" in absent


@pytest.mark.slow
def test_a_whole_build_names_a_wrong_figure(stage):
    for chapter in all_chapters():
        (stage / chapter.path.name).touch()
    with pytest.raises(BuildError, match=r"absent\.png"):
        render_slides(stage, stage / "site")


def test_the_page_on_teaching_links_to_each_weeks_deck():
    page = (resources.BOOK / "teaching.md").read_text("utf-8")
    linked = set(re.findall(r'href="slides/(\w+)\.html"', page))
    assert linked == {deck.stem for deck in DECKS} == {f"week{w}" for w in range(1, 5)}
