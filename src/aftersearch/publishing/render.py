"""Renders a staged folder: the site with Jupyter Book, and the decks with Sphinx."""

import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import yaml

from aftersearch import __version__
from aftersearch.publishing.chapters import all_chapters
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.kernel import RARE_COLLECTIONS, clean_environment
from aftersearch.publishing.repository import buttons
from aftersearch.runtime import resources
from aftersearch.runtime.fingerprint import digest, digest_files

# Sphinx keeps most of what it makes, so looking for garbage only slows it.
NO_COLLECTIONS = f"{RARE_COLLECTIONS}; gc.disable()"
JUPYTER_BOOK = f"{NO_COLLECTIONS}; from jupyter_book.cli.main import main; main()"
RENDERERS = ("jupyter-book", "sphinx", "sphinx-book-theme", "myst-nb")
STRICT = ("-W", "--keep-going", "-q")  # any warning is an error, and all are shown
COMPLAINT = re.compile(r"WARNING|ERROR|CRITICAL|[Ee]rror:|Exception")
FIGURE = re.compile(r"\]\(\.\./(figures/[^)]+)\)")
LEFT_OUT = "\n\nThis deck needs chapters that were left out of the build.\n"


def pages_digest() -> str:
    """The digest of all that the site depends on, beside the executed notebooks."""
    files = [*resources.BOOK.rglob("*"), *resources.NOTEBOOKS.glob("presets/*")]
    sources = digest_files(resources.ROOT, [resources.CONFIG, *files])
    return digest([sources, *map(metadata.version, RENDERERS)])


def render(stage: Path, repository: str = "") -> Path:
    """Return the folder of the site."""
    settings = yaml.safe_load(resources.CONFIG.read_text("utf-8")) | buttons(repository)
    settings.setdefault("html", {})["extra_footer"] = f"Version {__version__}"
    (stage / "_config.yml").write_text(yaml.safe_dump(settings), "utf-8")
    (stage / "_build").mkdir()
    _python("site", stage, "-c", JUPYTER_BOOK, "build", ".", *STRICT)
    return stage / "_build" / "html"


def render_slides(stage: Path, site: Path) -> None:
    """Write ``site/slides``, with the settings of ``book/slides/conf.py``.

    In a build of some chapters, a deck that lacks a figure keeps only its title.
    """
    whole = all((stage / chapter.path.name).exists() for chapter in all_chapters())
    for deck in [] if whole else stage.glob("slides/*.md"):
        text = deck.read_text("utf-8")
        if not all((stage / name).exists() for name in FIGURE.findall(text)):
            deck.write_text(text.splitlines()[0] + LEFT_OUT, "utf-8")
    folders = "-d", "slides/_build", "slides", str(site.resolve() / "slides")
    _python("slides", stage, "-m", "sphinx", "-b", "revealjs", *STRICT, *folders)


def files_of(site: Path) -> dict[str, Path]:
    """A site's files, by their names in the output folder."""
    files = filter(Path.is_file, site.rglob("*"))
    return {f"html/{path.relative_to(site).as_posix()}": path for path in files}


def _python(product: str, stage: Path, *arguments: str) -> None:
    done = subprocess.run(
        [sys.executable, "-P", *arguments],
        cwd=stage,
        env=clean_environment(stage / "_build") | {"NO_COLOR": "1"},
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )
    if done.returncode:
        lines = (done.stdout + done.stderr).splitlines()
        complaints = [line for line in lines if COMPLAINT.search(line)] or lines
        lead = f"The {product} did not render."
        raise BuildError("\n".join([lead, *complaints[-30:]]))
