"""The fewest failures that meet the goals."""

from bisect import bisect_left
from collections.abc import Callable, Iterator

from stressrel.errors import InputError
from stressrel.planning.performance import Performance, Scenario, Value

MAX_EXACT, MAX_SIMULATED = 1_000_000, 2000  # failures a sample
LEAST_AVERAGED = 5  # fewer leave little but the exponential to average
CLEAR = 4.0  # Monte Carlo errors from a goal, at which more replications would change nothing


def failures_needed(
    scenario: Scenario, power: float, length: float | None
) -> tuple[int, Performance]:
    finished: dict[int, Performance] = {}

    def enough(failures: int) -> bool:
        for found in scenario.precisions(scenario.complete(failures)):
            rooms = list(_rooms(found, power, length))
            if any(room < -CLEAR * error for room, error in rooms):
                return False
            if all(room > CLEAR * error for room, error in rooms):
                return True
        finished[failures] = found
        # A simulated figure must clear its goal by one error, lest luck shorten the test.
        return all(room >= error for room, error in rooms)

    exact = scenario.is_exact(scenario.complete(2))
    low = 1 if exact else LEAST_AVERAGED if scenario.method.averages else 2
    limit = MAX_EXACT if exact else MAX_SIMULATED
    if (failures := least(enough, low, limit)) is None:
        raise InputError(f"that takes more than {limit:,} failures a sample; ask for less")
    return failures, finished.get(failures) or scenario.precision(scenario.complete(failures))


def _rooms(found: Performance, power: float, length: float | None) -> Iterator[Value]:
    """How far each figure is past its goal."""
    if length is not None:
        yield Value(length - found.length.value, found.length.mcse)
    if found.power is not None:  # its own error is zero while all replications agree
        yield Value(found.power.value - power, (power * (1 - power) / found.replications) ** 0.5)


def least(enough: Callable[[int], bool], low: int, limit: int) -> int | None:
    """The smallest count that is enough: double until one is, then bisect."""
    high = low
    while not enough(high):
        if high == limit:
            return None
        low, high = high + 1, min(2 * high, limit)
    return low + bisect_left(range(low, high), True, key=enough)
