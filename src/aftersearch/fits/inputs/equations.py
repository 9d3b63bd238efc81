"""Reads linear equations in column names, as people write them.

The text is parsed by the grammar below and never evaluated. Arithmetic is exact, so
``0.1*a + 0.2*a - 0.3*a`` is zero.

    text     = equation, separated by commas, semicolons or line breaks
    equation = sum "=" sum {"=" sum}
    sum      = product {("+" | "-") product}
    product  = signed {("*" | "/") signed}      the "*" may be left out after a number
    signed   = {"+" | "-"} atom ["^" signed]
    atom     = number | name | "`" name "`" | "(" sum ")"
"""

import difflib
import math
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

# A linear form: the multiple of each column's slope, and under CONSTANT a number.
Form = dict[int, Fraction | int]
CONSTANT = -1
# The intercept's names, unless columns have them.
INTERCEPT = ("intercept", "Intercept")

NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
QUOTED = re.compile(r"""`(?:[^`]|``)*`|"(?:[^"]|"")*"|'(?:[^']|'')*'""")
WORD = re.compile(r"\w+|\*\*|==|.", re.DOTALL)
UNKNOWN = re.compile(r"[^-+*/^=(),;\n<>!−–×·÷≤≥≠]*")
SYMBOLS = {symbol: symbol for symbol in "+-*/^=(),"} | {
    **{"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/"},
    **{"**": "^", "==": "=", ";": ",", "\n": ","},
}
NONLINEAR = "is not linear: slopes may only be added and multiplied by numbers"


class Equation(NamedTuple):
    """``form = 0``, and the words that it came from."""

    form: Form
    text: str


class Token(NamedTuple):
    kind: str  # a symbol, "name", "number" or "error"
    start: int
    end: int
    value: Form | None = None
    problem: str = ""


class Unreadable(Exception):
    """What is wrong with an equation, as the end of a sentence about it."""


def backticked(name: str) -> str:
    """A column's name as it is written in a restriction."""
    return name if name.isidentifier() else f"`{name.replace('`', '``')}`"


class EquationReader:
    """Reads equations in the slopes of the columns called ``names``.

    With ``intercept``, that is one more unknown, after the slopes.
    """

    def __init__(self, names: Sequence[str], intercept: bool = False) -> None:
        self.names, self.intercept = list(names), intercept
        self._exact: dict[str, list[int]] = defaultdict(list)
        self._trimmed: dict[str, list[int]] = defaultdict(list)
        for position, name in enumerate(map(_normalize, names)):
            self._exact[name].append(position)
            self._trimmed[name.strip()].append(position)
        for name in INTERCEPT if intercept else ():
            self._trimmed.setdefault(name, [len(self.names)])
        # Names that may go unquoted, by their first word and with the longest first.
        self._starting: dict[str, list[str]] = defaultdict(list)
        for name in sorted(self._trimmed, key=len, reverse=True):
            if any(char not in SYMBOLS and not char.isspace() for char in name):
                self._starting[_word(name, 0)].append(name)

    def read(self, text: str) -> list[Equation]:
        """The equations in ``text``. A chain of k sides gives k - 1 of them."""
        text = _normalize(text)
        equations = []
        for comma, group in groupby(self._tokens(text), lambda t: t.kind == ","):
            if comma:
                continue
            tokens = list(group)
            words = text[tokens[0].start : tokens[-1].end].strip()
            try:
                *sides, last = _Parser(tokens).sides()
                if not sides:
                    raise Unreadable("is not an equation: it needs an = sign")
                if all(token.kind != "name" for token in tokens):
                    raise Unreadable("names no column")
            except Unreadable as problem:
                raise ValueError(f"The restriction {words!r} {problem}.") from None
            equations += [Equation(_add(side, last, -1), words) for side in sides]
        return equations

    def _tokens(self, text: str, without: str = "") -> Iterator[Token]:
        at = 0
        while at < len(text):
            if text[at].isspace() and text[at] != "\n":
                at += 1
            else:
                token = self._token(text, at, without)
                yield token
                at = token.end

    def _token(self, text: str, at: int, without: str) -> Token:
        word, number = _word(text, at), NUMBER.match(text, at)
        if word in "`\"'" and (quoted := QUOTED.match(text, at)):
            name = quoted[0][1:-1].replace(2 * word, word)
            return self._name(name, at, quoted.end())
        for name in self._starting.get(word, ()):
            end = at + len(name)
            if name == without or not text.startswith(name, at):
                continue
            inside_word = re.fullmatch(r"\w\w", text[end - 1 : end + 1])
            # Whoever quotes names means a bare number as a number.
            as_number = number and (
                number.end() > end or (number.end() == end and "`" in text)
            )
            if inside_word or as_number:
                continue
            if not name.isidentifier() and self._is_arithmetic(name):
                problem = (
                    f"is ambiguous: {name} is a column and also arithmetic. Write "
                    f"{backticked(name)} for the column; for the arithmetic, put the "
                    "names of columns in backticks"
                )
                return Token("error", at, end, problem=problem)
            return self._name(name, at, end)
        if number:
            return _number(text, at, number.end())
        if word in SYMBOLS:
            return Token(SYMBOLS[word], at, at + len(word))
        if word in "<>!≤≥≠":
            problem = "is an inequality; only equations can be imposed"
            return Token("error", at, at + 1, problem=problem)
        end = at + len(_word(text, at, UNKNOWN))
        return Token("error", at, end, problem=self._unknown(text[at:end].strip()))

    def _name(self, name: str, start: int, end: int) -> Token:
        positions = self._exact.get(name) or self._trimmed.get(name.strip())
        if not positions:
            return Token("error", start, end, problem=self._unknown(name))
        if len(positions) > 1:
            problem = f"is ambiguous: X has several columns {name!r}; rename them"
            return Token("error", start, end, problem=problem)
        return Token("name", start, end, {positions[0]: 1})

    def _is_arithmetic(self, name: str) -> bool:
        """Whether a name such as ``a-b`` could also be read without that column."""
        try:
            _Parser(list(self._tokens(name, without=name))).sides()
        except Unreadable:
            return False
        return True

    def _unknown(self, name: str) -> str:
        folded = {known.casefold(): known for known in self.names}
        close = difflib.get_close_matches(name.casefold()[:200], folded, n=1)
        listed = ", ".join(map(backticked, self.names[:12]))
        listed += ", ..." if len(self.names) > 12 else ""
        hint = f" Did you mean {backticked(folded[close[0]])}?" if close else ""
        return (
            f"has the unknown name {name!r}.{hint} Restrictions must be linear in "
            f"the columns of X: {listed}"
            + ("; and in the intercept" if self.intercept else "")
        )


