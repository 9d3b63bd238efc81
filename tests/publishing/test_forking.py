"""A forked kernel is as good as a new one, and a build survives without the server."""

import os
import sys

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from aftersearch.publishing import forking
from aftersearch.publishing.chapters import Chapter
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.execute import execute
from aftersearch.publishing.kernel import fork_server
from aftersearch.runtime.options import RunOptions

pytestmark = [
    pytest.mark.book,
    pytest.mark.skipif(sys.platform != "linux", reason="Only Linux forks its kernels"),
]

PARENT = "import os; print(os.getppid())"
# What libraries decide when they are imported, and what the build tells each kernel.
PAGE = """\
import subprocess
import numpy as np
import pandas as pd
import matplotlib.pyplot as plt
from threadpoolctl import threadpool_info
from aftersearch.chapter import begin
from aftersearch.runtime.options import RunOptions
begin()
threads = {pool["num_threads"] for pool in threadpool_info()}
failed = subprocess.run("false").returncode
print(threads, failed, RunOptions.from_environment(), os.getcwd())
plt.plot([1, 3, 2])
pd.DataFrame(np.eye(25))
"""


@pytest.fixture(scope="module")
def server():
    with fork_server() as server:
        yield server


@pytest.fixture
def run(tmp_path):
    def run(server, code):
        """The kernel's parent process, and the outputs of the code."""
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [new_code_cell(PARENT), new_code_cell(code)]
        path = tmp_path / "01_one.ipynb"
        nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
        target, options = tmp_path / "done.ipynb", RunOptions(jobs=3)
        first, second = execute(Chapter(path), {}, target, options, server=server).cells
        return int(first.outputs[0].text), second.outputs

    return run


def test_a_fork_writes_the_page_of_a_new_kernel(run, server):
    parent, forked = run(server, PAGE)
    assert parent == server.process.pid
    assert run(None, PAGE) == (os.getpid(), forked)
    assert forked[0].text.startswith("{1} 1 RunOptions(jobs=3")
    assert "image/png" in forked[-1].data


def test_no_chapter_sees_what_another_did(run, server):
    run(server, "import numpy; numpy.mark = os.environ['MARK'] = 'left'")
    _, [seen] = run(server, "import numpy; hasattr(numpy, 'mark'), os.getenv('MARK')")
    assert seen.data["text/plain"] == "(False, None)"
    assert psutil.Process(server.process.pid).children() == []


def test_a_fork_that_dies_is_reported_and_the_next_one_runs(run, server):
    with pytest.raises(BuildError, match="its kernel died"):
        run(server, "os.kill(os.getpid(), 9)")
    assert run(server, "pass")[0] == server.process.pid


@pytest.mark.parametrize(("name", "value"), [("CAN_FORK", False), ("SERVER", "pass")])
def test_without_the_server_a_kernel_starts_anew(run, monkeypatch, name, value):
    monkeypatch.setattr(forking, name, value)
    with fork_server() as server:
        assert [run(server, "pass")[0] for _ in range(2)] == [os.getpid()] * 2
