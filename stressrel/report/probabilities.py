"""Probabilities as the cells of a table, whose values keep all their digits for the CSV."""

from collections.abc import Iterable

from stressrel.analysis.probabilities import Chance
from stressrel.report.table import Number


def row(chances: Iterable[Chance]) -> list[Number]:
    """A cell for each value of R."""
    return [Number(chance.value, str(chance)) for chance in chances]


def failure_row(chances: Iterable[Chance]) -> list[Number]:
    """A cell for the failure probability, 1 - R, of each value of R."""
    return [Number(chance.complement, chance.failure) for chance in chances]