class _Parser:
    """Recursive descent over the tokens of one equation."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = [*tokens, Token("end", 0, 0)]
        self.at = 0

    def sides(self) -> list[Form]:
        for token in self.tokens:
            if token.problem:
                raise Unreadable(token.problem)
        try:
            sides = [self._sum()]
            while self._take("="):
                sides.append(self._sum())
        except RecursionError:
            raise Unreadable("is nested too deeply") from None
        if not self._take("end"):
            raise Unreadable("lacks an operator, a comma or an opening bracket")
        return sides

    def _take(self, *kinds: str) -> str:
        """Step past the next token if it is of one of these kinds, and say which."""
        kind = self.tokens[self.at].kind
        if kind not in kinds:
            return ""
        self.at += 1
        return kind

    def _sum(self) -> Form:
        form = self._product()
        while sign := self._take("+", "-"):
            form = _add(form, self._product(), 1 if sign == "+" else -1)
        return form

    def _product(self) -> Form:
        form, divided = self._signed(), False
        while True:
            before, after = self.tokens[self.at - 1].kind, self.tokens[self.at].kind
            implied = before == "number" and after in ("name", "(")
            if implied and divided:
                raise Unreadable("is ambiguous: write * or brackets after a division")
            operator = "*" if implied else self._take("*", "/")
            if not operator:
                return form
            other, divided = self._signed(), operator == "/"
            if divided:
                if not _constant(other):
                    raise Unreadable("divides by zero")
                form = _add({}, form, Fraction(1) / _constant(other))
            elif form.keys() <= {CONSTANT}:
                form = _add({}, other, _constant(form))
            else:
                form = _add({}, form, _constant(other))

    def _signed(self) -> Form:
        if sign := self._take("+", "-"):
            return _add({}, self._signed(), 1 if sign == "+" else -1)
        form = self._atom()
        if not self._take("^"):
            return form
        try:
            power = math.pow(_constant(form), _constant(self._signed()))
        except (OverflowError, ValueError):
            raise Unreadable("has a power that is not a finite number") from None
        return {CONSTANT: Fraction(repr(power))}

    def _atom(self) -> Form:
        if self._take("name", "number"):
            return dict(self.tokens[self.at - 1].value or {})
        if not self._take("("):
            raise Unreadable("lacks a name or a number beside an operator")
        form = self._sum()
        if not self._take(")"):
            raise Unreadable("lacks a closing bracket")
        return form


def _add(form: Form, other: Form, multiple: Fraction | int) -> Form:
    """Add a multiple of ``other`` to ``form``, in place."""
    for key, value in other.items():
        form[key] = form.get(key, 0) + multiple * value
    return form


def _constant(form: Form) -> Fraction | int:
    if form.keys() - {CONSTANT}:
        raise Unreadable(NONLINEAR)
    return form.get(CONSTANT, 0)


def _number(text: str, start: int, end: int) -> Token:
    if comma := re.match(r",[0-9]+", text[end : end + 20]):
        problem = (
            "has a comma between digits. Write decimals with a point, and put a "
            "space after a comma between restrictions"
        )
        return Token("error", start, end + comma.end(), problem=problem)
    value = float(text[start:end])
    if math.isinf(value):
        return Token("error", start, end, problem="has a number that is too large")
    form: Form = {CONSTANT: Fraction(repr(value))} if value else {}
    return Token("number", start, end, form)


def _word(text: str, at: int, pattern: re.Pattern[str] = WORD) -> str:
    found = pattern.match(text, at)
    return found[0] if found else ""


def _normalize(text: str) -> str:
    """One spelling for an accented letter, however it was typed."""
    return unicodedata.normalize("NFC", text)
