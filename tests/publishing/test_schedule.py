"""The order in which a build starts its chapters."""

from aftersearch.publishing.chapters import find_chapter
from aftersearch.publishing.execute import Run
from aftersearch.publishing.schedule import run_all
from aftersearch.runtime.options import RunOptions


def test_the_dearest_start_first(tmp_path, monkeypatch):
    started = []
    monkeypatch.setattr(Run, "execute", lambda run, _: started.append(run.name))
    costs, chapter = {"cheap": 1, "dear": 3, "usual": 2}, find_chapter("01")
    runs = [Run(name, chapter, {}, tmp_path, "", cost) for name, cost in costs.items()]
    run_all(runs, RunOptions(jobs=1))
    assert started == ["dear", "usual", "cheap"]
