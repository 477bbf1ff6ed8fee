"""The samples that share one shape, and a free coordinate for that shape."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from stressrel.inference.sections import Criterion, Section, section
from stressrel.model.family import Family, Profile, spread
from stressrel.model.model import Model
from stressrel.model.sample import Sample, Samples
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import differences

STEP = 3e-4  # of numerical derivatives: truncation and rounding both leave about eight digits


@dataclass(frozen=True, eq=False)
class Group:
    """One sample or two. The coordinate u ranges over the whole line and has no unit.

    For most families u is the working shape. A location lies e^-u below the first failure, or,
    if it must be `positive`, 1/(e^u + 1/first failure) below it.
    """

    family: Family
    samples: Samples
    known: float | None
    positive: bool = False

    @property
    def size(self) -> int:
        return self.samples[0].size

    @cached_property
    def ceiling(self) -> Array:
        return np.min([sample.first_failure for sample in self.samples], axis=0)

    @property
    def tied(self) -> Array:
        """Where no failure comes before its sample's last time, so the shape is unbounded."""
        return np.all([sample.first_failure >= sample.top for sample in self.samples], axis=0)

    def _log_gap(self, u: Array) -> Array:
        return -np.logaddexp(u, -np.log(self.ceiling)) if self.positive else -u

    def shape(self, u: Array) -> Array:
        if self.known is not None:
            return np.full_like(u, self.known)
        return self.ceiling - np.exp(self._log_gap(u)) if self.family.shape_is_location else u

    def log_stretch(self, u: Array) -> Array:
        """log d shape / du."""
        return 2 * self._log_gap(u) + u if self.family.shape_is_location else np.zeros_like(u)

    def start(self) -> Array:
        if self.family.shape_is_location:
            return np.log(1 / spread(self.samples))
        return self.family.start(self.samples)

    def take(self, members: Members) -> "Group":
        samples = tuple(sample.take(members) for sample in self.samples)
        return self if samples[0] is self.samples[0] else replace(self, samples=samples)

    def sections(self, u: Array) -> list[Section]:
        return [section(self.family, sample, self.shape(u)) for sample in self.samples]

    def profile(self, sample: Sample, u: Array, criterion: Criterion) -> Profile:
        """One of the group's samples at its best level, with derivatives in u."""
        if criterion is section and (analytic := self.family.profile(sample, u)) is not None:
            return analytic
        below, at, above = (
            criterion(self.family, sample, self.shape(u + side * STEP)) for side in (-1, 0, 1)
        )
        slope = (above.level - below.level) / (2 * STEP)
        score, curvature = differences(below.value, at.value, above.value, STEP)
        return Profile(at.level, slope, at.precision, score, curvature)


def groups(model: Model, samples: Samples) -> list[Group]:
    """Split a model into its independent parts. The stress comes first."""
    if model.common:
        return [Group(model.families[0], samples, None)]
    sides = zip(model.families, samples, model.known, strict=True)
    return [Group(family, (sample,), known) for family, sample, known in sides]
