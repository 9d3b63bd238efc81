"""What one cell says: a number in some notation, a missing value, or a word."""

import re
import unicodedata
from typing import NamedTuple

# Stands for a workbook's formula that has no saved value.
UNSAVED = "#UNSAVED!"
# Missing in any column.
MISSING = frozenset(
    ["", "NA", "N/A", "n/a", "NaN", "nan", "NULL", "null", "<NA>", "\\N", "?", "."]
    + ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#NV"]
    + [UNSAVED]
)
# Missing among numbers, in any case. Among words, "None" may be a category.
NO_NUMBER = frozenset(
    [word.casefold() for word in MISSING]
    + ["none", "nil", "missing", "unknown", "n.a.", "n.a", "nd", "n.d.", "k.a."]
    + ["-", "--", "---", "–", "—", "..", "...", "…", "-nan", "#wert!", "(null)"]
)

# A thousand, or one and a bit?
AMBIGUOUS = re.compile(r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$", re.MULTILINE)
CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽]|(?:USD|EUR|GBP|CHF) )"
PARTS = re.compile(
    rf"(?P<sign>[+-]?) ?(?P<before>{CURRENCY})? ?(?P<open>\(?)(?P<inner>[+-]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][+-]?\d+)?)(?P<close>\)?)"
    r"(?P<minus>-?) ?(?P<after>(?:[%‰°$€£¥₹₩₽]|[^\W\d_])[^\s()]{0,7})?",
)
# Thousands in threes, or in the Indian way: 12,34,567.
NOTATIONS = {
    decimal: re.compile(
        rf"(?:\d*|[1-9]\d{{0,2}}(?P<mark>[{group}' ])(?:\d{{2,3}}(?P=mark))*\d{{3}})"
        rf"(?:[{decimal}]\d*)?(?:[eE][+-]?\d+)?"
    )
    for decimal, group in (".,", ",.")
}
TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "’": "'"})
INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE)


class Number(NamedTuple):
    """A cell's value under each decimal mark, where it has one."""

    point: float | None
    comma: float | None
    unit: str = ""


def read_number(cell: str) -> Number | None:
    """The cell as a number, or None if it is not one in any notation."""
    text = cell.strip()
    if not text.isascii():
        # Only digits and spaces are normalized: 10² is not 102.
        text = "".join(
            unicodedata.normalize("NFKC", c) if c.isspace() or "！" <= c <= "９" else c
            for c in text
        ).translate(TYPOGRAPHY)
    bracketed = text[:1] + text[-1:] == "()"
    parts = PARTS.fullmatch(text[1:-1] if bracketed else text)
    if not parts:
        return Number(float(text), float(text)) if INFINITY.fullmatch(text) else None
    signs = "-" * (bracketed + bool(parts["open"]))
    signs += parts["sign"] + parts["inner"] + parts["minus"]
    if len(signs) > 1 or bool(parts["open"]) != bool(parts["close"]):
        return None
    point, comma = (_value(signs, parts["digits"], decimal) for decimal in ".,")
    if point is None and comma is None:
        return None
    return Number(
        point, comma, (parts["before"] or "").strip() + (parts["after"] or "")
    )


def is_number(cell: str) -> bool:
    return read_number(cell) is not None


def is_word(cell: str) -> bool:
    """Whether the cell is neither a number nor missing."""
    return cell.strip().casefold() not in NO_NUMBER and not is_number(cell)


def _value(sign: str, digits: str, decimal: str) -> float | None:
    found = NOTATIONS[decimal].fullmatch(digits)
    if not found:
        return None
    bare = digits.replace(found["mark"], "") if found["mark"] else digits
    return float(sign + bare.replace(decimal, "."))
