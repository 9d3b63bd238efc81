"""The ``aftersearch`` command. Each command imports only what it needs."""

import argparse
import io
import re
import sys
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from aftersearch import __version__
from aftersearch.analysis import command as analyze_command
from aftersearch.publishing.chapters import PRESETS, Chapter, all_chapters, find_chapter
from aftersearch.publishing.errors import BuildError
from aftersearch.publishing.parameters import designs
from aftersearch.publishing.repository import buttons, check_address
from aftersearch.runtime.options import RunOptions

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
# The words of each command that begin with a minus, and are yet no options.
NUMBER = r"-\.?\d"
NO_OPTION = {"run": NUMBER, "sweep": NUMBER, "analyze": "-(?!h$|-$|-[a-z])"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a terminal may lack a letter
            stream.reconfigure(errors="backslashreplace")
    options = _parse(sys.argv[1:] if argv is None else argv)
    try:
        options.command(options)
    except (ValueError, BuildError, OSError) as error:
        print(f"aftersearch: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, ValueError) else FAILED
    except KeyboardInterrupt:
        print("aftersearch: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    """argparse takes -1e-3 and -a=b for options, unless a space comes before them."""
    pattern = NO_OPTION.get(argv[0]) if argv else None
    spaced = {word: f" {word}" for word in argv if pattern and re.match(pattern, word)}
    typed = {new: word for word, new in spaced.items()}

    def restore(value: Any) -> Any:
        if isinstance(value, list):
            return [restore(item) for item in value]
        return type(value)(typed[str(value)]) if str(value) in typed else value

    options = _parser().parse_args([spaced.get(word, word) for word in argv])
    return argparse.Namespace(**{k: restore(v) for k, v in vars(options).items()})


def _build(options: argparse.Namespace) -> None:
    only = [find_chapter(word) for word in options.only]
    address = options.repository and check_address(options.repository)
    if address and not buttons(address):
        print("Only GitHub's and GitLab's addresses get buttons.", file=sys.stderr)
    from aftersearch.publishing.build import FRONT_PAGE, PDF, build_book
    from aftersearch.publishing.scorecard import totals

    entries = build_book(
        options.out,
        preset=options.preset,
        only=only,
        seed=options.seed,
        options=_run_options(options),
        pdf=options.pdf,
        repository=address,
    )
    also = f" or {options.out / PDF}" if options.pdf else ""
    print(f"{totals(entries)}.\nOpen {options.out / FRONT_PAGE}{also}")


def _list(options: argparse.Namespace) -> None:
    if options.chapter is None:
        for chapter in all_chapters():
            print(f"{chapter.name:24} {chapter.title}")
        return
    chapter = find_chapter(options.chapter)
    print(f"{chapter.name}: {chapter.title}\n")
    for p in chapter.parameters.values():
        allowed = f"   in {p.allowed}" if p.allowed else ""
        print(f"{p.name}: {p.type} = {p.default!r}{allowed}")
        for text in [p.help, *(f"Needs {rule}" for rule in p.rules)]:
            print(textwrap.indent(textwrap.fill(text, 74), "    "))


def _run(options: argparse.Namespace) -> None:
    chapter = find_chapter(options.chapter)
    values = chapter.changes(chapter.preset(options.preset) | _given(options))
    _check_designs(chapter, [values])
    from aftersearch.publishing.build import FRONT_PAGE, run_chapter
    from aftersearch.publishing.scorecard import totals

    out = options.out or Path("_runs") / chapter.name
    entries = run_chapter(chapter, values, out, _run_options(options))
    print(f"{totals(entries)}.")
    if differing := sum(entry.claim.contradicts_text for entry in entries):
        print(f"Verdicts that contradict the text, and are marked there: {differing}.")
    print(f"Open {out / FRONT_PAGE} or {out / chapter.name}.ipynb")


def _sweep(options: argparse.Namespace) -> None:
    from aftersearch.publishing import sweep

    chapter = find_chapter(options.chapter)
    out = options.out or Path("_runs") / f"{chapter.name}-sweep"
    runs = sweep.plan(chapter, options.over, _given(options), options.preset, out)
    _check_designs(chapter, [run.values for run in runs])
    sweep.run_sweep(runs, out, _run_options(options))
    print(f"Open {out / sweep.FRONT_PAGE} or {out / sweep.TABLE}")


def _given(options: argparse.Namespace) -> dict[str, Any]:
    """The values of ``-p`` and ``--seed``, as they were typed."""
    given: dict[str, Any] = {}
    for name, *words in options.parameter:
        if not words:
            raise ValueError(f"-p {name} has no value; write -p NAME VALUE.")
        if name in given:
            raise ValueError(f"{name} is given twice.")
        # The shell splits [1, 2] into two words.
        given[name] = " ".join(words) if words[0][:1] == "[" or not words[1:] else words
    return given if options.seed is None else given | {"seed": options.seed}


def _check_designs(chapter: Chapter, runs: Sequence[Mapping[str, Any]]) -> None:
    for design in {d for values in runs for d in designs(chapter.parameters, values)}:
        from aftersearch.tables.reader import read_design

        read_design(*design)


def _classroom(options: argparse.Namespace) -> None:
    from aftersearch.publishing.classroom import write_classroom

    written, kept = write_classroom(options.folder)
    for path in kept:
        print(f"Left alone, because it differs from a fresh copy: {path}")
    print(f"Files written to {options.folder}: {len(written)}.")


def _run_options(options: argparse.Namespace) -> RunOptions:
    if options.scheduler:
        from aftersearch.simulation.workers import connect

        connect(options.scheduler)  # fail now, not in the first study
    return RunOptions(jobs=options.jobs, scheduler=options.scheduler)


def _at_least(low: int, text: str) -> int:
    if not (text.isdecimal() and int(text) >= low):
        message = f"must be a whole number of at least {low}, got {text!r}"
        raise argparse.ArgumentTypeError(message)
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="aftersearch",
        description="Once the data have chosen the model, how well will it predict?",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: Callable[..., None], text: str) -> Any:
        sub = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        sub.set_defaults(command=command)
        return sub

    build = add("build", _build, "execute the chapters and render the site")
    build.set_defaults(out=Path("_build"))
    build.add_argument(
        "--only",
        action="extend",
        nargs="+",
        default=[],
        metavar="CHAPTER",
        help="execute only these chapters",
    )
    build.add_argument(
        "--pdf", action="store_true", help="also write DIR/after-the-search.pdf"
    )
    build.add_argument(
        "--repository",
        default="",
        metavar="URL",
        help="the book's git repository, for the buttons and for Colab",
    )

    listing = add("list", _list, "show the chapters, or one chapter's parameters")
    chapter = {"metavar": "CHAPTER", "help": "a name or number"}
    listing.add_argument("chapter", nargs="?", **chapter)

    run = add("run", _run, "run one chapter with your own parameters")

    sweep = add("sweep", _sweep, "run one chapter for each value of a parameter")
    sweep.add_argument(
        "--over",
        action="append",
        nargs="+",
        required=True,
        metavar=("NAME", "VALUE"),
        help="a parameter and its values; give it twice for every pair of two",
    )

    for sub in (run, sweep):
        sub.add_argument("chapter", **chapter)
        sub.add_argument(
            "-p",
            "--parameter",
            action="append",
            nargs="+",
            default=[],
            metavar=("NAME", "VALUE"),
            help="set a parameter; write a list as 1,2,3 or [1, 2, 3]",
        )

    analyze = add("analyze", analyze_command.run, "run the methods on your own table")
    analyze_command.add_arguments(analyze)

    classroom = add(
        "classroom", _classroom, "write the chapters and assignments for a class"
    )
    classroom.add_argument("folder", type=Path, metavar="DIR")

    folders = {build: "_build", run: "_runs/CHAPTER", sweep: "_runs/CHAPTER-sweep"}
    for sub, folder in folders.items():
        sub.add_argument("--out", type=Path, metavar="DIR", help=f"default: {folder}")
        sub.add_argument(
            "--scheduler", metavar="ADDRESS", help="send the replications to Dask"
        )
        sub.add_argument(
            "--preset", choices=PRESETS, default="standard", help="default: standard"
        )
        for flag, low, text in [
            ("--seed", 0, "seed of every simulation"),
            ("--jobs", 1, "worker processes (default: one for each core)"),
        ]:
            sub.add_argument(flag, type=partial(_at_least, low), metavar="N", help=text)
    return parser
