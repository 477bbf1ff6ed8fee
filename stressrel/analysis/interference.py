"""R for known variables. There are no data, and so there is no interval."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from stressrel.distributions.moments import Summary
from stressrel.model.events import Event, Named
from stressrel.model.target import Target, reliability_index
from stressrel.numerics.special import expit
from stressrel.plain import plain

FAR_TAIL = 1e-6
SWAPPED = "R is below one half. Are the stress and the strength swapped?"


@dataclass(frozen=True)
class KnownReliability:
    estimate: float
    failure_probability: float  # 1 - R, with its own digits
    index: float  # Φ⁻¹(R)

    @classmethod
    def of(cls, z: float) -> "KnownReliability":
        return cls(float(expit(z)), float(expit(-z)), reliability_index(z))

    def warnings(self, event: Event) -> Iterator[str]:
        if self.estimate < 0.5 and len(event.terms) == 2:
            yield SWAPPED
        if 0 < self.failure_probability < FAR_TAIL:
            yield (
                "A failure probability this small is decided far out in the tails. Other families "
                "with the same means and sds can change it by orders of magnitude."
            )


@dataclass(frozen=True, repr=False)
class Interference:
    """The fields of a `CalcResult`, which adds the ways to show them."""

    known: dict[str, str]  # each variable, as it was stated
    system: dict[str, int]
    loads: int
    reliability: KnownReliability
    safety_factor: float  # the mean strength over the mean stress; NaN for a chain of three terms
    target: Target | None
    summaries: dict[str, Summary]
    warnings: tuple[str, ...]
    event: str | None  # None for the usual stress < strength, with its system and loads
    given: tuple[str, ...]  # the conditions on the variables
    _event: Event = field(repr=False, compare=False)
    _variables: Named = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Plain data for strict JSON, in which what is infinite or undefined is None."""
        return dict(plain(self))
