"""The one replication runner.

Each replication has its own random stream, fixed by the seed, the study's label and
its number, and runs on one BLAS thread. So results do not depend on the workers, and
a longer run begins with the replications of a shorter one.
"""

import hashlib
import itertools
from collections.abc import Callable, Iterator, Mapping
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

import joblib
import numpy as np
from tqdm import tqdm

from aftersearch.fits.inputs.checks import check_count
from aftersearch.runtime.fingerprint import digest
from aftersearch.runtime.options import RunOptions
from aftersearch.simulation.checkpoints import Checkpoints, Results
from aftersearch.simulation.workers import connect, run_locally, run_on_dask

Experiment = Callable[..., Mapping[str, Any]]

# Enough blocks to keep the workers busy to the end, and few enough that sending the
# experiment with each one costs little.
BLOCKS_PER_WORKER = 8
SECONDS_BEFORE_A_BAR = 3

# A notebook's studies always run in one order, so their number identifies them.
_studies = itertools.count()
_in_replication = ContextVar("in_replication", default=False)


def stream(seed: int, label: str, number: int = 0) -> np.random.Generator:
    """A random stream. Those of different labels or numbers are independent.

    Replications count from 1, which leaves 0 for what a study draws once, such as X.
    """
    key = int.from_bytes(hashlib.sha256(label.encode()).digest()[:16])
    sequence = np.random.SeedSequence(
        check_count(seed, "seed"), spawn_key=(key, number)
    )
    return np.random.default_rng(sequence)


def replicate(
    experiment: Experiment,
    replications: int,
    *,
    seed: int,
    label: str,
    numbered: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run ``experiment(rng)`` many times, in parallel.

    Parameters
    ----------
    experiment : function
        Takes a Generator and returns a dict of numbers or arrays of fixed shape.
    replications : int
    seed : int
    label : str
        Names the study. Studies with the same seed and label share random numbers.
    numbered : bool
        Call ``experiment(rng, number)`` instead, with the number counted from 1.
    jobs : int, optional
        Worker processes. By default the build's ``--scheduler`` or ``--jobs``
        decides, and outside a build there is one for each core.
    scheduler : str, optional
        The address of a Dask scheduler, to use instead of local processes.

    Returns
    -------
    dict
        An array for each of the experiment's keys, with a row for each replication.

    Examples
    --------
    >>> def toss(rng):
    ...     return {"dice": rng.integers(1, 7, size=2)}
    >>> replicate(toss, 5, seed=1, label="dice", jobs=1)["dice"].shape
    (5, 2)
    """
    replications = check_count(replications, "replications", 1)
    check_count(seed, "seed")
    nested = _in_replication.get()
    options = RunOptions(jobs=1) if nested else RunOptions.from_environment()
    workers, run = _workers(jobs, scheduler, options)
    folder = None
    if options.checkpoints:
        study = digest([next(_studies), label, int(seed), replications])
        folder = Path(options.checkpoints) / study
    finished = Checkpoints(folder)

    size = -(-replications // (BLOCKS_PER_WORKER * workers))
    blocks = finished.missing(replications, size)
    task = partial(_run_block, experiment, seed, label, numbered)
    done = replications - sum(map(len, blocks))
    # A notebook shows a bar. Under the build, the build's own bar shows the reports.
    show = partial(tqdm, leave=False, delay=SECONDS_BEFORE_A_BAR, initial=done)
    with show(desc=label, total=replications, disable=bool(options.progress)) as bar:
        options.report(f"{label} {done}/{replications}")
        for block, results in run(task, blocks):
            finished.add(block, results)
            done += len(block)
            bar.update(len(block))
            options.report(f"{label} {done}/{replications}")
    options.report("")
    return finished.joined()


def _workers(
    jobs: int | None, scheduler: str | None, options: RunOptions
) -> tuple[int, Callable[..., Iterator[tuple[range, Results]]]]:
    """How many workers there are, and the function that runs blocks on them."""
    if address := scheduler or (options.scheduler if jobs is None else None):
        client = connect(address)
        return max(1, sum(client.nthreads().values())), partial(run_on_dask, client)
    if jobs is None:
        jobs = options.jobs_now() or joblib.cpu_count()
    jobs = check_count(jobs, "jobs", 1)
    return jobs, partial(run_locally, jobs)


def _run_block(
    experiment: Experiment, seed: int, label: str, numbered: bool, block: range
) -> tuple[range, Results]:
    rows = []
    for number in block:
        rng, token = stream(seed, label, number), _in_replication.set(True)
        try:
            row = experiment(rng, number) if numbered else experiment(rng)
        except Exception as error:
            error.add_note(f"In replication {number} of {label!r}, seed {seed}.")
            raise
        finally:
            _in_replication.reset(token)
        if not isinstance(row, Mapping):
            raise ValueError(
                f"experiment must return a dict, but returned {type(row).__name__}."
            )
        rows.append(row)
    return block, {key: np.array([row[key] for row in rows]) for key in rows[0]}
