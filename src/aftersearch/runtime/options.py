"""How the build tells a notebook's kernel where to run its replications."""

import json
import os
from dataclasses import asdict, dataclass
from pathlib import Path

VARIABLE = "AFTERSEARCH_OPTIONS"
# Apple's Accelerate obeys only its variable, and only when a process starts.
ONE_THREAD = dict.fromkeys(
    [
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
    ],
    "1",
)


@dataclass(frozen=True)
class RunOptions:
    """Choices that change how fast a result comes, and never the result."""

    jobs: int | None = None  # worker processes; None means one for each core
    scheduler: str | None = None  # the address of a Dask scheduler
    checkpoints: str | None = None  # a folder for the finished blocks of a study
    progress: str | None = None  # a file to report progress in, instead of a bar
    share: str | None = None  # a file with this chapter's share of the jobs

    def jobs_now(self) -> int | None:
        """The workers for the next study. A share grows as other chapters finish."""
        if self.share is None:
            return self.jobs
        return int(Path(self.share).read_text("utf-8") or 1)  # empty while rewritten

    def report(self, text: str) -> None:
        """Tell the build, if there is one, what this kernel is doing."""
        if self.progress:
            Path(self.progress).write_text(text, "utf-8")

    @classmethod
    def from_environment(cls) -> "RunOptions":
        return cls(**json.loads(os.environ.get(VARIABLE, "{}")))

    def to_environment(self) -> dict[str, str]:
        return {VARIABLE: json.dumps(asdict(self))}
