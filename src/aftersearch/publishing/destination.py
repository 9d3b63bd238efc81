"""The output folder. Only files that a build wrote are ever replaced or removed."""

import json
import os
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock, Timeout

from aftersearch.publishing.errors import BuildError
from aftersearch.runtime.fingerprint import digest_files

FRONT_PAGE, CLAIMS = "html/index.html", "claims.json"


class Destination:
    """An output folder, with a list of the files in it that are ours."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.work = folder / ".aftersearch"
        self._manifest = self.work / "written.json"
        self._stamp = self.work / "edition"

    @contextmanager
    def reserved(self, names: Iterable[str]) -> Iterator[None]:
        """Lock the folder, having checked that ``names`` can be written later."""
        self._check_free(names)
        self.work.mkdir(parents=True, exist_ok=True)
        try:
            with FileLock(self.work / "lock", timeout=0):
                yield
        except Timeout:
            raise BuildError(f"Another build is using {self.folder}.") from None

    def refuse_the_book(self) -> None:
        """Stop a single page from replacing the whole book."""
        if (self.folder / "html" / "scorecard.html").exists():
            raise BuildError(
                f"{self.folder} holds the whole book. Choose another folder with --out."
            )

    def empty_stage(self) -> Path:
        """The folder in which files are made before they are published."""
        stage = self.work / "stage"
        shutil.rmtree(stage, ignore_errors=True)
        stage.mkdir()
        return stage

    def holds(self, edition: str) -> bool:
        """Whether this edition was published here, and its files are unchanged."""
        stamp = self._stamp.read_text("utf-8") if self._stamp.exists() else None
        return stamp == self._stamp_for(edition)

    def publish(self, files: Mapping[str, Path], edition: str) -> None:
        """Move finished files in, and remove those of ours that they outdate."""
        self._check_free(files)
        before = self._written()
        # Listed first, so that a build killed halfway still knows its own files.
        self._record(before | set(files))
        for name, source in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            source.replace(self.folder / name)
        for name in before - set(files):
            (self.folder / name).unlink(missing_ok=True)
            with suppress(OSError):  # which stops at the first folder that is not empty
                os.removedirs((self.folder / name).parent)
        self._record(set(files))
        self._stamp.write_text(self._stamp_for(edition), "utf-8")

    def _stamp_for(self, edition: str) -> str:
        files = (self.folder / name for name in self._written())
        return f"{edition} {digest_files(self.folder, files)}"

    def _check_free(self, names: Iterable[str]) -> None:
        for name in set(names) - self._written():
            if os.path.lexists(self.folder / name):
                raise BuildError(
                    f"{self.folder / name} exists and no build wrote it. "
                    "Move it, or choose another folder with --out."
                )

    def _written(self) -> set[str]:
        if not self._manifest.exists():
            return set()
        return set(json.loads(self._manifest.read_text("utf-8")))

    def _record(self, names: set[str]) -> None:
        draft = self._manifest.with_suffix(".part")
        draft.write_text(json.dumps(sorted(names)), "utf-8")
        draft.replace(self._manifest)
