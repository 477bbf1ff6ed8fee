"""Probabilities as the cells of a table, whose values keep all their digits for the CSV."""

from collections.abc import Iterable

from stressrel.analysis.probabilities import Chance
from stressrel.report.table import Number


def row(chances: Iterable[Chance]) -> list[Number]:
    """Values of R."""
    return [Number(chance.value, str(chance)) for chance in chances]


def failure_row(chances: Iterable[Chance]) -> list[Number]:
    """The failure probabilities that go with these values of R."""
    return [Number(chance.complement, chance.failure) for chance in chances]
