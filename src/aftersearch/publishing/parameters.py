"""Reads a notebook's parameters cell, and checks values against it.

papermill only warns of a misspelt name and checks no types. So each parameter is
declared with its meaning above it, and its range or choices beside it::

    # Rows of the design.
    n: int = 100  # [10, 5000]
    # True variables, in each panel. A bound may name another parameter.
    sizes: list[int] = [10, 20]  # [1, n)
    # Whether X is drawn again.
    design: str = "fixed"  # {fixed, random}
    # A file with at least 40 rows and 10 columns of numbers.
    design_file: str = ""  # table(40, 10)

    # Rule `max(sizes) + 2 < n`: the fit needs two rows to spare.

Rules on several parameters end the cell. Each is a Python expression and its reason.
"""

import ast
import builtins
import difflib
import io
import math
import re
import sys
import tokenize
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

HEADING = "# Parameters of this chapter"
TYPES = {
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "str": "text",
}
INTERVAL = re.compile(r"([\[(])\s*(\S+),\s*(\S+?)\s*([\])])")
TABLE = re.compile(r"table\((\d+), (\d+)\)")
TRUTH = {"true": True, "yes": True, "false": False, "no": False}
RULE = re.compile(r"Rule `(.+?)`: (.+?)(?= Rule `|$)")
RULE_WORDS = ("abs", "all", "any", "len", "max", "min", "round", "set", "sum", "zip")


@dataclass(frozen=True)
class Rule:
    """A condition on the parameters that a range cannot express."""

    condition: str
    reason: str

    def __str__(self) -> str:
        return f"{self.condition}: {self.reason}"

    def names(self, declared: Iterable[str]) -> list[str]:
        """The parameters that the condition mentions, in the order declared."""
        nodes = ast.walk(ast.parse(self.condition))
        used = {node.id for node in nodes if isinstance(node, ast.Name)}
        return [name for name in declared if name in used]

    def check(self, values: Mapping[str, Any]) -> None:
        # The condition is the notebook's own code; a user's values are only its data.
        words = {word: getattr(builtins, word) for word in RULE_WORDS}
        if not eval(self.condition, {"__builtins__": words, **values}):
            given = ", ".join(f"{n} = {values[n]!r}" for n in self.names(values))
            raise ValueError(f"With {given}, this rule fails. {self}")


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str
    default: Any
    allowed: str
    help: str
    rules: tuple[Rule, ...] = ()  # those in which it is the last parameter named

    @property
    def item_type(self) -> str:
        """The type of the value, or of each item of a list."""
        return self.type.removeprefix("list[").removesuffix("]")

    @property
    def least_table(self) -> tuple[int, int] | None:
        """If it names a file with a design: the fewest rows and columns of that."""
        size = TABLE.fullmatch(self.allowed)
        return (int(size[1]), int(size[2])) if size else None

    def convert(self, value: Any) -> Any:
        """Return ``value`` in the declared type. Text is read as a user types it."""
        if self.type == self.item_type:
            return self._convert_item(value)
        if isinstance(value, str):
            value = _split(value, self.item_type)
        items = list(value) if isinstance(value, Iterable) else [value]
        if not items and self.default:
            raise ValueError(f"{self.name} must list at least one value.")
        return [self._convert_item(item) for item in items]

    def check_range(self, values: Mapping[str, Any]) -> None:
        """Refuse this parameter's value if it is outside its range or choices."""
        limited = self.allowed and not self.least_table
        for item in _as_list(values[self.name]):
            if limited and not self._admits(item, values):
                others = [w for w in re.findall(r"\w+", self.allowed) if w in values]
                where = "".join(f" with {name} = {values[name]}" for name in others)
                raise ValueError(
                    f"{self.name} must be in {self.allowed}{where}, got {item!r}."
                )

    def _admits(self, item: Any, values: Mapping[str, Any]) -> bool:
        interval = INTERVAL.fullmatch(self.allowed)
        if interval is None:
            choices = self.allowed.strip("{}").split(",")
            return item in [self._convert_item(choice.strip()) for choice in choices]
        opening, start, stop, closing = interval.groups()
        low = max(_as_list(values[start])) if start in values else float(start)
        high = min(_as_list(values[stop])) if stop in values else float(stop)
        return (low < item or (low == item and opening == "[")) and (
            item < high or (item == high and closing == "]")
        )

    def _convert_item(self, item: Any) -> Any:
        kind, value = self.item_type, item
        if isinstance(item, str) and kind != "str":
            value = _read(item)
        if isinstance(value, bool):
            if kind == "bool":
                return value
        elif isinstance(value, Real) and _fits_a_float(value):
            if kind == "float":
                return float(value)
            if kind == "int" and (isinstance(value, Integral) or value % 1 == 0):
                return math.floor(value)
        elif isinstance(value, str) and kind == "str":
            return value
        each = "" if self.type == kind else "Each item of "
        raise ValueError(f"{each}{self.name} must be {TYPES[kind]}, got {item!r}.")


