"""Linear restrictions ``R beta = r`` on the slopes, and lists of them to compare.

Restrictions are solved for some slopes in terms of the others, which are then free.
Chapter 4 teaches them.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from numbers import Integral
from typing import Any

import numpy as np

from aftersearch.fits.inputs.checks import check_count
from aftersearch.fits.inputs.columns import Columns
from aftersearch.fits.inputs.equations import CONSTANT, EquationReader, quoted
from aftersearch.fits.inputs.frames import is_frame, names_of
from aftersearch.fits.least_squares import RANK_TOLERANCE
from aftersearch.fits.types import Array, Positions

# Text, a list of texts, a pair (R, r), or None.
Restrictions = str | Sequence[Any] | None

UNRESTRICTED = "unrestricted"
# 32,768 candidates, which take about a minute to compare on a small table.
MOST_RESTRICTIONS = 15
# Beside its row's largest entry, an entry of a computed R this small is rounding.
ROUNDING = 1e-15


class Contradiction(ValueError):
    """No slopes satisfy all of the restrictions."""


@dataclass(frozen=True)
class Solution:
    """All that the restrictions allow: ``beta[tied] = offset + ties @ beta[free]``."""

    free: Positions
    tied: Positions
    ties: Array
    offset: Array
    text: str
    # Whether they restrict the intercept, which is then an unknown like the slopes.
    on_intercept: bool = False

    @property
    def drops_columns(self) -> bool:
        """Whether the restrictions do no more than set slopes to zero."""
        return not (self.on_intercept or self.offset.any() or self.ties.any())

    @property
    def restricted(self) -> Positions:
        """The unknowns that some restriction involves."""
        return np.append(self.tied, self.free[self.ties.any(axis=0)])

    def slopes(self, free: Array) -> Array:
        """All the slopes, given the free ones."""
        beta = np.empty(len(self.free) + len(self.tied))
        beta[self.free], beta[self.tied] = free, self.offset + self.ties @ free
        return beta


def nested_candidates(
    columns: Any = None, *, restrictions: str | Sequence[str] | None = None
) -> list[str]:
    """Candidates that grow one parameter at a time, for ``compare_models``.

    Parameters
    ----------
    columns : DataFrame, array, list of names or int
        Candidate k keeps the first k of these columns, and sets the slopes of the
        rest of them to zero. A number p stands for ``x1`` to ``xp``.
    restrictions : list of str
        Give these instead to start with all of them and release them in order.

    Returns
    -------
    list of str
        From the most restricted candidate to the unrestricted one.

    Examples
    --------
    >>> import aftersearch as af
    >>> af.nested_candidates(["age", "body mass"])
    ['age = `body mass` = 0', '`body mass` = 0', 'unrestricted']
    >>> af.nested_candidates(restrictions=["a = b", "b = c"])
    ['a = b, b = c', 'b = c', 'unrestricted']
    """
    if (columns is None) == (restrictions is None):
        raise ValueError("Give either columns or restrictions, and not both.")
    if restrictions is not None:
        texts = _listed(restrictions)
        return [_join(texts[k:]) for k in range(len(texts) + 1)]
    names = quoted(_names(columns))
    zeros = [" = ".join([*names[k:], "0"]) for k in range(len(names))]
    return [*zeros, UNRESTRICTED]


def restriction_subsets(
    restrictions: str | Sequence[str], *, columns: Any = None
) -> list[str]:
    """Every subset of some restrictions, as candidates for ``compare_models``.

    Parameters
    ----------
    restrictions : list of str
        At most 15, which make 32,768 candidates. One text is split at its commas.
    columns : DataFrame, array or list of names, optional
        If given, subsets that contradict themselves are left out.

    Returns
    -------
    list of str
        By increasing number of restrictions.

    Examples
    --------
    >>> import aftersearch as af
    >>> af.restriction_subsets(["a = b", "c = 0"])
    ['unrestricted', 'a = b', 'c = 0', 'a = b, c = 0']
    >>> af.restriction_subsets(["a = 0", "a = 1"], columns=["a", "b"])
    ['unrestricted', 'a = 0', 'a = 1']
    """
    texts = _listed(restrictions)
    if len(texts) > MOST_RESTRICTIONS:
        raise ValueError(
            f"restrictions has {len(texts)} entries, and the limit is "
            f"{MOST_RESTRICTIONS} ({2**MOST_RESTRICTIONS:,} subsets). List fewer, or "
            "use nested_candidates."
        )
    sizes = range(len(texts) + 1)
    subsets = [_join(chosen) for m in sizes for chosen in combinations(texts, m)]
    if columns is None:
        return subsets
    reader, consistent = EquationReader(_names(columns), intercept=True), []
    for subset in subsets:
        with suppress(Contradiction):
            solve(subset, reader)
            consistent.append(subset)
    return consistent


def solve(
    restrictions: Restrictions, reader: EquationReader, norms: Array | None = None
) -> Solution:
    """Reduce restrictions to their rank, and solve them.

    ``norms`` are the lengths of the columns of X. Each equation is solved for the slope
    whose column is the shortest for its multiple, so that none swamps another.
    """
    p = len(reader.names) + reader.intercept
    system, texts = _system(restrictions, reader)
    text = _join(list(dict.fromkeys(texts)))
    if not system[:, p].any() and (np.count_nonzero(system, axis=1) == 1).all():
        tied = np.flatnonzero(system.any(axis=0))
        rows = np.broadcast_to(0.0, (len(tied), p + 1))
        free = np.setdiff1d(np.arange(p), tied)
        return Solution(free, tied, rows[:, : len(free)], rows[:, p], text)
    rows, tied = _eliminate(system, texts, np.ones(p) if norms is None else norms)
    free = np.setdiff1d(np.arange(p), tied)
    return Solution(free, tied, -rows[:, free], rows[:, p], text)


def _eliminate(
    system: Array, texts: list[str], norms: Array
) -> tuple[Array, Positions]:
    """Gauss-Jordan elimination of ``[R r]``, which keeps zeros and equalities exact."""
    m, p = len(system), len(norms)
    # The last m columns record which equations each row was made from.
    rows = np.zeros((min(m, p), p + 1 + m))
    tied: list[int] = []
    for i, equation in enumerate(system):
        row = np.concatenate([equation, np.arange(m) == i])
        used = np.flatnonzero(row[tied])
        multiples, earlier = row[tied][used], rows[used]
        row = _less(row, multiples @ earlier, np.abs(multiples) @ np.abs(earlier))
        present = np.flatnonzero(row[:p])
        if len(present):
            pivot = present[np.argmin(norms[present] / np.abs(row[present]))]
            row /= row[pivot]
            changed = np.flatnonzero(rows[:, pivot])
            step = np.outer(rows[changed, pivot], row)
            rows[changed] = _less(rows[changed], step, np.abs(step))
            rows[len(tied)] = row
            tied.append(pivot)
        elif row[p]:
            guilty = dict.fromkeys(texts[j] for j in np.flatnonzero(row[p + 1 :]))
            words = " and ".join(map(repr, guilty))
            raise Contradiction(
                f"The restrictions {words} contradict each other; drop one of them."
                if len(guilty) > 1
                else f"The restriction {words} contradicts itself; correct or drop it."
            )
    return rows[: len(tied)], np.array(tied, dtype=np.intp)


def _less(values: Array, step: Array, size: Array) -> Array:
    """``values - step``, and zero where terms of that ``size`` cancel."""
    difference = values - step
    return np.where(np.abs(difference) > RANK_TOLERANCE * size, difference, 0.0)


def _system(
    restrictions: Restrictions, reader: EquationReader
) -> tuple[Array, list[str]]:
    """The matrix ``[R r]``, and the words for each of its rows."""
    if restrictions is None or isinstance(restrictions, str):
        restrictions = [restrictions or ""]
    listed = isinstance(restrictions, list | tuple)
    if not (listed and all(isinstance(text, str) for text in restrictions)):
        system = _matrices(restrictions, reader.names)
        names = quoted(reader.names)
        texts = [_in_words(row, names) for row in system]
        return np.insert(system, [-1] * reader.intercept, 0.0, axis=1), texts
    texts = [text for text in restrictions if text != UNRESTRICTED]
    equations = [equation for text in texts for equation in reader.read(text)]
    system = np.zeros((len(equations), len(reader.names) + reader.intercept + 1))
    for row, (form, text) in zip(system, equations, strict=True):
        try:
            for key, value in form.items():
                row[key] = -value if key == CONSTANT else value
        except OverflowError:
            raise ValueError(
                f"The restriction {text!r} has a number that is too large."
            ) from None
    return system, [text for _, text in equations]


def _matrices(pair: Sequence[Any], names: list[str]) -> Array:
    p = len(names)
    try:
        parts = pair if isinstance(pair, list | tuple) else ()
        R, r = (np.asarray(part, dtype=float) for part in parts)
    except (TypeError, ValueError):
        raise ValueError(
            "restrictions must be text such as 'x1 = x2', a list of such texts, or a "
            f"pair (R, r); got {pair!r:.80}."
        ) from None
    R = np.atleast_2d(R)
    if R.ndim != 2 or R.shape[1] != p:
        raise ValueError(
            f"In restrictions, R has shape {R.shape}; it needs a column for each of "
            f"the {p} columns of X, and none for the intercept."
        )
    if is_frame(pair[0]):
        R = R[:, Columns(p, tuple(names)).order_in(names_of(pair[0])) or slice(None)]
    if r.ndim and r.size != len(R):
        raise ValueError(
            f"In restrictions, R has {len(R)} rows but r has {r.size} entries; "
            "they must match."
        )
    if not (np.isfinite(R).all() and np.isfinite(r).all()):
        raise ValueError("In restrictions, R and r must hold no NaN or infinity.")
    R = R * (np.abs(R) > ROUNDING * np.abs(R).max(axis=1, keepdims=True))
    return np.column_stack([R, np.broadcast_to(r.ravel(), len(R))])


def _in_words(row: Array, names: list[str]) -> str:
    terms = (f"{row[j]:+.15g}*{names[j]}" for j in np.flatnonzero(row[:-1]))
    spaced = (f"{term[0]} {term[1:].removeprefix('1*')}" for term in terms)
    return f"{' '.join(spaced).removeprefix('+ ') or 0} = {row[-1] + 0.0:.15g}"


def _join(texts: Sequence[str]) -> str:
    return ", ".join(texts) or UNRESTRICTED


def _listed(restrictions: str | Sequence[str]) -> list[str]:
    if isinstance(restrictions, str):
        pieces = re.findall(r"(?:`[^`]*`|\([^()]*\)|[^,;\n])+", restrictions)
        return [piece.strip() for piece in pieces if piece.strip()]
    texts = list(restrictions) if np.iterable(restrictions) else [None]
    if not all(isinstance(text, str) for text in texts):
        raise ValueError(
            "restrictions must be a list of texts such as 'x1 = x2'; "
            f"got {restrictions!r:.80}."
        )
    return [str(text) for text in texts]


def _names(columns: Any) -> list[str]:
    if isinstance(columns, Integral):
        return Columns(check_count(columns, "columns", 1)).names
    if is_frame(columns) or np.ndim(columns) == 2:
        return Columns.of(columns).names
    if np.ndim(columns) == 1:
        return [str(name) for name in columns]
    raise ValueError(
        f"columns must be a table, a list of names or a count; got {columns!r:.80}."
    )
