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
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

# A linear form: the multiple of each column's slope, and under CONSTANT a number.
Form = dict[int, Fraction | int]
CONSTANT = -1
# The intercept's names, unless columns have them.
INTERCEPT = ("intercept", "Intercept")

NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
QUOTED = re.compile(r"""`(?:[^`]|``)*`|"(?:[^"]|"")*"|'(?:[^']|'')*'""")
WORD = re.compile(r"\w+|\*\*|==|.", re.DOTALL)
SPACE = re.compile(r"[^\S\n]*")
DECIMAL_COMMA = re.compile(",[0-9]+")
UNKNOWN = re.compile(r"[^-+*/^=(),;\n<>!−–×·÷≤≥≠]*")
SYMBOLS = {symbol: symbol for symbol in "+-*/^=(),"} | {
    **{"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/"},
    **{"**": "^", "==": "=", ";": ",", "\n": ","},
}
NONLINEAR = "is not linear: slopes may only be added and multiplied by numbers"
# One spelling for an accented letter, however it was typed.
_normalize = partial(unicodedata.normalize, "NFC")


class Token(NamedTuple):
    kind: str  # a symbol, "name", "number" or "error"
    text: str
    value: Any = None  # a form, or what is wrong


class Unreadable(Exception):
    """What is wrong with an equation, as the end of a sentence about it."""


def backticked(name: str, always: bool = False) -> str:
    """A column's name as it is written in a restriction."""
    bare = name.isidentifier() and not always
    return name if bare else f"`{name.replace('`', '``')}`"


def quoted(names: Sequence[str]) -> list[str]:
    """Beside a column named like a number or an equation, bare words are ambiguous."""
    always = any("=" in name or NUMBER.fullmatch(name.strip()) for name in names)
    return [backticked(name, always) for name in names]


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
                self._starting[_match(WORD, name)].append(name)

    def read(self, text: str) -> list[tuple[Form, str]]:
        """Each ``form = 0`` in ``text``, and its words. k sides give k - 1 forms."""
        text, equations = _normalize(text), []
        for comma, group in groupby(self._tokens(text), lambda t: t.kind == ","):
            if comma:
                continue
            tokens = list(group)
            words = "".join([token.text for token in tokens]).strip()
            try:
                *sides, last = _Parser(tokens).sides()
                if not sides:
                    raise Unreadable("is not an equation: it needs an = sign")
                if all(token.kind != "name" for token in tokens):
                    raise Unreadable("names no column")
            except Unreadable as problem:
                raise ValueError(f"The restriction {words!r} {problem}.") from None
            equations += [(_add(side, last, -1), words) for side in sides]
        return equations

    def _tokens(self, text: str, without: str = "") -> Iterator[Token]:
        at = len(_match(SPACE, text))
        while at < len(text):
            kind, word, value = self._token(text, at, without)
            word += _match(SPACE, text, at + len(word))
            yield Token(kind, word, value)
            at += len(word)

    def _token(self, text: str, at: int, without: str) -> tuple[str, str, Any]:
        word = _match(WORD, text, at)
        number = _match(NUMBER, text, at) if word[0] in ".0123456789" else ""
        if word in "`\"'" and (whole := _match(QUOTED, text, at)):
            return self._name(whole[1:-1].replace(2 * word, word), whole)
        for name in self._starting.get(word, ()):
            end = at + len(name)
            if name == without or not text.startswith(name, at):
                continue
            inside_word = re.fullmatch(r"\w\w", text[end - 1 : end + 1])
            # Whoever quotes names means a bare number as a number.
            as_number = len(number) > len(name) or (number == name and "`" in text)
            if inside_word or as_number:
                continue
            if not name.isidentifier() and self._is_arithmetic(name):
                problem = (
                    f"is ambiguous: {name} is a column and also arithmetic. Write "
                    f"{backticked(name)} for the column; for the arithmetic, put the "
                    "names of columns in backticks"
                )
                return "error", name, problem
            return self._name(name, name)
        if number:
            return _number(number, _match(DECIMAL_COMMA, text, at + len(number)))
        if word in SYMBOLS:
            return SYMBOLS[word], word, None
        if word in "<>!≤≥≠":
            problem = "is an inequality; only equations can be imposed"
            return "error", word, problem
        word = _match(UNKNOWN, text, at)
        return "error", word, self._unknown(word.strip())

    def _name(self, name: str, word: str) -> tuple[str, str, Any]:
        positions = self._exact.get(name) or self._trimmed.get(name.strip())
        if not positions:
            return "error", word, self._unknown(name)
        if len(positions) > 1:
            problem = f"is ambiguous: X has several columns {name!r}; rename them"
            return "error", word, problem
        return "name", word, {positions[0]: 1}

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
        self.tokens, self.at = [*tokens, Token("end", "")], 0

    def sides(self) -> list[Form]:
        for token in self.tokens:
            if token.kind == "error":
                raise Unreadable(token.value)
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
            return dict(self.tokens[self.at - 1].value)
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


def _number(word: str, after_comma: str) -> tuple[str, str, Any]:
    if after_comma:
        problem = (
            "has a comma between digits. Write decimals with a point, and put a "
            "space after a comma between restrictions"
        )
        return "error", word + after_comma, problem
    if math.isinf(value := float(word)):
        return "error", word, "has a number that is too large"
    return "number", word, {CONSTANT: Fraction(repr(value))} if value else {}


def _match(pattern: re.Pattern[str], text: str, at: int = 0) -> str:
    found = pattern.match(text, at)
    return found[0] if found else ""
