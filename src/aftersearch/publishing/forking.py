"""Forks the kernels of a build from one process, which has done their imports.

Every chapter spends its first seconds on the same imports. A fork has them already, and
is still a process of its own, so no chapter sees what another has done. Only on Linux
is it safe to fork these libraries. Elsewhere each kernel starts anew.
"""

import gc
import importlib
import os
import signal
import subprocess
import sys
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from threading import Lock
from typing import Any

from jupyter_client.provisioning import LocalProvisioner

CAN_FORK = sys.platform == "linux"
SERVER = f"import sys, {__name__} as forking; forking.serve(int(sys.argv[1]))"
SHARED_IMPORTS = (
    "ipykernel.kernelapp",
    "aftersearch.chapter",
    "scipy.stats",
    "sklearn.linear_model",
)
# What matplotlib and pandas choose when they are first imported inside a kernel.
INLINE_BACKEND = "module://matplotlib_inline.backend_inline"
COLUMNS_SHOWN = 20


@dataclass
class Fork:
    """As much of ``Popen`` as Jupyter needs, for a child of the server."""

    pid: int
    server: subprocess.Popen[bytes]
    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        """None while it runs. A kernel does not outlive its server."""
        with suppress(ProcessLookupError):
            os.kill(self.pid, 0)
            return self.server.poll()
        return 0

    wait = poll  # Jupyter calls it only once the process has ended

    def send_signal(self, number: int) -> None:
        """Signal the process, unless it has ended."""
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)


class ForkServer:
    """The build's end of the server, which starts when it is first needed."""

    def __init__(self, environment: Mapping[str, str]) -> None:
        self.environment, self.lock = environment, Lock()
        self.process: subprocess.Popen[bytes] | None = None

    def fork(self, arguments: list[str], environment: Mapping[str, str]) -> Fork | None:
        """A new kernel, or None if it must be started in the usual way."""
        if not CAN_FORK:
            return None
        with self.lock, suppress(OSError, EOFError):
            server = self.process or self._start()
            self.line.send((arguments, dict(environment)))
            return Fork(self.line.recv(), server)
        return None

    def close(self) -> None:
        """End the server."""
        if self.process:
            self.line.close()
            self.process.kill()
            self.process.wait()

    def _start(self) -> subprocess.Popen[bytes]:
        self.line, theirs = Pipe()
        with theirs:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", SERVER, str(theirs.fileno())],
                env={**self.environment, "MPLBACKEND": INLINE_BACKEND},
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # so that Ctrl-C is the build's to handle
            )
        return self.process


def provisioner(server: ForkServer, **options: Any) -> LocalProvisioner:
    """Jupyter's launcher of a kernel, made to ask ``server`` first."""

    class Provisioner(LocalProvisioner):
        async def launch_kernel(self, cmd: list[str], **given: Any) -> Any:
            fork: Any = server.fork(cmd[cmd.index("-m") + 1 :], given["env"])
            if fork is None:
                return await super().launch_kernel(cmd, **given)
            self.process, self.pid, self.pgid = fork, fork.pid, fork.pid
            return self.connection_info

    return Provisioner(**options)


def serve(descriptor: int) -> None:
    """Fork a kernel for each request, until the build closes the line or dies."""
    os.environ["JPY_PARENT_PID"] = str(os.getpid())  # kernels end with this process
    _import_for_kernels()
    signal.signal(signal.SIGCHLD, _clear_away)
    with Connection(descriptor) as line:
        try:
            arguments, environment = line.recv()
            while _fork():
                arguments, environment = line.recv()
            os.setsid()  # so that it can be killed with its workers
            line.send(os.getpid())
        except (EOFError, OSError):
            return
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    os.environ.update(environment)
    sys.argv = arguments
    importlib.import_module("ipykernel.kernelapp").launch_new_instance()


def _import_for_kernels() -> None:
    gc.disable()
    import numba
    import pandas as pd

    for name in SHARED_IMPORTS:
        importlib.import_module(name)
    numba.njit(lambda: 0)()  # numba imports most of itself at its first call
    pd.set_option("display.max_columns", COLUMNS_SHOWN)
    gc.freeze()  # or each fork's collector would copy every page that it reads
    gc.enable()


def _clear_away(*_: object) -> None:
    """Collect the kernels that have ended, which until then would seem to run."""
    with suppress(ChildProcessError):
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass


def _fork() -> int:
    # Python warns of any other thread. Arrow's allocator has one, and handles forks.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return os.fork()
