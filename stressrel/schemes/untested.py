"""What a known side has in place of a test."""

from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.family import Distribution
from stressrel.schemes.base import Scheme


def no_sample(size: int = 1) -> Sample:
    """One row without units, which adds nothing to any sum and keeps every array's shape."""
    return Sample(np.zeros((1, size)), np.zeros((1, 1)), np.zeros((1, 1)))


@dataclass(frozen=True)
class Untested(Scheme):
    timed = False

    @property
    def rows(self) -> int:
        return 1

    @property
    def size(self) -> tuple[int, int]:
        return 0, 0

    @property
    def signature(self) -> tuple[tuple[float, ...], tuple[object, ...]]:
        # This text keys the sampled side's random stream too, so it must outlive this class.
        return (), ("Untested()",)

    def draw(self, distribution: Distribution, size: int, rng: np.random.Generator) -> Sample:
        return no_sample(size)
