"""The fewest failures with which a complete test meets the goals for power and length.

We double the count until it is enough, and then bisect. Most counts are plainly too few or plainly
enough, so their simulation stops after a block or two. Only those near the answer get all the
replications.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from typing import NamedTuple

from stressrel.errors import InputError
from stressrel.planning.performance import Performance, Value, running_performance
from stressrel.planning.scenario import Scenario

MAX_EXACT, MAX_SIMULATED = 1_000_000, 2000  # the most failures in each sample
LEAST_AVERAGED = 5  # With fewer failures, there is little but the exponential to average over.
CLEAR = 4.0  # A figure this many Monte Carlo errors from its goal needs no more replications.


class Step(NamedTuple):
    """Where the search stands, after a block of replications."""

    failures: int  # the count that is being tried
    found: Performance  # the figures so far
    enough: bool | None  # None until that is settled


def failures_needed(
    scenario: Scenario, power: float, length: float | None, progress: Callable[[Step], None]
) -> tuple[int, Performance]:
    """The count for each sample, and the performance of that test."""
    finished: dict[int, Performance] = {}  # the counts that ran all replications

    def enough(failures: int) -> bool:
        for figures in running_performance(scenario, scenario.complete(failures)):
            verdict = _is_enough(figures, power, length, scenario.replications)
            progress(Step(failures, figures, verdict))
            if verdict is not None:
                break
        if figures.replications >= scenario.replications:
            finished[failures] = figures
        return bool(verdict)

    exact = scenario.is_exact(scenario.complete(2))
    low = 1 if exact else LEAST_AVERAGED if scenario.method.averages else 2
    limit = MAX_EXACT if exact else MAX_SIMULATED
    if (failures := least(enough, low, limit)) is None:
        raise InputError(f"that takes more than {limit:,} failures a sample; set an easier goal")
    if failures not in finished:
        for figures in running_performance(scenario, scenario.complete(failures)):
            progress(Step(failures, figures, None))
        finished[failures] = figures
    return failures, finished[failures]


def _is_enough(
    figures: Performance, power: float, length: float | None, replications: int
) -> bool | None:
    """Whether the figures meet the goals, or None if it takes more replications to tell."""
    margins = list(_margins(figures, power, length))
    if any(margin < -CLEAR * error for margin, error in margins):
        return False
    if all(margin > CLEAR * error for margin, error in margins):
        return True
    if figures.replications < replications:
        return None
    # A simulated figure must clear its goal by one error, or luck could shorten the test.
    return all(margin >= error for margin, error in margins)


def _margins(figures: Performance, power: float, length: float | None) -> Iterator[Value]:
    """How far each figure is past its goal."""
    if length is not None:
        yield Value(length - figures.length.value, figures.length.mcse)
    if figures.power is not None:
        # Take the error at the goal, since the observed one is 0 while all replications agree.
        yield Value(
            figures.power.value - power, (power * (1 - power) / figures.replications) ** 0.5
        )


def least(enough: Callable[[int], bool], low: int, limit: int) -> int | None:
    """The smallest count from `low` to `limit` that is enough, or None if there is none."""
    high = low
    while not enough(high):
        if high == limit:
            return None
        low, high = high + 1, min(2 * high, limit)
    return low + bisect_left(range(low, high), True, key=enough)
