"""Numbers as people write them: 1.5, 1,5, 1 234.5, 2e3, and 12.5+, >12.5 or <3 for a limit."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress

from stressrel.errors import option

OTHER_MARK = {".": ",", ",": "."}
# A number such as 1,234, whose mark could be decimal or could separate thousands.
MAYBE_THOUSANDS = re.compile(r"[<>≤≥= ]*[-+−]?[1-9]\d{0,2}[.,]\d{3} *\+?")

_SPACERS = " \u00a0\u2009\u202f'’"
# For each decimal mark: a sign, digits that may be grouped in threes, a fraction and an exponent.
_NUMBER = {
    mark: re.compile(
        rf"[-+−]?(?=[{mark}]?\d)(?:\d*|[1-9]\d{{0,2}}(?:[{other}{_SPACERS}]\d{{3}})+)"
        rf"(?:[{mark}]\d*)?(?:[eE][-+−]?\d+)?"
    )
    for mark, other in OTHER_MARK.items()
}
_TO_PYTHON = {
    mark: str.maketrans(f"{mark}−", ".-", other + _SPACERS) for mark, other in OTHER_MARK.items()
}
_NOT_FINITE = re.compile(r"[-+]?(inf|infinity|nan|∞)", re.IGNORECASE)
_INFINITE = re.compile(r"[-+−]?(inf|infinity|∞)", re.IGNORECASE)
_LIMIT_SIGN = re.compile(r"^([<>]=?|[≤≥]) *")
DATE = re.compile(r"\d+([-/.])\d+\1\d+|\d+:\d\d|\d[-. ]+[^\W\d]{3,9}[-. ]+\d\d|\d, \d{4}")


def without_limit_sign(text: str) -> str:
    """Strip the sign that makes a number a limit."""
    return _LIMIT_SIGN.sub("", text).rstrip("+ ")


def is_number(text: str) -> bool:
    """Tell data from words, whichever the decimal mark."""
    text = without_limit_sign(text)
    return any(pattern.fullmatch(text) for pattern in (*_NUMBER.values(), _NOT_FINITE))


def to_number(text: str, mark: str) -> float:
    """Return a finite number, or raise a ValueError that completes "the cell ..."."""
    if _NUMBER[mark].fullmatch(text):
        if math.isfinite(number := float(text.translate(_TO_PYTHON[mark]))):
            return number
        raise ValueError("is too large to represent; use a larger unit")
    if _NOT_FINITE.fullmatch(text):
        raise ValueError(
            "is not a finite number; correct it, or write 12.5+ for a unit that outlasted 12.5"
        )
    if _NUMBER[OTHER_MARK[mark]].fullmatch(text):
        raise ValueError(
            f"is not a number when the decimal mark is {mark!r}; "
            f"correct it or pass {option('decimal', repr(OTHER_MARK[mark]))}"
        )
    if DATE.search(text):
        raise ValueError("is a date or a clock time; give it as a plain number")
    raise ValueError(
        "is not a number; write a time as 12.5, as 12.5+ if the unit outlasted it or as <12.5 if "
        "it failed before, and an interval as plain numbers in the columns lower and upper"
    )


def to_end(text: str, mark: str) -> float:
    """Return the end of an interval, which may be infinite or NaN."""
    if _INFINITE.fullmatch(text):
        return -math.inf if text[0] in "-−" else math.inf
    return math.nan if _NOT_FINITE.fullmatch(text) else to_number(text, mark)


def likely_mark(cells: Iterable[str]) -> str:
    """Return the comma if some number can only be read with it, and otherwise the point."""
    only_comma = (_NUMBER[","].fullmatch(c) and not _NUMBER["."].fullmatch(c) for c in cells)
    return "," if any(only_comma) else "."


def bare_number(text: str, mark: str) -> float:
    """Return the 3.1 of 3.1, ±3.1, 3.1% or 3.1 ± 0.2. A limit such as <3.1 gives NaN."""
    try:
        return to_number(_bare(text), mark)
    except ValueError:
        return math.nan


def last_digit(text: str, mark: str) -> float:
    """Return the place value of the last digit of `bare_number`, which is 0.01 for 1.20."""
    digits, _, exponent = _bare(text).translate(_TO_PYTHON[mark]).lower().partition("e")
    return math.pow(10, min(float(exponent or 0) - len(digits.partition(".")[2]), 308))


def _bare(text: str) -> str:
    return text.lstrip("±").partition("±")[0].strip("% ")


def lenient_number(text: str, mark: str = ".") -> float:
    """Return the number under either decimal mark and without a limit's sign, or else NaN.

    This is for judging what a column holds. Times are read strictly, by `to_number`.
    """
    for tried in (mark, OTHER_MARK[mark]):
        with suppress(ValueError):
            return to_number(without_limit_sign(text), tried)
    return math.nan
