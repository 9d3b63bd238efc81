"""Runs one chapter for each value of a parameter, or each pair of values of two."""

import csv
import math
import re
import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, product
from pathlib import Path
from typing import Any

import nbformat
import numpy as np

from aftersearch.publishing.chapters import Chapter
from aftersearch.publishing.destination import FRONT_PAGE, Destination
from aftersearch.publishing.entries import gather
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.execute import Run
from aftersearch.publishing.markup import TEMPLATES
from aftersearch.publishing.parameters import resolve
from aftersearch.publishing.render import files_of, render
from aftersearch.publishing.schedule import run_all
from aftersearch.publishing.stage import stage_root
from aftersearch.runtime.fingerprint import digest, environment
from aftersearch.runtime.options import RunOptions
from aftersearch.runtime.outputs import VERDICTS, Claim, inert, png_of

TABLE = "sweep.csv"
FIELDS = ("id", "verdict", "measured", "expected", "se")
MOST_RUNS = 200


@dataclass(eq=False, kw_only=True)
class Trial(Run):
    """A run of a sweep, whose failure stops no other."""

    swept: Mapping[str, Any]
    failure: str = ""

    def execute(self, options: RunOptions) -> None:
        try:
            super().execute(options)
        except BuildError as error:
            self.failure = str(error)

    @cached_property
    def claims(self) -> dict[str, Claim]:
        if self.failure:
            return {}
        entries = gather(self.chapter.name, nbformat.read(self.kept, 4))
        return {entry.claim.id: entry.claim for entry in entries}

    @property
    def address(self) -> str:
        """Where the site keeps its executed notebook."""
        words = re.sub(r"[^\w.]+", "-", self.name, flags=re.ASCII)[:60]
        return f"notebooks/{words}-{digest(self.values)[:6]}.ipynb"


def plan(
    chapter: Chapter,
    over: Sequence[Sequence[str]],
    given: Mapping[str, Any],
    preset: str,
    out: Path,
) -> list[Trial]:
    """Check every run. Each item of ``over`` is a parameter's name and its values."""
    axes = {name: words for name, *words in over}
    if len(over) > 2:
        raise ValueError("A sweep takes one --over, or two.")
    for name, words in axes.items():
        if name in given or len(axes) < len(over):
            raise ValueError(f"{name} is given twice.")
        if not words:
            raise ValueError(f"--over {name} has no value; write --over NAME VALUE...")
    if (count := math.prod(map(len, axes.values()))) > MOST_RUNS:
        raise ValueError(f"That is {count} runs, and a sweep may have {MOST_RUNS}.")
    runs: list[Trial] = []
    fixed, state = chapter.preset(preset) | dict(given), environment()
    for typed in product(*axes.values()):
        values = chapter.changes(fixed | dict(zip(axes, typed, strict=True)))
        everything = resolve(chapter.parameters, values)
        swept = {name: everything[name] for name in axes}
        label = ", ".join(f"{name} = {value}" for name, value in swept.items())
        if any(run.swept == swept for run in runs):
            raise ValueError(f"{label} is given twice.")
        home = Destination(out).work / "sweep" / digest([chapter.name, values])
        runs.append(Trial(label, chapter, values, home, state, swept=swept))
    return runs


def run_sweep(runs: Sequence[Trial], out: Path, options: RunOptions) -> None:
    """Execute the runs that are not yet in ``out``, and publish all that succeed."""
    destination = Destination(out)
    destination.refuse_the_book()
    with destination.reserved([FRONT_PAGE, TABLE]):
        run_all(runs, options)
        stage = destination.empty_stage()
        _write_table(stage / TABLE, runs)
        _write_page(stage, runs)
        stage_root(stage, "index")
        site = render(stage)
        (site / "notebooks").mkdir()
        for run in runs:
            if not run.failure:
                shutil.copyfile(run.kept, site / run.address)
        shutil.copyfile(stage / TABLE, site / TABLE)
        destination.publish({**files_of(site), TABLE: stage / TABLE}, "sweep")
    if failed := [f"{run.name}: {run.failure}" for run in runs if run.failure]:
        lead = f"{len(failed)} of {len(runs)} runs failed; {out} has the others."
        raise BuildError("\n".join([lead, *failed]))


def _write_table(path: Path, runs: Sequence[Trial]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow([*runs[0].swept, *FIELDS])
        for run in runs:
            for claim in run.claims.values():
                swept = map(inert, run.swept.values())
                table.writerow([*swept, *(getattr(claim, name) for name in FIELDS)])


def _write_page(folder: Path, runs: Sequence[Trial]) -> None:
    """A map of the claims against the values, and a plot of each."""
    first = runs[0]
    claims = {name: claim for run in runs for name, claim in run.claims.items()}
    changing = {
        name: claim
        for name, claim in claims.items()
        if any(run.claims.get(name, claim).verdict != claim.verdict for run in runs)
    }
    claims = changing | claims  # those that change come first
    for number, name in enumerate(claims):
        _plot(folder / f"{number}.png", name, runs)
    spans = {
        name: [(v, len(list(same))) for v, same in groupby(r.swept[name] for r in runs)]
        for name in first.swept
    }
    page = TEMPLATES.get_template("sweep.jinja").render(
        chapter=first.chapter,
        fixed={k: v for k, v in first.values.items() if k not in first.swept},
        runs=runs,
        spans=spans,
        claims=claims,
        changing=changing,
        verdicts=VERDICTS,
    )
    (folder / "index.md").write_text(page, "utf-8")


def _plot(path: Path, name: str, runs: Sequence[Trial]) -> None:
    """The last parameter runs along the axis, and any other has a line a value."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    *others, along = runs[0].swept
    ticks = list(dict.fromkeys(str(run.swept[along]) for run in runs))
    with rc_context({"font.size": 8, "legend.fontsize": 6, "text.parse_math": False}):
        figure = Figure((3.4, 2.1), layout="constrained")
        ax = figure.subplots()
        for start in range(0, len(runs), len(ticks)):
            line = runs[start : start + len(ticks)]
            measured, expected, se, tolerance = (
                np.array([getattr(r.claims.get(name), k, None) for r in line], float)
                for k in ("measured", "expected", "se", "tolerance")
            )
            label = "".join(f"{k} = {line[0].swept[k]}" for k in others)
            x = np.arange(len(ticks)) + 0.2 * start / len(runs)
            bars = ax.errorbar(x, measured, 2 * se, fmt="o-", ms=3, lw=1, label=label)
            colour = bars.lines[0].get_color() if others else "black"
            ax.plot(x, expected, "_--", color=colour, lw=1)
            band = expected - tolerance, expected + tolerance
            ax.fill_between(x, *band, color=colour, alpha=0.12, lw=0)
        ax.set_xticks(range(len(ticks)), [tick[-14:] for tick in ticks])
        ax.tick_params("x", rotation=45 if len("".join(ticks)) > 36 else 0)
        ax.set_xlabel(along)
        if others:
            figure.legend(loc="outside upper center", ncols=3, frameon=False)
        path.write_bytes(png_of(figure))
