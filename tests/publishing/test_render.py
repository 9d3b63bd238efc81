"""Sharing the pages among processes changes neither the site nor what fails it."""

import pytest

from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.render import render

pytestmark = pytest.mark.book

# Sphinx reads in one process unless there are more than five pages.
PAGES = [f"page{number}" for number in range(8)]


def stage(folder, last_words=""):
    folder.mkdir()
    chapters = ", ".join(f"{{file: {page}}}" for page in PAGES[1:])
    files = {
        "_toc.yml": f"format: jb-book\nroot: {PAGES[0]}\nchapters: [{chapters}]",
        "references.bib": "",
        **{f"{page}.md": f"# {page}\n\nSee $x$ in [](page3.md).\n\n" for page in PAGES},
    }
    files[f"{PAGES[-1]}.md"] += last_words
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def test_the_site_does_not_depend_on_the_jobs(tmp_path):
    one, two = (render(stage(tmp_path / str(jobs)), jobs) for jobs in (1, 2))
    for name in ["searchindex.js", *(f"{page}.html" for page in PAGES)]:
        assert (one / name).read_bytes() == (two / name).read_bytes()


def test_a_warning_in_another_process_fails_the_build(tmp_path):
    with pytest.raises(BuildError, match=r"page7\.md.*nonsense"):
        render(stage(tmp_path / "stage", "```{nonsense}\n```\n"), jobs=2)
