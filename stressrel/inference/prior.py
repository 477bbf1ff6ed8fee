"""Priors: independent gammas, or the probability-matching prior."""

from dataclasses import dataclass

Gamma = tuple[float, float]  # shape and rate; (0, 0) is flat in the logarithm


@dataclass(frozen=True)
class Prior:
    """Gamma priors on the two rates and on every unknown shape.

    A location is uniform between zero and the first failure instead. A family without a rate
    takes only the flat prior, which for it is the matching one.
    """

    stress: Gamma = (0.0, 0.0)
    strength: Gamma = (0.0, 0.0)
    shape: Gamma = (0.0, 0.0)
    matching: bool = False

    @property
    def rates(self) -> tuple[Gamma, ...]:
        return self.stress, self.strength


FLAT = Prior()
MATCHING = Prior(matching=True)
