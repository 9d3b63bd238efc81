"""The wait for numba after an install: announced, and shared among the cores."""

import subprocess
import sys
from collections.abc import Callable
from threading import Thread
from typing import Any

import joblib
from numba.core import event

MESSAGE = "Compiling the solvers, which happens once after an install."


def announce_compiling(tell: Callable[[str], object]) -> None:
    """Call ``tell`` the first time that a kernel is not in numba's cache."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: Any) -> None:
            if not self.told:
                self.told = True
                tell(MESSAGE)

        def on_end(self, _: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def compile_aside(program: str) -> None:
    """Run a program on a spare core, so that its kernels reach numba's cache."""
    if joblib.cpu_count() > 1:
        command, quiet = [sys.executable, "-P", "-c", program], {"capture_output": True}
        Thread(target=subprocess.run, args=[command], kwargs=quiet, daemon=True).start()
