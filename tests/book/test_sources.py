"""What can be checked without running a notebook."""

import ast
import re
from collections import Counter

import papermill
import pytest
import yaml

import aftersearch as af
from aftersearch.publishing.chapters import PRESETS, all_chapters, tags
from aftersearch.publishing.links import LINK
from aftersearch.runtime import resources

CHAPTERS = all_chapters()
each_chapter = pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda c: c.name)

# A part of the package may import only those in earlier groups.
LAYERS = [
    {"runtime", "fits"},
    {"risk", "selectors"},
    {"estimators", "simulation", "tables"},
    {"studies", "publishing"},
    {"plots", "homework"},
    {"analysis"},
    {"chapter", "cli"},
    {"__main__", "__init__"},
]
ONLY = {"risk": {"fits"}, "publishing": {"runtime"}}


@each_chapter
def test_notebooks_are_plain_and_have_no_outputs(chapter):
    for cell in chapter.read().cells:
        assert not cell.get("outputs")
        if cell.cell_type == "markdown":
            assert not re.search(r"```\{|:::|\{(ref|cite|doc|eq)\}`|!\[", cell.source)
        else:  # a handout could not mend a link that is made while it runs
            assert not LINK.search(cell.source)


@each_chapter
def test_parameters_are_explained_and_papermill_sees_them_all(chapter):
    assert all(parameter.help for parameter in chapter.parameters.values())
    assert set(papermill.inspect_notebook(str(chapter.path))) == set(chapter.parameters)


@each_chapter
def test_presets_are_valid(chapter):
    for values in [*map(chapter.preset, PRESETS), chapter.classroom_settings()]:
        assert set(chapter.changes(values)) <= set(values)


def test_presets_and_contents_name_real_chapters():
    names = {chapter.name for chapter in CHAPTERS}
    for path in resources.NOTEBOOKS.glob("presets/*.yml"):
        assert set(yaml.safe_load(path.read_text("utf-8"))) <= names
    listed = set(
        re.findall(
            r"(?:file|root): (\S+)", (resources.BOOK / "_toc.yml").read_text("utf-8")
        )
    )
    assert listed == names | {page.stem for page in resources.BOOK.glob("*.md")}


@pytest.mark.parametrize(
    "chapter",
    [c for c in CHAPTERS if c.name[:2] not in ("11", "12")],
    ids=lambda c: c.name,
)
def test_three_exercises_with_solutions_that_run(chapter):
    def letter(cell):
        if "solution" in tags(cell):
            return "c" if cell.cell_type == "code" else "s"
        return "E" if "exercise" in tags(cell) else "."

    pattern = "".join(map(letter, chapter.read().cells))
    assert len(re.findall("Es*c", pattern)) == pattern.count("E") >= 3


def test_links_between_pages_have_targets():
    texts = [page.read_text("utf-8") for page in resources.BOOK.rglob("*.md")]
    texts += [cell.source for chapter in CHAPTERS for cell in chapter.read().cells]
    for link in LINK.finditer("\n".join(texts)):
        folder = resources.BOOK if link["ending"] == ".md" else resources.NOTEBOOKS
        assert (folder / f"{link['page']}{link['ending']}").exists(), link[0]


def test_the_api_reference_lists_every_public_name():
    reference = (resources.BOOK / "api.md").read_text("utf-8")
    listed = set(re.findall(r"auto\w+:: (?:aftersearch\.)?(\w+)", reference))
    assert set(af.__all__) <= listed


def test_imports_run_one_way():
    level = {part: i for i, layer in enumerate(LAYERS) for part in layer}
    for path in resources.PACKAGE.rglob("*.py"):
        part = path.relative_to(resources.PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(
                "aftersearch."
            ):
                other = node.module.split(".")[1]
                allowed = level[other] < level[part] and other in ONLY.get(part, level)
                assert other == part or allowed, f"{path} imports {other}"


def test_the_package_stays_under_its_limit():
    paths = [p for p in resources.PACKAGE.rglob("*") if p.suffix in (".py", ".pyi")]
    assert sum(path.read_bytes().count(b"\n") for path in paths) <= 20_000


def test_no_two_classes_share_a_name():
    names = Counter(
        node.name
        for path in resources.PACKAGE.rglob("*.py")
        for node in ast.parse(path.read_text("utf-8")).body
        if isinstance(node, ast.ClassDef)
    )
    # Released notebooks import a Setting from each of two papers' studies.
    assert [name for name, count in names.items() if count > 1] == ["Setting"]
