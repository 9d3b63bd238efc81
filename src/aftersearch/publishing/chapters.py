"""The book's chapters and presets."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import nbformat
import yaml

from aftersearch.publishing.parameters import (
    Parameter,
    read_parameters,
    resolve,
    unknown,
)
from aftersearch.runtime import resources

PRESETS = ("quick", "standard", "paper")
USUAL_COST = 10
CHECKS = "checks"  # tags the cell that ends the lesson, and begins a second page


@dataclass(frozen=True)
class Chapter:
    """A notebook with a parameters cell."""

    path: Path

    @property
    def name(self) -> str:
        return self.path.stem

    def read(self) -> nbformat.NotebookNode:
        """A fresh copy of the notebook."""
        return nbformat.read(self.path, as_version=4)

    @cached_property
    def title(self) -> str:
        return self.read().cells[0].source.partition("\n")[0].lstrip("# ")

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        cells = [c for c in self.read().cells if "parameters" in tags(c)]
        if len(cells) != 1:
            raise ValueError(f"{self.name} must have one cell tagged 'parameters'.")
        return read_parameters(cells[0].source)

    def changes(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Check ``given``, and return those of its values that are not defaults."""
        try:
            values = resolve(self.parameters, given)
        except ValueError as error:
            raise ValueError(f"{self.name}: {error}") from None
        return {k: v for k, v in values.items() if v != self.parameters[k].default}

    def preset(self, name: str) -> dict[str, Any]:
        """This chapter's values in a preset. The defaults are the standard one."""
        if name not in PRESETS:
            raise ValueError(unknown("preset", name, PRESETS))
        return {} if name == "standard" else self._values_in(name)

    def classroom_settings(self) -> dict[str, Any]:
        """The values with which the notebook runs in about a minute."""
        return self._values_in("classroom")

    def cost(self, preset: str) -> float:
        """Roughly the work of a run, beside that of the other chapters."""
        return self._values_in("costs").get(preset, USUAL_COST)

    def _values_in(self, name: str) -> dict[str, Any]:
        text = (self.path.parent / "presets" / f"{name}.yml").read_text("utf-8")
        return dict(yaml.safe_load(text).get(self.name) or {})


def tags(cell: nbformat.NotebookNode) -> list[str]:
    return cell.metadata.get("tags", [])


def all_chapters() -> list[Chapter]:
    return [Chapter(path) for path in sorted(resources.NOTEBOOKS.glob("[0-9]*.ipynb"))]


def find_chapter(word: str) -> Chapter:
    """The chapter with this name, number, file name, or name without its number."""
    chapters, name = all_chapters(), Path(word).name.removesuffix(".ipynb")
    for chapter in chapters:
        number, _, words = chapter.name.partition("_")
        if name in (chapter.name, words) or name.zfill(2) == number:
            return chapter
    raise ValueError(unknown("chapter", word, [c.name for c in chapters]))
