"""Keeps the finished blocks of a study, so that an interrupted build resumes."""

import pickle
from pathlib import Path

import numpy as np

Results = dict[str, np.ndarray]


class Checkpoints:
    """The blocks of one study, in memory and, if it has a folder, on disk.

    The build names the folder after the notebook, its parameters and the package, so
    blocks are never reused after a change.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self.blocks: dict[range, Results] = {}
        for path in folder.glob("*.pickle") if folder else ():
            try:
                block, results = pickle.loads(path.read_bytes())
            except (pickle.UnpicklingError, EOFError):  # cut short by a power failure
                path.unlink()
            else:
                self.blocks[block] = results

    def missing(self, replications: int, size: int) -> list[range]:
        """Blocks of at most ``size`` that cover the replications still to run."""
        blocks, start = [], 1
        for done in [*self._in_order(), range(replications + 1, replications + 1)]:
            firsts = range(start, done.start, size)
            blocks += [range(first, min(first + size, done.start)) for first in firsts]
            start = done.stop
        return blocks

    def add(self, block: range, results: Results) -> None:
        self.blocks[block] = results
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
            draft = self.folder / f"{block.start}.part"
            draft.write_bytes(pickle.dumps((block, results)))
            draft.replace(draft.with_suffix(".pickle"))

    def joined(self) -> Results:
        """All the replications, in order."""
        parts = [self.blocks[block] for block in self._in_order()]
        return {key: np.concatenate([part[key] for part in parts]) for key in parts[0]}

    def _in_order(self) -> list[range]:
        # A killed build's kernel can outlive it and add blocks that overlap the next
        # build's. Any that do not overlap will serve.
        kept, stop = [], 1
        for block in sorted(self.blocks, key=lambda block: block.start):
            if block.start >= stop:
                kept.append(block)
                stop = block.stop
        self.blocks = {block: self.blocks[block] for block in kept}
        return kept
