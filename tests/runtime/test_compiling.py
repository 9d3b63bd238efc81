import os
import subprocess
import sys
import threading

from aftersearch.runtime.compiling import MESSAGE, compile_aside


def test_compiling_is_announced_once_and_the_cache_then_serves(tmp_path):
    def analyze(out):
        command = [sys.executable, "-m", "aftersearch", "analyze", "--out", out]
        variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.run(
            command, env=variables, capture_output=True, encoding="utf-8", check=True
        )

    first, second = analyze(tmp_path / "first"), analyze(tmp_path / "second")
    assert first.stderr.count(MESSAGE) == 1 and MESSAGE not in second.stderr
    assert first.stdout.splitlines()[:-1] == second.stdout.splitlines()[:-1]


def test_a_program_set_aside_runs_only_beside_a_spare_core(tmp_path, monkeypatch):
    for cores in (1, 2):
        monkeypatch.setattr("joblib.cpu_count", lambda cores=cores: cores)
        before = set(threading.enumerate())
        compile_aside(f"open({str(tmp_path / str(cores))!r}, 'w').close()")
        for thread in set(threading.enumerate()) - before:
            thread.join()
    assert [path.name for path in tmp_path.iterdir()] == ["2"]
