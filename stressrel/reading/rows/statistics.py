"""Whether a number is a statistic of some values, and how easily that happens by chance.

A further specimen falls on a given number x with a chance of about w f(x). Here w is the step to
which the numbers are rounded, and f is a density with the values' mean and standard deviation. We
take Student's t with 3 degrees of freedom, whose long tails allow for skewed data and outliers.
If x needs a step k times finer than that of all the n values, the chance is k⁻ⁿ times smaller
again. For example, 409.8 is unlikely to be a specimen below twelve whole numbers.
"""

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

import numpy as np

from stressrel.numerics import Array

STEP_VALUES = 30  # So many values are enough to show the step to which they are rounded.
NOISE = 1e-9  # Programs disagree about a statistic by less than this share of it.
# A specimen often repeats one of these, for example where a test was stopped.
ORDER_STATISTICS = {"minimum", "maximum", "median"}


class Statistics:
    """What a spreadsheet would list under a column of at least two values."""

    def __init__(self, values: Array) -> None:
        self.values, size = values, len(values)
        with np.errstate(all="ignore"):
            mean, sd = values.mean(), values.std(ddof=1)
            by_name = {
                "mean": mean,
                "sum": values.sum(),
                "standard deviation": sd,
                "minimum": values.min(),
                "maximum": values.max(),
                "median": np.median(values),
                "count": size,
                "population standard deviation": values.std(),
                "coefficient of variation": sd / abs(mean),
                "percent coefficient of variation": 100 * sd / abs(mean),
                "standard error": sd / math.sqrt(size),
                "variance": sd * sd,
                "range": np.ptp(values),
            }
        self.by_name = {name: float(value) for name, value in by_name.items()}

    def matching(self, number: float, last_digit: float, rounded: bool = False) -> list[str]:
        """Name the statistics that round to the number.

        If `rounded`, they may have been computed before the values themselves were rounded.
        """
        slack = last_digit / 2 + NOISE * abs(number)
        if rounded:  # This is two standard deviations of the mean of the rounding errors.
            slack += float(_step(self.values[:STEP_VALUES])) / math.sqrt(3 * len(self.values))
        return [name for name, value in self.by_name.items() if abs(number - value) <= slack]

    def chance(self, number: float, last_digit: float) -> float:
        """The chance that one more specimen has this value."""
        mean, sd = self.by_name["mean"], self.by_name["standard deviation"]
        if not 0 < sd < math.inf:
            return 1.0
        first = self.values[:STEP_VALUES]
        step, finer = _step(first), _step([*first, number])
        z = (number - mean) / sd
        tail = 1 + z * z / 3
        density = 2 / (math.pi * math.sqrt(3)) / (tail * tail) / sd
        width = max(float(finer), last_digit, NOISE * abs(number))
        chance = width * density * float(finer / (step or finer or 1)) ** len(first)
        return min(1.0, max(chance, float((self.values == number).mean())))


def _step(values: Iterable[float]) -> Fraction:
    """The largest number of which all the values are multiples, such as 0.5."""
    ratios = [Decimal(repr(float(value))).as_integer_ratio() for value in values]
    # For fractions in their lowest terms, that is the gcd of the tops over the lcm of the bottoms.
    tops, bottoms = zip(*ratios, strict=True)
    return Fraction(math.gcd(*tops), math.lcm(*bottoms))
