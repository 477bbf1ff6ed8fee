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
    """R for variables that are all known.

    Attributes
    ----------
    estimate : float
        R itself. It has this name so that the results of `calc` and `fit` can be read alike.
    failure_probability : float
        1 - R. It is computed separately, so that a tiny value keeps its digits.
    index : float
        The reliability index, Φ⁻¹(R).
    """

    estimate: float
    failure_probability: float
    index: float


def known_reliability(z: float) -> KnownReliability:
    """The figures for logit R = z."""
    return KnownReliability(float(expit(z)), float(expit(-z)), reliability_index(z))


def reliability_warnings(reliability: KnownReliability, event: Event) -> Iterator[str]:
    if reliability.estimate < 0.5 and len(event.terms) == 2:
        yield SWAPPED
    if 0 < reliability.failure_probability < FAR_TAIL:
        yield (
            "A failure probability this small is decided far out in the tails. Other families "
            "with the same means and sds can change it by orders of magnitude."
        )


@dataclass(frozen=True, repr=False)
class Interference:
    """The fields of a `CalcResult`, which describes them and adds the ways to show them."""

    known: dict[str, str]
    system: dict[str, int]
    loads: int
    reliability: KnownReliability
    safety_factor: float
    target: Target | None
    summaries: dict[str, Summary]
    warnings: tuple[str, ...]
    event: str | None
    given: tuple[str, ...]
    _event: Event = field(repr=False, compare=False)
    _variables: Named = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the fields as plain data for strict JSON. A number that is not finite is None."""
        return dict(plain(self))
