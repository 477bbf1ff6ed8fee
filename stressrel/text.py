"""Reading a user's text, and writing it safely.

A label must stay text wherever it goes: to a terminal, to a stream that lacks its characters, into
a file name or into a spreadsheet. The last few functions word counts and probabilities for
messages.
"""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterable

from stressrel.errors import InputError

BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # It starts with UTF-16's mark, so it is tried first.
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
ASCII_SIGNS = {"─": "-", "–": "-", "−": "-", "≤": "<=", "≥": ">=", "…": "...", "×": "x", "±": "+/-"}


def marked_encoding(raw: bytes) -> str | None:
    """The encoding that a byte-order mark declares."""
    return next((name for mark, name in BYTE_ORDER_MARKS.items() if raw.startswith(mark)), None)


def read_text(path: str | os.PathLike[str], limit: int) -> str:
    """Read a file of at most `limit` bytes, as UTF-8 unless a byte-order mark says otherwise."""
    try:
        with open(path, "rb") as file:
            raw = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}); check the path") from None
    if len(raw) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit:,} bytes; split it")
    try:
        return raw.decode(marked_encoding(raw) or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: is not UTF-8 text; save it as UTF-8") from None


def printable(text: str) -> str:
    """Spell out control characters, which a terminal or a table would act on."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else ascii(c)[1:-1] for c in text)


def fits(text: str, encoding: str) -> bool:
    """Whether the encoding has every character of the text."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def spelled(text: str, encoding: str) -> str:
    """Spell out the characters that an encoding lacks: in cp1252, Θ₁ becomes Theta1."""
    if fits(text, encoding):
        return text
    return "".join(c if fits(c, encoding) else _in_ascii(c) for c in text)


def _in_ascii(character: str) -> str:
    """Spell a character in ASCII, or give its code if it has no spelling, as in Chinese."""
    parts = list(unicodedata.normalize("NFKD", character))
    if character.isalpha():  # A letter can lose its accent, but ≠ must not lose its stroke.
        parts = [c for c in parts if not unicodedata.combining(c)]
    text = "".join(ASCII_SIGNS.get(c) or _greek_name(c) or c for c in parts)
    if not (text and text.isascii()):
        return ascii(character)[1:-1]
    raised = unicodedata.name(character, "").startswith("SUPERSCRIPT")
    return f"^{text}" if raised else text  # 10⁴ must not become 104.


def _greek_name(character: str) -> str | None:
    pattern = r"GREEK (SMALL|CAPITAL) LETTER (?:FINAL )?(\w+)"
    if not (match := re.fullmatch(pattern, unicodedata.name(character, ""))):
        return None
    name = match[2].replace("LAMDA", "LAMBDA")  # Unicode spells it without the b.
    return name.lower() if match[1] == "SMALL" else name.title()


def file_name(text: str) -> str:
    """Make a label safe as a file's name on any system: "../A b" becomes "A-b"."""
    return re.sub(r"[^\w-]+", "-", text).strip("-")[:50] or "unnamed"


def spreadsheet_text(text: str) -> str:
    """Keep a spreadsheet from running a label as a formula."""
    # A label that already has the apostrophe gets another, so that `plain_text` can undo this.
    return f"'{text}" if re.match(r"'*(\s*[=+@-]|[\t\r])", text) else text


def plain_text(text: str) -> str:
    """Undo `spreadsheet_text`."""
    return text[1:] if spreadsheet_text(text[1:]) == text != "" else text


def counted(count: float, noun: str) -> str:
    """For example, '1 unit' or '2,000 units'."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def joined(items: Iterable[str]) -> str:
    """For example, 'a, b and c'."""
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def sentence(text: str) -> str:
    """Add a capital and a full stop."""
    return f"{text[:1].upper()}{text[1:]}."


def which_extreme(model: str) -> str:
    """Say which extreme a Gumbel is, since other programs give that name to the smallest.

    `model` names families, as in "gumbel/weibull" or "gumbel(mean=36, sd=4)".
    """
    return re.sub(r"\bgumbel\b(\([^)]*\))?", r"\g<0> (largest extreme)", model, count=1)


def near_one(probability: float, complement: float | None = None, digits: int = 4) -> str:
    """Format a probability so that 1 - p stays readable: 0.5, 0.999877, or 1 - 1.23e-09.

    Give the `complement` if it is known to more digits than the subtraction would leave.
    """
    complement = 1 - probability if complement is None else complement
    if not 0 < complement < 0.1:
        return f"{probability:.{digits}g}"
    rest = float(f"{complement:.{digits - 1}g}")
    return f"1 - {rest:g}" if rest < 0.01 * 10**-digits else f"{1 - rest:.12g}"
