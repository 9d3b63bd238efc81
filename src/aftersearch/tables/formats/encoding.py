"""From bytes to text. A code page is assumed only where the result is plausible."""

import codecs
import re

from aftersearch.tables.names import option

# UTF-32's marks begin with UTF-16's, so they come first.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
SAMPLE = 4096
CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")

# What other code pages, and UTF-8, look like when they are read as Windows-1252.
LETTER, ACCENTED = "A-Za-zÀ-ÖØ-öø-ÿŒœŠšŽžŸ", "À-ÖØ-öø-ÿŒœŠšŽžŸ"
SIGN = "¡-¬®-³¶¸-¿×÷‚ƒ„†‡ˆ‰‹˜›"
NOT_WESTERN = re.compile(
    "[\ufffdðþýÐÞÝŠšŽžŸƒˆ˜¤¦¨¬¯¸]"  # unassigned, or rare in Western text
    f"|[{ACCENTED}]{{3}}"
    f"|(?<![{LETTER}])[{ACCENTED}]{{2}}(?![{LETTER}])"
    f"|[{ACCENTED}][{SIGN}]|[{SIGN}][{SIGN}]"
    f"|[{LETTER}][£¥§©®±³¹¼-¿‚„†‡‰‹›][{LETTER}]"
    "|[a-z][À-ÖØ-ÞŒŠŽŸ]"  # a capital inside a word
    f"|ì[{LETTER}]"
)
NON_ASCII_WORD = re.compile(rb"[A-Za-z]?(?:[\x80-\xff]+[A-Za-z]?)+")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The file's text. A byte-order mark overrules ``encoding``."""
    marked = next((name for mark, name in MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_utf16(data[:SAMPLE])
    if not known and len(CONTROL_BYTE.findall(data[:SAMPLE])) > len(data[:SAMPLE]) / 50:
        raise ValueError("This is not a text file. Save the table as CSV or .xlsx.")
    try:
        return data.decode(known or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise ValueError(
            f"encoding must name a text encoding, such as cp1252; got {encoding!r}."
        ) from None
    except UnicodeDecodeError as error:
        line = len(data[: error.start + 1].splitlines())
        place = f"line {line} has the byte {data[error.start]:#04x}"
    if known:
        raise ValueError(f"The file's encoding is not {known} throughout: {place}.")
    words = b"\n".join(set(NON_ASCII_WORD.findall(data)))
    if NOT_WESTERN.search(words.decode("cp1252", errors="replace")):
        raise ValueError(
            f"The file's encoding is neither UTF-8 nor Western European: {place}. "
            f"Save it as UTF-8, or name its code page with {option('encoding')}, such "
            "as cp1250, cp1251, cp1252, mac_roman, gbk, shift_jis or cp949."
        )
    notes.append(
        "The file is not UTF-8, and was read as Windows-1252. If accents look wrong, "
        f"give {option('encoding')}."
    )
    return data.decode("cp1252")


def _unmarked_utf16(start: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
