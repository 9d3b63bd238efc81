"""Judges a paper's statements against a simulation.

Every verdict comes from a confidence interval for the paired difference between what
was measured and what was expected. A statement holds if the whole interval agrees with
it, fails if none of the interval does, and is otherwise inconclusive.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from aftersearch.fits.inputs.checks import check_choice
from aftersearch.runtime.outputs import (
    CORRECTED,
    INCONCLUSIVE,
    NOT_REPRODUCED,
    REPRODUCED,
    VERDICTS,
    Claim,
    show_claim,
)
from aftersearch.runtime.words import WORDS
from aftersearch.simulation.estimates import Measured, as_estimate

# Bonferroni: a 5% chance of any wrong verdict among this many claims.
MOST_CLAIMS = 500
RISK_PER_CLAIM = 0.05 / MOST_CLAIMS
# A tolerance this small allows for rounding only, even where zero is expected.
ROUNDING = 1e-6
ID = re.compile(r"[a-z0-9-]+(\.[a-z0-9-]+)*")


class Details(TypedDict, total=False):
    """What any claim may add. The manual's page on claims describes each."""

    id: str
    measures: str
    covers: Sequence[str]
    note: str
    text_says: str | None
    wide: str


class Claims:
    """Judges and shows the claims of one paper, or the book's own if it is None.

    ``measured`` and ``expected`` are estimates, or exact numbers. If they are arrays
    or lists, the claim is that every comparison holds. An equality's tolerance is
    recorded as a share of ``expected``, or of ``scale`` where that is zero.
    """

    def __init__(self, paper: str | None) -> None:
        self.paper = paper

    def equal(
        self,
        result: str,
        statement: str,
        measured: Measured,
        expected: Measured,
        *,
        tolerance: ArrayLike,
        scale: Measured | None = None,
        **details: Unpack[Details],
    ) -> None:
        """Claim that ``measured`` is within ``tolerance`` of ``expected``."""
        claim = judge("equal", measured, expected, tolerance)
        share = _share(tolerance, expected if scale is None else scale)
        self._show(replace(claim, share=share), result, statement, details)

    def greater(
        self,
        result: str,
        statement: str,
        measured: Measured,
        than: Measured,
        **details: Unpack[Details],
    ) -> None:
        """Claim that ``measured`` is the larger, beyond Monte Carlo error."""
        self._show(judge("greater", measured, than), result, statement, details)

    def less(
        self,
        result: str,
        statement: str,
        measured: Measured,
        than: Measured,
        **details: Unpack[Details],
    ) -> None:
        """Claim that ``measured`` is the smaller, beyond Monte Carlo error."""
        self._show(judge("less", measured, than), result, statement, details)

    def in_words(
        self,
        result: str,
        statement: str,
        measured: Measured,
        word: str,
        **details: Unpack[Details],
    ) -> None:
        """Claim that a ratio or a share is what ``word`` means in the book's table."""
        check_choice(word, "word", tuple(WORDS))
        limits = {"greater": WORDS[word].low, "less": WORDS[word].high}
        sides = {side: limit for side, limit in limits.items() if np.isfinite(limit)}

        def harm(side: str) -> tuple[float, float]:
            """A side that fails comes first, and then the one with least room."""
            least, most = _excess(side, measured, sides[side], 0.0)
            return (least.max() if least.max() >= 0 else -np.inf), most.max()

        worst = max(sides, key=harm)
        meaning = f"“{word}” is {WORDS[word].meaning}"
        details["measures"] = f"{details.get('measures', 'Value')} ({meaning})"
        self._show(judge(worst, measured, sides[worst]), result, statement, details)

    def corrected(
        self,
        result: str,
        statement: str,
        *,
        printed: Measured,
        corrected: Measured,
        expected: Measured,
        tolerance: ArrayLike,
        scale: Measured | None = None,
        **details: Unpack[Details],
    ) -> None:
        """Claim that the printed form misses ``expected``, and ours meets it."""
        theirs = judge("equal", printed, expected, tolerance)
        # Report all three numbers where the printed form does worst.
        worst = np.argmax(_excess("equal", printed, expected, tolerance)[0])
        ours = judge("equal", corrected, expected, tolerance, int(worst))
        if theirs.verdict == REPRODUCED:
            verdict = REPRODUCED
        elif INCONCLUSIVE in (theirs.verdict, ours.verdict):
            verdict = INCONCLUSIVE
        else:
            verdict = CORRECTED if ours.verdict == REPRODUCED else NOT_REPRODUCED
        claim = replace(
            ours,
            verdict=verdict,
            printed=theirs.measured,
            share=_share(tolerance, expected if scale is None else scale),
            text_says=CORRECTED,
        )
        self._show(claim, result, statement, details)

    def _show(
        self, claim: Claim, result: str, statement: str, details: Details
    ) -> None:
        if unknown := set(details) - set(Details.__annotations__):
            raise TypeError(f"A claim takes no argument {unknown.pop()!r}.")
        fields: dict[str, Any] = {
            name: " ".join(value.split()) if isinstance(value, str) else value
            for name, value in {"statement": statement, **details}.items()
        }
        claim = replace(claim, paper=self.paper, result=result, **fields)
        if claim.text_says is not None:
            check_choice(claim.text_says, "text_says", VERDICTS)
        if claim.id and not ID.fullmatch(claim.id):
            raise ValueError(f"id must be like 'a-finding.a-case', got {claim.id!r}.")
        if claim.id and self.paper:
            claim = replace(claim, finding=claim.id.partition(".")[0])
        show_claim(claim)


