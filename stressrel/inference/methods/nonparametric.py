"""The Mann-Whitney estimate, through Kaplan-Meier under censoring."""

import numpy as np

from stressrel.inference.evidence import Evidence, once
from stressrel.inference.methods import needs
from stressrel.inference.methods.registry import Kind, method
from stressrel.numerics import Array
from stressrel.numerics.special import logit


@once
def known_orders(evidence: Evidence) -> tuple[Array, Array]:
    """The chances that the stress is known to be the smaller, and the larger. A tie counts half."""
    first, second = evidence.model.families
    stress, strength = evidence.samples
    times = (stress.x, first.axis.convert(strength.x, second.axis))
    masses = [-np.diff(sample.survival(), axis=0, prepend=1) for sample in evidence.samples]
    tails = [sample.survival()[-1] for sample in evidence.samples]

    def below(one: int, other: int) -> Array:
        """P(one < other), where a tail is known to exceed only what precedes its last time."""
        mine, theirs = masses[one], masses[other]
        pairs = _ordered(times[one], mine, times[other], theirs)
        pairs = (
            pairs
            + mine.sum(axis=0) * theirs.sum(axis=0)
            - _ordered(times[other], theirs, times[one], mine)
        )
        seen = (mine * (times[one] <= times[other].max(axis=0))).sum(axis=0)
        return np.clip(pairs / 2 + tails[other] * seen, 0, 1)

    return below(0, 1), below(1, 0)


def _ordered(x: Array, x_mass: Array, y: Array, y_mass: Array) -> Array:
    """P(x ≤ y), by one sort of both."""
    order = np.argsort(np.concatenate([x, y]), axis=0, kind="stable")
    of_x, of_y = (
        np.take_along_axis(np.concatenate(parts), order, axis=0)
        for parts in ((x_mass, 0 * y_mass), (0 * x_mass, y_mass))
    )
    return (np.cumsum(of_x, axis=0) * of_y).sum(axis=0)


@method(Kind.ESTIMATE, needs.one_component, quick=False)
def nonparametric(evidence: Evidence) -> Array:
    """The share of pairs with stress < strength; pairs whose order censoring hides count half."""
    wins, losses = known_orders(evidence)
    return logit((1 + wins - losses) / 2)


@method(Kind.INTERVAL, needs.one_component, quick=False)
def nonparametric_bounds(evidence: Evidence) -> Array:
    """The estimate if every hidden pair goes one way or the other. It is no confidence interval."""
    wins, losses = known_orders(evidence)
    return logit(np.array([wins, np.maximum(1 - losses, wins)]))
