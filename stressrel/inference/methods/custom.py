"""The short way to an estimator of one's own."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps

import numpy as np

from stressrel.errors import InputError
from stressrel.inference.evidence import Evidence
from stressrel.inference.methods import METHODS, Kind, Method
from stressrel.numerics import Array
from stressrel.numerics.special import logit


@dataclass(frozen=True)
class Batch:
    """One sample of many data sets. Each array has a row a data set, in order of time."""

    time: Array
    failed: Array
    censored: Array


Estimator = Callable[[Batch, Batch], Array]


def register_estimator(function: Estimator) -> Estimator:
    """Decorator: make `function(stress, strength)` a method of that name.

    It returns R for each data set, and NaN where it has no answer.
    """
    name = function.__name__
    if name in METHODS and not hasattr(METHODS[name].function, "__wrapped__"):
        raise InputError(f"the method {name!r} is built in; give yours another name")

    @wraps(function)
    def estimate(evidence: Evidence) -> Array:
        stress, strength = (
            Batch(
                *np.broadcast_arrays(family.axis.decode(s.x).T, s.failed.T, (s.units - s.failed).T)
            )
            for family, s in zip(evidence.model.families, evidence.samples, strict=True)
        )
        values = np.asarray(function(stress, strength), dtype=float)
        if values.shape != (len(stress.time),) or ((values < 0) | (values > 1)).any():
            raise InputError(f"the estimator {name} must return one R in [0, 1] for each data set")
        return logit(values)

    METHODS[name] = Method(name, Kind.ESTIMATE, estimate, failure="it returned NaN", quick=False)
    return function
