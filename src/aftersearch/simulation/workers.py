"""Where blocks of replications run: this process, local processes or a Dask cluster."""

import atexit
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, TypeVar

import joblib
from threadpoolctl import threadpool_limits

from aftersearch.fits.threads import one_thread
from aftersearch.runtime.fingerprint import environment

T = TypeVar("T")

SECONDS_TO_CONNECT = 10
SECONDS_FOR_A_WORKER = 60


def run_locally(
    jobs: int, task: Callable[[range], T], blocks: Sequence[range]
) -> Iterator[T]:
    """Each block's result as it finishes, on one BLAS thread. One job runs in place."""
    if jobs == 1:
        with one_thread():
            yield from map(task, blocks)
        return
    with joblib.parallel_config("loky", inner_max_num_threads=1, max_nbytes=None):
        parallel = joblib.Parallel(jobs, return_as="generator_unordered", batch_size=1)
    yield from parallel(joblib.delayed(task)(block) for block in blocks)


def run_on_dask(
    client: Any, task: Callable[[range], T], blocks: Sequence[range]
) -> Iterator[T]:
    """The same on a cluster, which reruns the blocks of a worker that dies."""
    import cloudpickle
    import dask
    from distributed import as_completed

    # By value, so that functions defined in a notebook arrive with their data.
    packed = cloudpickle.dumps(task)
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
        futures = [
            client.submit(_on_worker, packed, block, _environment(), pure=False)
            for block in blocks
        ]
    try:
        for future in as_completed(futures, loop=client.loop):
            yield future.result()
    finally:
        client.cancel(futures)


@cache
def connect(address: str) -> Any:
    """A client of a scheduler that has at least one worker."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: install the package with its extra, [dask]."
        ) from None
    try:
        client = Client(address, timeout=SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(
            f"No Dask scheduler answers at {address} ({error}). Start one with "
            "`dask scheduler`, or leave out --scheduler to use this machine."
        ) from None
    atexit.register(client.close)
    try:
        client.wait_for_workers(1, timeout=SECONDS_FOR_A_WORKER)
    except TimeoutError:
        raise ConnectionError(
            f"The scheduler at {address} has no workers. Start them with "
            f"`dask worker {address} --nthreads 1 --nworkers auto`."
        ) from None
    return client


_environment = cache(environment)


def _on_worker(packed: bytes, block: range, expected: str) -> Any:
    import cloudpickle

    if _environment() != expected:
        raise RuntimeError(
            "A Dask worker has another version of aftersearch, Python or a numerical "
            "library. Install the same ones everywhere, and restart the workers."
        )
    task = cloudpickle.loads(packed)
    # Not restored afterwards, since the worker's other threads may be running blocks.
    threadpool_limits(1)
    return task(block)
