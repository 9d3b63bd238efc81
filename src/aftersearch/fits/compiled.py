"""How the solvers are compiled by numba.

Loops are written out, since numba takes seconds to compile expressions on whole arrays.

numba's cache notices edits only to a function's own file. So clear the ``__pycache__``
folders after a change here, or to anything that another file's solver imports.
"""

from collections.abc import Callable
from typing import Any

from numba import njit


def _compiler(fastmath: bool | set[str]) -> Callable[[Callable[..., Any]], Any]:
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": fastmath}

    def compile_lazily(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # no folder is writable, so each process compiles anew
            return njit(nogil=True, **options)(function)

    return compile_lazily


compiled = _compiler(fastmath=False)
# Free to reorder sums, which lets them use the processor's vector instructions.
vectorized = _compiler(fastmath={"reassoc", "contract"})
