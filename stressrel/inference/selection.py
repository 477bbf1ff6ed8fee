"""Choosing a model by AICc."""

from collections.abc import Iterable

import numpy as np

from stressrel.inference.fitting import Estimate
from stressrel.model.family import Family
from stressrel.model.model import Model, System
from stressrel.model.sample import Samples
from stressrel.numerics import Array


def candidates(families: Iterable[Family], system: System) -> list[Model]:
    """Each family with a common shape and with separate ones."""
    sharings = ("common", "separate")
    models = (Model.build((f, f), each, system=system) for f in families for each in sharings)
    return list(dict.fromkeys(models))


def encode(model: Model, timed: Samples) -> Samples:
    """Carry samples from the user's units to the model's axes."""
    sides = zip(model.families, timed, strict=True)
    return tuple(sample.moved_to(family.axis.encode(sample.x)) for family, sample in sides)


def log_likelihood(estimate: Estimate, timed: Samples) -> Array:
    """In the user's units, so that families can be compared."""
    sides = zip(estimate.model.families, timed, strict=True)
    jacobians = (s.over_failures(family.axis.log_jacobian(s.x)) for family, s in sides)
    return sum(jacobians, estimate.log_likelihood)


def aicc(log_likelihood: Array, parameters: int, timed: Samples) -> Array:
    """-2 log L + 2kn / (n - k - 1), for n failures; infinite without a fit or if n ≤ k + 1."""
    failures = timed[0].failures + timed[1].failures
    criterion = -2 * log_likelihood + 2 * parameters * failures / (failures - parameters - 1)
    # Rounding lets the earlier, simpler family win a tie.
    return np.where(
        (failures > parameters + 1) & np.isfinite(criterion), criterion.round(6), np.inf
    )
