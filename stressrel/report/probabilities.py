"""Probabilities as text. None is rounded up to 1, and a bound is rounded to the safe side."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Decimal, localcontext
from typing import NamedTuple

from stressrel.report.table import Number

SMALL = 1e-3  # Nearer than this to 0 or 1, four decimals say too little.
TINY = 1e-7  # Nearer than this to 1, a probability is written like 1 - 2.50e-08.
ROUNDING = {"≥": ROUND_FLOOR, "≤": ROUND_CEILING, "": ROUND_HALF_EVEN}


class Chance(NamedTuple):
    """A probability, which prints with enough digits to show its distance from 0 and from 1."""

    value: float
    complement: float  # It is computed separately, since 1 - value would lose its digits.
    bound: str = ""  # ≥ for a lower bound, and ≤ for an upper one

    @property
    def opposite(self) -> "Chance":
        return Chance(self.complement, self.value, {"≥": "≤", "≤": "≥", "": ""}[self.bound])

    def __str__(self) -> str:
        return self.like(self)

    def like(self, pattern: "Chance") -> str:
        """This probability, in the format that `pattern` needs."""
        if math.isnan(self.value):
            return "–"
        if 0 < pattern.complement < TINY:
            return f"1 - {self.opposite.like(pattern.opposite)}"
        if 0 < pattern.value < SMALL:
            return self._rounded(".2e") if self.value else "0"
        places = (
            2 - math.floor(math.log10(pattern.complement)) if 0 < pattern.complement < SMALL else 4
        )
        if 0 < self.complement < 10**-places:
            return "0." + "9" * places
        return self._rounded(f".{places}f")

    def _rounded(self, form: str) -> str:
        with localcontext(rounding=ROUNDING[self.bound]):
            return format(float(format(Decimal(repr(float(self.value))), form)), form)


def probability(value: float, complement: float) -> str:
    return str(Chance(value, complement))


def row(chances: Sequence[Chance]) -> list[Number]:
    """Probabilities in one format, so that they are easy to compare.

    The format suits the first one that is not NaN, unless a very small one would then print as 0.
    """
    known = [chance for chance in chances if not math.isnan(chance.value)] or chances
    pattern = next((chance for chance in known if 0 < chance.value < SMALL / 10), known[0])
    signs = [f"{c.bound} " if c.bound and not math.isnan(c.value) else "" for c in chances]
    return [Number(c.value, sign + c.like(pattern)) for c, sign in zip(chances, signs, strict=True)]
