"""What reading gives back."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Records:
    """One sample in file order, one entry a row."""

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
