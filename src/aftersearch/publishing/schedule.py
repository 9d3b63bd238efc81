"""Runs several chapters at once, so that no core idles through their serial cells."""

import math
import sys
import tempfile
import time
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path

import joblib
from tqdm import tqdm

from aftersearch.publishing.execute import Run
from aftersearch.runtime.options import RunOptions

# A kernel may need a gigabyte, so further cores serve as the chapters' workers.
MOST_AT_ONCE = 4
TERMINAL_SECONDS, LOG_SECONDS = 1, 30  # between refreshes of the bar
LAYOUT = "{percentage:3.0f}%|{bar:16}| {elapsed}, about {remaining} left{postfix}"


def run_all(runs: Sequence[Run], options: RunOptions) -> None:
    """Execute the runs that are not kept, the dearest first. A failure stops all."""
    for run in runs:
        if run.kept.exists():
            print(f"{run.name:24} up to date", file=sys.stderr)
    runs = [run for run in runs if not run.kept.exists()]
    if not runs:
        return
    cores = options.jobs or joblib.cpu_count()
    at_once = min(cores, MOST_AT_ONCE)
    waiting = sorted(runs, key=lambda run: -run.cost)
    running: dict[Future[None], Run] = {}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        _bar(sum(run.cost for run in runs)) as bar,
        ThreadPoolExecutor(at_once) as pool,
    ):
        # Files carry news to and from the kernels: their cores, and their progress.
        share = Path(folder) / "cores"
        reports = {run: Path(folder) / str(i) for i, run in enumerate(runs)}
        try:
            while waiting or running:
                sharing = min(at_once, len(waiting) + len(running))
                share.write_text(str(math.ceil(cores / sharing)), "utf-8")
                while waiting and len(running) < at_once:
                    run = waiting.pop(0)
                    reports[run].touch()
                    own = replace(options, share=str(share), progress=str(reports[run]))
                    running[pool.submit(_timed, run, own)] = run
                for future in wait(running, TERMINAL_SECONDS, FIRST_COMPLETED).done:
                    future.result()
                    del running[future]
                doing = [_doing(run, reports[run]) for run in running.values()]
                bar.set_postfix_str("; ".join(doing), refresh=False)
                bar.update(sum(run.cost * run.watch.done for run in runs) - bar.n)
        finally:
            for run in runs:
                run.watch.stop.set()


def _timed(run: Run, options: RunOptions) -> None:
    began = time.monotonic()
    run.execute(options)
    taken = tqdm.format_interval(time.monotonic() - began)
    tqdm.write(f"{run.name:24} {taken}", file=sys.stderr)


def _bar(total: float) -> tqdm:
    return tqdm(
        total=total * (1 + 1e-9),  # so that rounding cannot overshoot it
        bar_format=LAYOUT,
        mininterval=TERMINAL_SECONDS if sys.stderr.isatty() else LOG_SECONDS,
        miniters=0,
        smoothing=0,
        leave=False,
    )


def _doing(run: Run, report: Path) -> str:
    """A chapter's number or a sweep's values, and the study that it reports."""
    name = run.name[:2] if run.name[:2].isdecimal() else run.name
    return f"{name} {report.read_text('utf-8', 'replace')}".strip()
