"""Runs several chapters at once, so that no core idles through their serial cells."""

import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event

import joblib
from tqdm import tqdm

from aftersearch.publishing.execute import Watch
from aftersearch.runtime.options import RunOptions

# A kernel may need a gigabyte, so further cores serve as the chapters' workers.
MOST_AT_ONCE = 4
TERMINAL_SECONDS, LOG_SECONDS = 1, 30  # between refreshes of the bar
LAYOUT = "{percentage:3.0f}%|{bar:16}| {elapsed}, about {remaining} left{postfix}"


@dataclass(frozen=True)
class Task:
    """A chapter to execute, and its cost relative to the others."""

    name: str
    cost: float
    run: Callable[[RunOptions, Watch], None]
    early: bool = False


def lanes(options: RunOptions) -> int:
    """How many chapters are executed, or rendered, at once."""
    return min(options.jobs or joblib.cpu_count(), MOST_AT_ONCE)


def run_all(tasks: Sequence[Task], options: RunOptions) -> None:
    """Run the tasks, the early and then the dearest first. A failure stops them all."""
    if not tasks:
        return
    cores, at_once = options.jobs or joblib.cpu_count(), lanes(options)
    order = sorted(tasks, key=lambda task: (not task.early, -task.cost))
    watches = {task: Watch() for task in order}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        _bar(sum(task.cost for task in tasks)) as bar,
        ThreadPoolExecutor(at_once) as pool,
    ):
        share, failed = Path(folder) / "cores", Event()

        def share_cores(among: int) -> None:
            share.write_text(str(-(-cores // max(1, min(at_once, among)))), "utf-8")

        def start(task: Task) -> None:
            if failed.is_set():
                return
            began, report = time.monotonic(), Path(folder) / task.name
            report.touch()
            files = replace(options, share=str(share), progress=str(report))
            try:
                task.run(files, watches[task])
            except BaseException:
                failed.set()
                raise
            taken = tqdm.format_interval(time.monotonic() - began)
            bar.write(f"{task.name:24} {taken}", file=sys.stderr)

        share_cores(len(tasks))
        try:
            pending = {pool.submit(start, task): task for task in watches}
            while pending:
                done, _ = wait(pending, TERMINAL_SECONDS, FIRST_COMPLETED)
                for future in done:
                    future.result()
                    del pending[future]
                    share_cores(len(pending))
                running = [t.name for f, t in pending.items() if f.running()]
                bar.set_postfix_str(_doing(Path(folder), running), refresh=False)
                bar.update(sum(t.cost * w.done for t, w in watches.items()) - bar.n)
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for watch in watches.values():
                watch.stop.set()


def _bar(total: float) -> tqdm:
    return tqdm(
        total=total * (1 + 1e-9),  # so that rounding cannot overshoot it
        bar_format=LAYOUT,
        mininterval=TERMINAL_SECONDS if sys.stderr.isatty() else LOG_SECONDS,
        miniters=0,
        smoothing=0,
        leave=False,
    )


def _doing(folder: Path, names: Sequence[str]) -> str:
    """Each running chapter's number, and the study that it reports."""
    reports = [folder / name for name in names if (folder / name).exists()]
    return "; ".join(
        f"{report.name[:2]} {report.read_text('utf-8', 'replace')}".strip()
        for report in reports
    )
