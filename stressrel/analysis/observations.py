"""The user's samples, checked and in the one sample type."""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Samples, tabulate
from stressrel.distributions.family import Family
from stressrel.errors import InputError
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.reading import DataSet, Records
from stressrel.reading.arrays import Data, Times, data_set, one_sample
from stressrel.schemes.untested import no_sample
from stressrel.spec.known import KnownSides


@dataclass(frozen=True)
class SampleSummary:
    label: str
    units: int
    failed: int
    censored: int

    @classmethod
    def of(cls, records: Records) -> "SampleSummary":
        failed, censored = int(records.failed.sum()), int(records.censored.sum())
        return cls(records.label, failed + censored, failed, censored)


@dataclass(frozen=True)
class Observations:
    data: DataSet
    threshold: float
    timed: Samples  # in the user's units, less the threshold
    known: KnownSides = (None, None)  # likewise; such a side has empty records

    @classmethod
    def of(
        cls,
        stress: Data | None,
        strength: Times | None,
        threshold: float,
        known: KnownSides = (None, None),
    ) -> "Observations":
        data = _one_side(stress, strength, known) if any(known) else data_set(stress, strength)
        samples = []
        for side, records, stated in zip(SIDES, (data.stress, data.strength), known, strict=True):
            if stated:
                samples.append(no_sample())
                continue
            if not (records.failed + records.censored).any():
                raise InputError(f"the {side} sample has no units")
            lower, entry = (
                None if t is None else t - threshold for t in (records.lower, records.entry)
            )
            time = records.time - threshold
            samples.append(tabulate(time, records.failed, records.censored, lower, entry))
        first, second = (each and each.moved(1, -threshold) for each in known)
        return cls(data, threshold, tuple(samples), (first, second))

    @property
    def sampled(self) -> list[int]:
        return [side for side, stated in enumerate(self.known) if not stated]

    def constant(self, side: int) -> float | None:
        """The one value of a sample that has no other."""
        sample = self.timed[side]
        alike = sample.tied[0] and sample.failures[0] == sample.units.sum() > 0
        return float(sample.top[0]) + self.threshold if alike else None

    @property
    def records(self) -> tuple[Records, Records]:
        return self.data.stress, self.data.strength

    def summaries(self) -> dict[str, SampleSummary]:
        return {SIDES[side]: SampleSummary.of(self.records[side]) for side in self.sampled}

    def name(self, side: int) -> str:
        label = self.records[side].label
        return f"the {SIDES[side]} sample" + (f" ({label})" if label.lower() != SIDES[side] else "")

    def place(self, side: int, row: int) -> str:
        records = self.records[side]
        where = f"{records.source}, line" if records.source else f"{SIDES[side]}, row"
        return f"{where} {records.line[row]}"

    def check_support(self, model: Model) -> None:
        for index, side in enumerate(model.variables):
            if fault := self.outside(side.family, index, side.floor):
                raise InputError(f"{fault}; correct it, or choose another family")

    def outside(self, family: Family, side: int, floor: float = -np.inf) -> str | None:
        """Where a sample leaves the family's support, above a known threshold, if it does."""
        records, (low, high) = self.records[side], family.axis.support
        time, low = records.time - self.threshold, max(low, floor)
        # A unit that is censored where S = 1 says nothing, but breaks no rule.
        rows = np.where(
            time <= low,
            records.failed,
            family.axis.outside(time) * (records.failed + records.censored),
        )
        if not rows.any():
            return None
        row = int((rows > 0).argmax())
        shifted = f" less the threshold {self.threshold:g}" if self.threshold else ""
        return (
            f"{self.place(side, row)}: the {SIDES[side]} {records.time[row]:g}{shifted} is outside "
            f"({low:g}, {high:g}), the support of the {family.name} family"
        )


def _one_side(first: Data | None, second: Times | None, known: KnownSides) -> DataSet:
    stated, side = SIDES if known[0] else SIDES[::-1]
    if (first is None) == (second is None) or (second is not None and side == "stress"):
        raise InputError(f"the {stated} is known, so give just the {side} sample")
    sample = one_sample(second if first is None else first, side)
    counts = np.zeros(0, dtype=np.int64)
    empty = Records(stated, np.zeros(0), counts, counts, counts, "")
    stress, strength = (empty, sample.records) if known[0] else (sample.records, empty)
    return DataSet(stress, strength, sample.unit, sample.notes)
