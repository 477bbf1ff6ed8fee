"""The types that reading returns, and the checks that turn columns of numbers into `Records`.

A file and a mapping in Python both end in `to_records`, so they are checked by the same rules.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.reading import limits, units
from stressrel.reading.numerals import lenient_number


@dataclass(frozen=True, eq=False)
class IgnoredColumn:
    """A column without a role, such as a batch or a temperature, on the rows of one sample.

    It does not enter the fit. It is kept for `by`, and for the checks that compare groups.

    Attributes
    ----------
    name : str
        The column's header.
    cells : ndarray of str
        Its text on each row of the sample, with "" where it has no value.
    mark : str
        The file's decimal mark, "." or ",".
    numbers : ndarray of float
        The cells as numbers, with NaN for those that are empty or are words.
    """

    name: str
    cells: NDArray[Any]
    mark: str = "."

    @cached_property
    def numbers(self) -> Array:
        cells = self.cells.tolist()
        numbers = {cell: lenient_number(cell, self.mark) for cell in set(cells)}
        return np.array([numbers[cell] for cell in cells], float)


@dataclass(frozen=True)
class Records:
    """One sample's rows, in the order of its file. Every array has one entry for each row.

    Attributes
    ----------
    label : str
        The sample's name in the data, or else "stress" or "strength".
    time : ndarray of float
        The time, load or other value. It is finite, and may have either sign.
    failed : ndarray of int
        The number of units that failed at that time.
    censored : ndarray of int
        The number of units that left unfailed at that time.
    line : ndarray of int
        The line of the file, or the row of the sheet or data frame, counting from 1.
    source : str
        The file's name as it was given, or "" if the sample is not from a file.
    lower : ndarray of float or None
        The failures lie in (lower, time], and `lower` equals `time` where they are exact. It is
        None if all are exact.
    entry : ndarray of float or None
        The time at which the units came under watch, or -inf if they always were. It is None if no
        unit entered late.
    rank : ndarray of int or None
        The rank within a ranked set or a record set, from 1. It is None if the data give none.
    checksum : str
        The SHA-256 of the file, or "" without a file.
    heading : str
        The header above the times, or "" if they are not from a table.
    ignored : tuple of IgnoredColumn
        The table's columns that have no role.
    selection : str
        The conditions that chose these rows, in words, or "" if all rows are used.
    """

    label: str
    time: NDArray[np.float64]
    failed: NDArray[np.int64]
    censored: NDArray[np.int64]
    line: NDArray[np.int64]
    source: str
    lower: NDArray[np.float64] | None = None
    entry: NDArray[np.float64] | None = None
    rank: NDArray[np.int64] | None = None
    checksum: str = ""
    heading: str = ""
    ignored: tuple[IgnoredColumn, ...] = field(default=(), repr=False, compare=False)
    selection: str = ""

    def take(self, rows: NDArray[Any]) -> "Records":
        """Return some of the rows.

        Parameters
        ----------
        rows : ndarray
            The indices of the rows to keep, or a boolean mask.

        Returns
        -------
        Records
            Those rows, with their line numbers and their cells of the ignored columns.
        """
        kept: dict[str, Any] = {
            name: value[rows] for name, value in vars(self).items() if isinstance(value, np.ndarray)
        }
        if self.lower is not None and (kept["lower"] == kept["time"]).all():
            kept["lower"] = None
        if self.entry is not None and (kept["entry"] == -np.inf).all():
            kept["entry"] = None
        ignored = tuple(replace(column, cells=column.cells[rows]) for column in self.ignored)
        return replace(self, **kept, ignored=ignored)


@dataclass(frozen=True)
class DataSet:
    """The stress and the strength, as `read` found them. `fit` takes this in place of a file.

    Attributes
    ----------
    stress : Records
        The sample of stresses.
    strength : Records
        The sample of strengths.
    unit : str or None
        The unit of both, if the data state one.
    notes : tuple of str
        A sentence for everything that was skipped, ignored or inferred.
    aligned : bool
        Whether a stress and a strength with the same `line` may belong to one unit. A paired fit
        needs this.
    side_by_side : bool
        Whether they are aligned because they are columns of one table, or Series with the same
        index. Two lists of one length are aligned, but not side by side.
    """

    stress: Records
    strength: Records
    unit: str | None = None
    notes: tuple[str, ...] = ()
    aligned: bool = False
    side_by_side: bool = False

    def pairs(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Return the rows of the two samples that share a line.

        Returns
        -------
        stress, strength : ndarray of int
            The indices of those rows in each sample. Both are empty unless the data are `aligned`.
        """
        lines = self.stress.line if self.aligned else self.stress.line[:0]
        _, stress, strength = np.intersect1d(lines, self.strength.line, return_indices=True)
        return stress, strength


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


def gather(samples: Mapping[str, OneSample], notes: Sequence[str] = ()) -> NamedSamples:
    """Put the variables' samples together, provided that their units agree."""
    notes = [*(note for sample in samples.values() for note in sample.notes), *notes]
    stated = [(name, sample.unit) for name, sample in samples.items() if sample.unit]
    first, unit = stated[0] if stated else ("", None)
    for name, other in stated:
        if units.standard(other) != units.standard(unit or ""):
            files = " and ".join(dict.fromkeys(samples[n].records.source for n in (first, name)))
            raise InputError(
                f"{files}{': ' if files else ''}{first!r} is in {unit} and {name!r} in {other}; "
                "convert the samples to the same unit"
            )
    if 0 < len(stated) < len(samples):
        notes.append(f"Not every sample states a unit, so all are taken to be in {unit}.")
    records = {name: sample.records for name, sample in samples.items()}
    return NamedSamples(records, unit, tuple(dict.fromkeys(notes)))


def join(stress: OneSample, strength: OneSample) -> DataSet:
    both = gather({"stress": stress, "strength": strength})
    return DataSet(both.records["stress"], both.records["strength"], both.unit, both.notes)


# Raises an InputError with this complaint about the first row that is marked, if any is.
Refuse = Callable[[NDArray[np.bool_], str], None]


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
    failed, censored = _unit_counts(numbers, refuse)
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


def _from_interval(numbers: Mapping[str, Array], refuse: Refuse) -> dict[str, Array]:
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


def _unit_counts(
    numbers: Mapping[str, Array], refuse: Refuse
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return how many units failed, and how many left unfailed, on each row."""
    ones = np.ones(len(numbers["time"]))
    status, removed = numbers.get("status", ones), numbers.get("removed", 0)
    # `count` repeats a whole row with its removals, while `failures` leaves the removals alone.
    size, count = numbers.get("failures", 1), numbers.get("count", 1)
    # Floats cannot overflow here, and are exact within the limits.
    failed, censored = status * size * count, ((1 - status) * size + removed) * count
    for amounts, limit, things in (
        (failed, limits.FAILURES, "failures"),
        (failed + censored, limits.UNITS, "units"),
    ):
        refuse(amounts.cumsum() > limit, limits.exceeded(limit, f"{things} in a sample"))
    return failed.astype(np.int64), censored.astype(np.int64)
