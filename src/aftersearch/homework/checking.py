"""Tells a student whether a step is right, without showing the right value.

A step is a function that takes any random draws as arguments. Its check calls it on
small problems of its own, so the verdict has no Monte Carlo error, and no constant can
pass. Known mistakes are recognized by the values that they give.
"""

import hashlib
import sys
import traceback
import unicodedata
from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Any

import numpy as np

from aftersearch.simulation.runner import stream

Answer = Callable[..., Any]
Check = Callable[[Answer, np.random.Generator], None]

RIGHT, WRONG, NOT_DONE = "right", "not right yet", "not done yet"
PROBLEMS = 4
# Right answers differ by rounding, or by the error of a finite difference.
TOLERANCE = 1e-5


class Mistake(Exception):
    """What to tell the student."""


class Assignment:
    """One student's seed, and how far they have come."""

    steps: tuple[Check, ...]
    # For the steps that are to be done by hand, the modules that they may not call.
    barred: Mapping[int, tuple[str, ...]] = {}

    def __init__(self, student: str | int) -> None:
        self.student = " ".join(str(student).split())
        self.seed = seed_of(self.student)
        self.rng = stream(self.seed, type(self).__name__)
        self.status = dict.fromkeys(range(1, len(self.steps) + 1), NOT_DONE)

    def __repr__(self) -> str:
        if not self.student:
            return "Practice data. Enter your name or number in the first code cell."
        return f"The data of {self.student}, from the seed {self.seed}."

    def check(self, step: int, answer: Answer) -> None:
        """Try a step's function, and print the verdict."""
        if step not in self.status:
            raise ValueError(f"The steps are 1 to {len(self.steps)}, got {step!r}.")
        self.status[step], advice = self._judge(step, answer)
        print(f"Step {step} is {self.status[step]}. {advice}".strip())

    def passed(self, *steps: int) -> bool:
        """Whether these steps are right. If not, it says which are awaited."""
        awaited = [f"step {step}" for step in steps if self.status[step] != RIGHT]
        if awaited:
            print(f"This cell waits for {', '.join(awaited)}.")
        return not awaited

    def summary(self) -> None:
        print(self)
        for step, status in self.status.items():
            print(f"Step {step}: {status}")
        print("The written answers are not checked here. Your instructor reads them.")

    def _judge(self, step: int, answer: Answer) -> tuple[str, str]:
        check = self.steps[step - 1]
        guarded = _guarded(answer, self.barred.get(step, ()))
        try:
            for number in range(PROBLEMS):
                check(guarded, stream(self.seed, f"check {step}", number))
        except NotImplementedError as error:
            inner = traceback.extract_tb(error.__traceback__)[-1].name
            own = inner == getattr(answer, "__name__", inner)
            return NOT_DONE, "" if own else f"It calls {inner}, which is not written."
        except Mistake as mistake:
            return WRONG, str(mistake)
        return RIGHT, ""


def seed_of(student: str) -> int:
    """The same on every computer, whatever the case, spacing or leading zeros."""
    name = " ".join(unicodedata.normalize("NFKC", student).casefold().split())
    return int.from_bytes(hashlib.sha256(name.lstrip("0").encode()).digest()[:6])


def numbers(value: Any, shape: tuple[int, ...], what: str) -> np.ndarray:
    """A student's result as an array of this shape. ``what`` describes it."""
    try:
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise Mistake(f"It should return {what}.") from None
    if array.shape != shape:
        raise Mistake(
            f"It should return {what}. On the test problem that has the shape "
            f"{shape}, and yours has {array.shape}."
        )
    if np.isnan(array).any():
        raise Mistake("Its result has NaN in it. Look for 0/0, or a negative's root.")
    return array


def positions(value: Any, p: int) -> frozenset[int]:
    """A student's result as a set of columns, out of ``p``."""
    M = np.asarray(list(value) if isinstance(value, set) else value)
    if M.dtype == bool and M.size:
        raise Mistake("It returns a mask. np.flatnonzero turns one into positions.")
    if M.ndim != 1 or (M.size and M.dtype.kind not in "iu"):
        raise Mistake("It should return a list of whole numbers: the columns chosen.")
    columns = frozenset(M.tolist())
    if len(columns) < len(M) or not columns <= set(range(p)):
        raise Mistake("The positions must be distinct, and from 0 to X.shape[1] - 1.")
    return columns


def expect(got: Any, right: Any, slips: Mapping[str, Any], hint: str) -> None:
    """Accept the ``right`` value, or else advise. Any value may be a stack of them.

    ``slips`` maps advice to the value that a known mistake gives.
    """

    def among(values: Any) -> bool:
        stack = np.reshape(values, (-1, *np.shape(got)))
        return any(np.allclose(got, v, rtol=TOLERANCE, atol=TOLERANCE) for v in stack)

    if not among(right):
        raise Mistake(next((text for text in slips if among(slips[text])), hint))


def _guarded(answer: Answer, barred: tuple[str, ...]) -> Answer:
    """The function on copies of its arguments, with its failures put into words."""

    def watch(frame: Any, event: str, argument: Any) -> None:
        if str(frame.f_globals.get("__name__")).startswith(barred):
            raise Mistake("It has a package do the work. Write this step yourself.")

    def call(*arguments: Any) -> Any:
        copies = [a if callable(a) else deepcopy(a) for a in arguments]
        profiler = sys.getprofile()
        try:
            sys.setprofile(watch if barred else profiler)
            result = answer(*copies)
        except (NotImplementedError, Mistake):
            raise
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            own = [f.line for f in frames if f.name == getattr(answer, "__name__", "")]
            place = f" at `{own[-1]}`" if own and own[-1] else ""
            raise Mistake(
                f"It raised {type(error).__name__}{place}: {error}\n"
                "(The test problems have other sizes and values than your data.)"
            ) from None
        finally:
            sys.setprofile(profiler)
        for given, copy in zip(arguments, copies, strict=True):
            # A nudge that was made and undone may leave a rounding error.
            if isinstance(given, np.ndarray) and not np.allclose(given, copy, 0, 1e-12):
                raise Mistake("It changes an array that it was given. Work on a copy.")
        if result is None:
            raise Mistake("It returns nothing. Is a `return` missing?")
        return result

    return call
