"""What a row of numbers says about its units, whether it comes from a file or from Python."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.reading import limits
from stressrel.reading.records import Records

Refusal = Callable[[NDArray[np.bool_], str], None]


def to_records(
    numbers: Mapping[str, Array], label: str, line: NDArray[np.int64], source: str, place: str
) -> Records:
    """Check one sample's columns, which are keyed by role and hold NaN where they are empty.

    An error starts with `place` and the row's entry in `line`.
    """

    def refuse(wrong: NDArray[np.bool_], complaint: str) -> None:
        if wrong.any():
            raise InputError(f"{place} {line[wrong.argmax()]}: {complaint}")

    if "upper" in numbers:
        numbers = {**numbers, **_from_interval(numbers, refuse)}
    time = numbers["time"]
    failed, censored = _units(numbers, refuse)
    lower = np.where(failed > 0, numbers.get("lower", time), time)
    refuse(
        np.isnan(lower),
        "the failure's interval has no start; write the time itself if it is exact, "
        "or -inf if the unit was never seen working",
    )
    refuse(lower > time, "the interval's lower end is above its upper end; correct one")
    entry = None
    if "entry" in numbers and (numbers["entry"] > -np.inf).any():
        entry = np.where(np.isnan(numbers["entry"]), -np.inf, numbers["entry"])
        lower = np.where(lower == -np.inf, entry, lower)  # a unit is working when it enters
        refuse(
            (entry > lower) | ((entry >= time) & (failed > 0)),
            "the entry must come before the unit fails, leaves or is last seen working; correct it",
        )
    rank = numbers["rank"].astype(np.int64) if "rank" in numbers else None
    intervals = lower if (lower < time).any() else None
    return Records(label, time, failed, censored, line, source, intervals, entry, rank)


def _from_interval(numbers: Mapping[str, Array], refuse: Refusal) -> dict[str, Array]:
    """Restate `lower` and `upper` as a time, a status and the start of a failure's interval."""
    lower, upper = numbers["lower"], numbers["upper"]
    started, ended = np.isfinite(lower), np.isfinite(upper)
    refuse(~started & ~ended, "the interval is open at both ends; give its lower or upper end")
    status = numbers.get("status", ended.astype(float))
    refuse(
        ~ended & (numbers.get("failures", status) > 0),
        "an interval with no upper end is censored, but the row says failed; correct one",
    )
    refuse(
        ended & (lower != upper) & (status == 0),
        "an interval with an upper end holds a failure, but the row says censored; correct one",
    )
    return {
        "time": np.where(ended, upper, lower),
        "lower": np.where(started, lower, -np.inf),
        "status": status,
    }


def _units(
    numbers: Mapping[str, Array], refuse: Refusal
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return how many units failed, and how many left unfailed, on each row."""
    ones = np.ones(len(numbers["time"]))
    status, removed = numbers.get("status", ones), numbers.get("removed", 0)
    # `count` repeats a whole row with its removals, and `failures` only the row's own unit.
    own, count = numbers.get("failures", 1), numbers.get("count", 1)
    # Floats cannot overflow here, and are exact within the limits.
    failed, censored = status * own * count, ((1 - status) * own + removed) * count
    for amounts, limit, things in (
        (failed, limits.FAILURES, "failures"),
        (failed + censored, limits.UNITS, "units"),
    ):
        refuse(amounts.cumsum() > limit, limits.exceeded(limit, f"{things} in a sample"))
    return failed.astype(np.int64), censored.astype(np.int64)
