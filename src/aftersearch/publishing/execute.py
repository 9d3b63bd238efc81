"""Runs one notebook with papermill."""

import re
import shutil
import tempfile
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from threading import Event
from typing import Any

import nbformat
import papermill
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError

from aftersearch.publishing.chapters import Chapter
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.kernel import kernel_manager
from aftersearch.runtime.fingerprint import fingerprint
from aftersearch.runtime.options import RunOptions

COLOUR_CODES = re.compile(r"\x1b\[[0-9;]*m")


@dataclass
class Watch:
    """Lets another thread follow a notebook's progress, and stop it."""

    done: float = 0.0  # the share of its cells
    stop: Event = field(default_factory=Event)


@dataclass(eq=False)
class Run:
    """A chapter with checked values, and the folder that keeps its result."""

    name: str
    chapter: Chapter
    values: Mapping[str, Any]
    home: Path  # holds nothing but this run and those that it outdates
    environment: str  # the digest of the package, the data and the libraries
    cost: float = 1  # relative to the other runs
    watch: Watch = field(default_factory=Watch)

    @cached_property
    def folder(self) -> Path:
        """Named by all that the result depends on."""
        return self.home / fingerprint(self.chapter.path, self.values, self.environment)

    @property
    def kept(self) -> Path:
        """The executed notebook, which appears only when the run is complete."""
        return self.folder / "executed.ipynb"

    def execute(self, options: RunOptions) -> None:
        """Execute the chapter, and then remove its checkpoints and its older runs."""
        blocks, unfinished = self.folder / "blocks", self.folder / "unfinished.ipynb"
        options = replace(options, checkpoints=str(blocks.resolve()))
        execute(self.chapter, self.values, unfinished, options, self.watch)
        unfinished.replace(self.kept)
        for folder in {blocks, *self.home.iterdir()} - {self.folder}:
            shutil.rmtree(folder, ignore_errors=True)


def execute(
    chapter: Chapter,
    values: Mapping[str, Any],
    target: Path,
    options: RunOptions,
    watch: Watch | None = None,
) -> nbformat.NotebookNode:
    """Execute a chapter with checked ``values``, save it as ``target``, and return it.

    A notebook that fails is saved too, with its traceback.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    source, watcher = chapter.read(), watch or Watch()

    def advance(cell: nbformat.NotebookNode, cell_index: int) -> None:
        if watcher.stop.is_set():
            raise BuildError(f"{chapter.name} was stopped.")
        watcher.done = cell_index / (len(source.cells) + 1)

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        # Jupyter would leave this thread's loop open. On Windows, zmq needs a selector.
        closing(ensure_event_loop(prefer_selector_loop=True)),
    ):
        # papermill reads braces in a path as fields, so it never sees the user's.
        saved = Path(folder) / "executed.ipynb"
        variables = options.to_environment()
        manager = kernel_manager(Path(folder), variables, watcher.stop)
        try:
            notebook = papermill.execute_notebook(
                source,
                saved,
                dict(values),
                # A notebook saved elsewhere may name a kernel that is not here.
                kernel_name="python3",
                language="python",
                progress_bar=False,
                request_save_on_cell_execute=False,
                autosave_cell_every=0,
                kernel_manager_class=manager,
                on_cell_start=advance,
                start_timeout=300,
            )
        except papermill.PapermillExecutionError as error:
            shutil.copyfile(saved, target)
            cause = COLOUR_CODES.sub("", f"{error.ename}: {error.evalue}")
            raise BuildError(
                f"{chapter.name} failed in cell [{error.exec_count}] with {cause}\n"
                f"The traceback is in {target}"
            ) from None
        except DeadKernelError:
            raise BuildError(
                f"{chapter.name} failed: its kernel died, perhaps for lack of memory."
            ) from None
    watcher.done = 1.0
    # These are temporary paths, and would be published with the notebook.
    notebook.metadata.papermill.update(input_path=None, output_path=None)
    nbformat.write(notebook, target)
    return notebook