def judge(
    relation: str,
    measured: Measured,
    expected: Measured,
    tolerance: ArrayLike = 0.0,
    place: int | None = None,
) -> Claim:
    """The verdict, with the numbers at ``place``: by default the least favourable."""
    least, most = _excess(relation, measured, expected, tolerance)
    # An exact tie satisfies an equality and contradicts a strict ordering.
    fails = np.any(least > 0 if relation == "equal" else least >= 0)
    holds = np.all(most <= 0 if relation == "equal" else most < 0)
    if place is None:
        place = int(np.argmax(least if fails else most))
    ours, theirs = as_estimate(measured), as_estimate(expected)
    columns = np.broadcast_arrays(
        ours.value, theirs.value, (ours - theirs).se, tolerance
    )
    value, target, se, width = (
        float(c.flat[place]) if np.isfinite(c.flat[place]) else None for c in columns
    )
    return Claim(
        paper=None,
        result="",
        statement="",
        measured=value,
        expected=target,
        se=se,
        verdict=NOT_REPRODUCED if fails else REPRODUCED if holds else INCONCLUSIVE,
        relation=relation,
        tolerance=width if relation == "equal" else None,
        comparisons=columns[0].size,
    )


def _share(tolerance: ArrayLike, quantity: Measured) -> float | None:
    """The largest tolerance as a share of its quantity, or None if that is zero."""
    width, size = np.broadcast_arrays(tolerance, np.abs(as_estimate(quantity).value))
    counted = width > ROUNDING
    if not size[counted].all():
        return None
    return float(np.max(width[counted] / size[counted], initial=0.0))


def _excess(
    relation: str, measured: Measured, expected: Measured, tolerance: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """Confidence limits for how far each comparison is on the wrong side."""
    gap = as_estimate(measured) - expected
    if gap.value.size == 0 or np.isnan(gap.value).any() or np.isnan(gap.se).any():
        raise ValueError("A claim cannot be judged on NaN, or on nothing.")
    if np.any(np.asarray(tolerance) < 0):
        raise ValueError("tolerance must not be negative.")
    freedom = min(gap.influence, default=2) - 1
    margin = -stdtrit(freedom, RISK_PER_CLAIM / gap.value.size) * gap.se
    excess = {
        "equal": np.abs(gap.value) - np.asarray(tolerance),
        "less": gap.value,
        "greater": -gap.value,
    }[relation]
    return np.ravel(excess - margin), np.ravel(excess + margin)
