"""The scheme behind each sample: checked if the user gives it, and inferred if not.

The likelihood seldom needs a scheme. The bootstrap and the test of fit do, because they repeat the
test, and so do the methods that rest on a planned number of failures.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.errors import InputError, option, suggest
from stressrel.model.model import Model
from stressrel.schemes.base import Observed, Scheme
from stressrel.schemes.estimated import RandomCensoring, RandomCoarsening
from stressrel.schemes.inspections import Inspections
from stressrel.schemes.progressive import Progressive
from stressrel.sides import SIDES
from stressrel.spec.document import Document
from stressrel.spec.scheme import Quantile, SchemeText, parse_scheme


def infer(sample: Sample) -> Scheme:
    """The simplest scheme that could have given the sample."""
    if sample.right_censored:
        if sample.failed.all():
            return Progressive((sample.units[:, 0] - 1).astype(int))
        return RandomCensoring.estimate(sample)
    return _inspections(sample) or RandomCoarsening(sample)


def _inspections(sample: Sample) -> Inspections | None:
    """The scheme of data whose intervals do not overlap, and whose survivors all leave last."""
    if sample.lower is None or sample.entry is not None or sample.exact.any():
        return None
    failing = sample.failed > 0
    lower, upper = sample.lower[failing], sample.x[failing]
    left_early = (sample.units > sample.failed) & (sample.x < sample.top)
    if (lower[1:] < upper[:-1]).any() or left_early.any():
        return None
    times = np.union1d(lower[lower > -np.inf], sample.x)
    return Inspections(int(sample.units.sum()), tuple(times.tolist()))


def find_schemes(
    observations: Observations, model: Model | None, given: Mapping[str, SchemeText]
) -> tuple[Observations, tuple[Scheme, ...], list[str]]:
    """Return the observations, a scheme for each sample, and notes on the schemes.

    A given scheme may add to its sample's likelihood, as a ranked set adds its ranks.
    """
    names = observations.names
    for key in given:
        if key in (variable.name for variable in observations.known):
            raise InputError(f"{option('scheme')}: the {key} is known, and so has no test")
        if key not in names:
            kind = "side" if set(names) <= set(SIDES) else "variable"
            raise InputError(f"{option('scheme')}: unknown {kind} {key!r}; {suggest(key, names)}")
    schemes, samples, notes = list[Scheme](), list(observations.in_user_units), []
    for index, name in enumerate(names):
        observed = Observed(
            observations.records[index],
            observations.in_user_units[index],
            observations.threshold,
            observations.name(index),
            partial(observations.place, index),
        )
        if name in given:
            with Document(f"the scheme of the {name}", None).locating():
                schemes.append(_stated(given[name], observations.threshold, model, index))
                samples[index] = schemes[-1].checked_sample(observed)
        else:
            schemes.append(infer(samples[index]))
            notes += schemes[-1].notes_if_assumed(observed.name)
        notes += schemes[-1].notes_on(observed)
    return replace(observations, in_user_units=tuple(samples)), tuple(schemes), notes


def _stated(text: SchemeText, threshold: float, model: Model | None, index: int) -> Scheme:
    """Build a scheme that the user gave.

    A stop at a quantile of the baseline has a time only if the family's shape is known.
    """
    spec, baseline = parse_scheme(text), None
    if model and isinstance(spec.stop, Quantile) and spec.stop.quantile:
        family, shape = model.families[index], model.variables[index].known_shape
        if isinstance(family, Transformed) and shape is not None:
            baseline = Parametric(family, (np.zeros(1), np.array([shape])))
    return spec.build(baseline, threshold=threshold)
