"""The order in which a build starts its chapters."""

from aftersearch.publishing.schedule import Task, run_all
from aftersearch.runtime.options import RunOptions


def test_the_early_start_first_and_then_the_dearest():
    started = []

    def task(name, cost, early=False):
        return Task(name, cost, lambda *_: started.append(name), early)

    tasks = [task("cheap", 1), task("early", 2, early=True), task("dear", 3)]
    run_all(tasks, RunOptions(jobs=1))
    assert started == ["early", "dear", "cheap"]
