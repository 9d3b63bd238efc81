"""One thread for linear algebra while a model is fitted.

A search makes thousands of small products. Threads gain nothing on those, and on a busy
machine each product waits for a thread that has lost its core.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from threadpoolctl import ThreadpoolController


@lru_cache(maxsize=1)
def _libraries(modules: int) -> ThreadpoolController:
    """Finding them takes as long as a small fit, and only an import can add one."""
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Limit BLAS and OpenMP, in a ``with`` block or as ``@one_thread()``."""
    # A limit of one is never restored, so fits that overlap cannot leave it behind.
    pools = _libraries(len(sys.modules)).lib_controllers
    before = {pool: count for pool in pools if (count := pool.num_threads or 1) > 1}
    for pool in before:
        pool.set_num_threads(1)
    try:
        yield
    finally:
        for pool, count in before.items():
            pool.set_num_threads(count)
