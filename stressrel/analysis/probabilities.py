"""How R and the failure probability are written, in every sentence and table.

R is always a decimal, such as 0.99594, and the failure probability always has an exponent, such as
4.06e-03. Both show three digits of the distance from certainty, and a bound is rounded to its safe
side. No test or model supports a figure like 1e-181, so it is written as "< 1e-12". The JSON and
the CSV keep every digit.
"""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import NamedTuple

DIGITS = 3
NEGLIGIBLE = 1e-12  # No smaller failure probability is written out, or drawn.
MOST_NINES = 9  # A reader cannot count more.
ROUNDING = {"≥": ROUND_FLOOR, "≤": ROUND_CEILING, "": ROUND_HALF_EVEN}


class Chance(NamedTuple):
    """A value of R, or a lower bound on it."""

    value: float
    complement: float  # It is computed separately, since 1 - value would lose its digits.
    bound: str = ""  # ≥ for a lower bound

    def __str__(self) -> str:
        """For example, "0.7500", "≥ 0.99594" or "> 0.999999999"."""
        if math.isnan(self.value):
            return "–"
        distance = min(self.value, self.complement)
        if distance < 10**-MOST_NINES:
            if self.value > 0.5:
                return f"{self.bound or '>'} 0.{'9' * MOST_NINES}"
            return "≥ 0" if self.bound else f"< {10**-MOST_NINES:.{MOST_NINES}f}"
        rounded = Decimal(f"{distance:.{DIGITS - 1}e}")
        step = Decimal(1).scaleb(min(rounded.adjusted() + 1 - DIGITS, -4))
        value = _decimal(self.value) if self.value <= 0.5 else 1 - _decimal(self.complement)
        return f"{self.bound} {value.quantize(step, ROUNDING[self.bound]):f}".lstrip()

    def stated(self) -> str:
        """For example, "R = 0.7500", "R ≥ 0.99594" or "R > 0.999999999"."""
        return f"R = {self}" if str(self)[0] not in "≥<>" else f"R {self}"

    @property
    def failure(self) -> str:
        """1 - R, or its upper bound."""
        return failure_probability(self.complement, "≤" if self.bound else "")


def as_stated(value: float) -> str:
    """An R that the user gave, such as a target, with exactly its digits."""
    return f"{Decimal(repr(float(value))):f}"


def failure_probability(value: float, bound: str = "") -> str:
    """For example, "4.05e-03" or "< 1e-12". With the `bound` ≤, "≤ 4.06e-03"."""
    if math.isnan(value):
        return "–"
    if value < NEGLIGIBLE:
        return f"< {NEGLIGIBLE:g}"
    rounded = Context(DIGITS, ROUNDING[bound]).create_decimal(_decimal(value))
    return f"{bound} {float(rounded):.{DIGITS - 1}e}".lstrip()


def failure_in_words(value: float, bound: str = "") -> str:
    """The failure probability for a sentence: "4.05e-03", "below 1e-12" or "at most 4.06e-03"."""
    return failure_probability(value, bound).replace("<", "below").replace("≤", "at most")


def _decimal(value: float) -> Decimal:
    """The value to 13 digits.

    1 - 0.9 is 0.09999999999999998, and rounding that down would change the last digit shown.
    """
    return Decimal(f"{value:.12e}")
