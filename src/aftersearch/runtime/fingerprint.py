"""Digests of everything that a result depends on."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from aftersearch.runtime import resources

NUMERICAL = ("numpy", "scipy", "scikit-learn", "pandas", "numba", "llvmlite")
SOURCES = (".py", ".pyi", ".R", ".css", ".js", ".html", ".mplstyle", ".jinja")
DRAWING = ("matplotlib", "seaborn", "plotly")


def environment() -> str:
    """The digest of the package, the data and the libraries that compute or draw."""
    package = resources.PACKAGE
    sources = [path for path in package.rglob("*") if path.suffix in SOURCES]
    versions = [platform.python_version(), *map(metadata.version, NUMERICAL + DRAWING)]
    data = digest_files(resources.DATA, resources.DATA.rglob("*"))
    return digest([digest_files(package, sources), data, versions])


def fingerprint(notebook: Path, values: Mapping[str, Any], environment: str) -> str:
    """The digest of one run of a notebook, with any file that a parameter names."""
    named = [Path(v) for v in values.values() if isinstance(v, str) and _is_file(v)]
    files = [digest_files(path.parent, [path]) for path in [notebook, *named]]
    return digest([files, dict(values), environment])


def digest_files(root: Path, paths: Iterable[Path]) -> str:
    """The digest of files' contents and of their names below ``root``."""
    contents = {}
    for path in filter(Path.is_file, paths):
        with path.open("rb") as file:
            name = path.relative_to(root).as_posix()
            contents[name] = hashlib.file_digest(file, "sha256").hexdigest()
    return digest(contents)


def digest(value: Any) -> str:
    """The digest of anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:20]


def _is_file(text: str) -> bool:
    try:
        return Path(text).is_file()
    except OSError:  # too long to be a name
        return False
