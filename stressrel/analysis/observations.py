"""The user's samples: as they were read, for messages, and as `Sample`s, for the likelihood."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import Sample, Samples, tabulate
from stressrel.distributions.family import Family
from stressrel.distributions.wrappers import moved
from stressrel.errors import InputError
from stressrel.model.events import SIDES
from stressrel.model.model import KnownVariable, Model
from stressrel.reading import Records
from stressrel.reading.arrays import Data, Times, data_set, one_sample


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
    """The first three fields have an entry for each sampled variable. An `index` picks one."""

    names: tuple[str, ...]
    records: tuple[Records, ...]
    timed: Samples  # in the user's units, less the threshold
    known: tuple[KnownVariable, ...]  # They are less the threshold too.
    threshold: float
    unit: str | None
    notes: tuple[str, ...]  # on how the data were read

    @classmethod
    def of(
        cls,
        stress: Data | None,
        strength: Times | None,
        threshold: float,
        known: tuple[KnownVariable, ...] = (),
    ) -> "Observations":
        """Of a stress and a strength, given as `fit` takes them. One of them may be known."""
        stated = {variable.name for variable in known}
        sides = [side for side in SIDES if side not in stated]
        if len(sides) == 2:
            both = data_set(stress, strength)
            records = {"stress": both.stress, "strength": both.strength}
            return cls.of_records(records, both.unit, both.notes, threshold, known)
        (side,) = sides
        if (stress is None) == (strength is None) or (strength is not None and side == "stress"):
            raise InputError(f"the {known[0].name} is known, so give just the {side} sample")
        one = one_sample(strength if stress is None else stress, side)
        return cls.of_records({side: one.records}, one.unit, one.notes, threshold, known)

    @classmethod
    def of_records(
        cls,
        records: Mapping[str, Records],
        unit: str | None,
        notes: tuple[str, ...],
        threshold: float,
        known: tuple[KnownVariable, ...] = (),
    ) -> "Observations":
        """`records` go by the variables' names, in the event's order."""
        timed = tuple(_tabulated(name, rows, threshold) for name, rows in records.items())
        if threshold:
            known = tuple(
                replace(variable, distribution=moved(variable.distribution, shift=-threshold))
                for variable in known
            )
        return cls(tuple(records), tuple(records.values()), timed, known, threshold, unit, notes)

    @property
    def indices(self) -> range:
        return range(len(self.names))

    def failures(self, index: int) -> int:
        return int(self.timed[index].failures[0])

    def constant(self, index: int) -> float | None:
        """The sample's value, if all its units have the same one."""
        sample = self.timed[index]
        alike = sample.tied[0] and sample.failures[0] == sample.units.sum() > 0
        return float(sample.top[0]) + self.threshold if alike else None

    def summaries(self) -> dict[str, SampleSummary]:
        return dict(zip(self.names, map(SampleSummary.of, self.records), strict=True))

    def name(self, index: int) -> str:
        """How a message refers to a sample, such as "the stress sample (20mm)"."""
        name, label = self.names[index], self.records[index].label
        return f"the {name} sample" + (f" ({label})" if label.lower() != name.lower() else "")

    def place(self, index: int, row: int) -> str:
        """How a message refers to a row of a sample's records."""
        records = self.records[index]
        where = f"{records.source}, line" if records.source else f"{self.names[index]}, row"
        return f"{where} {records.line[row]}"

    def check_support(self, model: Model) -> None:
        for index, variable in enumerate(model.variables):
            if fault := self.outside(variable.family, index, variable.floor):
                raise InputError(f"{fault}; correct it, or choose another family")

    def outside(self, family: Family, index: int, floor: float = -np.inf) -> str | None:
        """A message on the first value that the family cannot give, if there is one.

        `floor` is the family's threshold parameter, if that is known.
        """
        records, (low, high) = self.records[index], family.axis.support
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
            f"{self.place(index, row)}: the {self.names[index]} {records.time[row]:g}{shifted} is "
            f"outside ({low:g}, {high:g}), the support of the {family.name} family"
        )


def _tabulated(name: str, records: Records, threshold: float) -> Sample:
    if not (records.failed + records.censored).any():
        raise InputError(f"the {name} sample has no units")
    lower, entry = (None if t is None else t - threshold for t in (records.lower, records.entry))
    return tabulate(records.time - threshold, records.failed, records.censored, lower, entry)