def read_parameters(source: str) -> dict[str, Parameter]:
    """The declarations in the source of a parameters cell."""
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {t.start[0]: t.string for t in tokens if t.type == tokenize.COMMENT}
    declared, previous = {}, 0
    for node in ast.parse(source).body:
        if not (isinstance(node, ast.AnnAssign) and node.value and node.end_lineno):
            raise ValueError(
                f"Declare `name: type = value`, not `{ast.unparse(node)}`."
            )
        above = [comments.get(line, "") for line in range(previous + 1, node.lineno)]
        parameter = Parameter(
            name=ast.unparse(node.target),
            type=ast.unparse(node.annotation),
            default=ast.literal_eval(node.value),
            allowed=comments.get(node.end_lineno, "").lstrip("# "),
            help=" ".join(c.lstrip("# ") for c in above if c and c != HEADING),
        )
        if parameter.item_type not in TYPES:
            raise ValueError(
                f"{parameter.name} has type {parameter.type}; "
                f"use one of {', '.join(TYPES)}, or a list of one."
            )
        declared[parameter.name], previous = parameter, node.end_lineno
    ending = [text.lstrip("# ") for line, text in comments.items() if line > previous]
    for rule in (Rule(*parts) for parts in RULE.findall(" ".join(ending))):
        last = declared[rule.names(declared)[-1]]
        declared[last.name] = replace(last, rules=(*last.rules, rule))
    return declared


def with_defaults(source: str, values: Mapping[str, Any]) -> str:
    """The source of a parameters cell, with other defaults."""
    lines = source.encode().splitlines(keepends=True)
    for node in reversed(ast.parse(source).body):
        assert isinstance(node, ast.AnnAssign) and node.value and node.value.end_lineno
        name, old = ast.unparse(node.target), node.value
        if name in values:
            first, last = old.lineno - 1, node.value.end_lineno - 1
            before = lines[first][: old.col_offset]
            after = lines[last][old.end_col_offset :]
            lines[first : last + 1] = [before + repr(values[name]).encode() + after]
    return b"".join(lines).decode()


def resolve(
    declared: Mapping[str, Parameter], given: Mapping[str, Any]
) -> dict[str, Any]:
    """Return every parameter's checked value: the one given, or its default."""
    for name in given:
        if name not in declared:
            raise ValueError(unknown("parameter", name, declared))
    values = {
        name: parameter.convert(given.get(name, parameter.default))
        for name, parameter in declared.items()
    }
    for parameter in declared.values():
        parameter.check_range(values)
    for parameter in declared.values():
        for rule in parameter.rules:
            rule.check(values)
    return values


def designs(
    declared: Mapping[str, Parameter], values: Mapping[str, Any]
) -> list[tuple[str, int, int]]:
    """Each file named as a design, with the fewest rows and columns that it needs."""
    return [
        (values[name], *parameter.least_table)
        for name, parameter in declared.items()
        if parameter.least_table and values.get(name)
    ]


def unknown(kind: str, name: str, valid: Iterable[str]) -> str:
    names = list(valid)
    close = difflib.get_close_matches(str(name), names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return f"There is no {kind} {name!r}.{hint} Valid names: {', '.join(names)}."


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _read(text: str) -> Any:
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return TRUTH.get(text.strip().lower(), text)


def _split(text: str, item_type: str) -> list[Any]:
    """Read ``[1, 2]``, ``1,2`` or ``1 2``. Quote words that contain commas."""
    text = text.strip()
    if text[:1] + text[-1:] in ("[]", "()"):
        try:
            return list(ast.literal_eval(f"[{text[1:-1]}]"))
        except (ValueError, SyntaxError):
            text = text[1:-1]
    items = re.split("," if item_type == "str" else r"[,\s]", text)
    return [item.strip() for item in items if item.strip()]


def _fits_a_float(number: Any) -> bool:
    """False for NaN, an infinity, or an integer too long to convert."""
    return abs(number) <= sys.float_info.max
