"""What reading gives back, and how rows of numbers become it.

A file and a mapping in Python both end in `to_records`, so they are checked by the same rules.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.reading import limits


@dataclass(frozen=True)
class Records:
    """One sample in the order of its file. Every array has the shape (rows,)."""

    label: str  # the user's label, or "stress" or "strength"
    time: NDArray[np.float64]  # finite, of any sign
    failed: NDArray[np.int64]  # units that failed at that time
    censored: NDArray[np.int64]  # units that left unfailed at that time
    line: NDArray[np.int64]  # the line of the file or row of the sheet, from 1
    source: str  # the file's name as given, for messages
    # Each of these is None unless a row needs it.
    lower: NDArray[np.float64] | None = None  # the failures lie in (lower, time]; time if exact
    entry: NDArray[np.float64] | None = None  # when the units came under watch; -inf if always
    rank: NDArray[np.int64] | None = None  # within a ranked set, from 1
    checksum: str = ""  # the SHA-256 of the file, if there is one


@dataclass(frozen=True)
class DataSet:
    """Both samples, with a sentence for everything skipped, ignored or inferred on the way."""

    stress: Records
    strength: Records
    unit: str | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class OneSample:
    """One sample, which is fitted alone or against something known."""

    records: Records
    unit: str | None = None
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class NamedSamples:
    """The samples of an event's variables, by name, in the order that was asked for."""

    records: dict[str, Records]
    unit: str | None = None
    notes: tuple[str, ...] = ()


Refusal = Callable[[NDArray[np.bool_], str], None]


def to_records(
    numbers: Mapping[str, Array], label: str, line: NDArray[np.int64], source: str, place: str
) -> Records:
    """Check one sample's columns, and turn them into records.

    `numbers` holds the columns by role, each with the shape (rows,) and with NaN for an empty cell.
    An error starts with `place` and the row's entry in `line`, as in "data.csv, line 7".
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
    # `count` repeats a whole row with its removals, while `failures` leaves the removals alone.
    units, count = numbers.get("failures", 1), numbers.get("count", 1)
    # Floats cannot overflow here, and are exact within the limits.
    failed, censored = status * units * count, ((1 - status) * units + removed) * count
    for amounts, limit, things in (
        (failed, limits.FAILURES, "failures"),
        (failed + censored, limits.UNITS, "units"),
    ):
        refuse(amounts.cumsum() > limit, limits.exceeded(limit, f"{things} in a sample"))
    return failed.astype(np.int64), censored.astype(np.int64)
