"""The scheme behind a data set: checked if the user gives it, and inferred if not."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.analysis.replay import conforming
from stressrel.data.sample import Sample
from stressrel.distributions.family import Parametric
from stressrel.distributions.transformed import Transformed
from stressrel.errors import InputError, option, suggest
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.schemes.base import Scheme
from stressrel.schemes.estimated import RandomCensoring, RandomCoarsening
from stressrel.schemes.inspections import Inspections
from stressrel.schemes.progressive import Progressive
from stressrel.schemes.ranked_sets import RankedSets
from stressrel.schemes.untested import Untested
from stressrel.spec.document import Document
from stressrel.spec.scheme import Quantile, SchemeText, parse_scheme


def infer(sample: Sample) -> Scheme:
    if not sample.units.any():
        return Untested()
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
) -> tuple[Observations, tuple[Scheme, Scheme], list[str]]:
    """The samples with what their schemes add, the schemes, and a note on each that is assumed."""
    for key in given:
        if key not in SIDES:
            raise InputError(f"{option('scheme')}: unknown side {key!r}; {suggest(key, SIDES)}")
        if observations.known[SIDES.index(key)]:
            raise InputError(f"{option('scheme')}: the {key} is known, and so has no test")
    schemes, samples, notes = list[Scheme](), list(observations.timed), []
    for side, name in enumerate(SIDES):
        if name in given:
            with Document(f"the scheme of the {name}", None).locating():
                schemes.append(_stated(given[name], observations.threshold, model, side))
                samples[side] = conforming(schemes[-1], observations, side)
        else:
            schemes.append(infer(samples[side]))
            notes += _assumed(schemes[-1], samples[side], observations.name(side))
        notes += _on_ranks(schemes[-1], observations, side)
    return replace(observations, timed=tuple(samples)), (schemes[0], schemes[1]), notes


def _stated(text: SchemeText, threshold: float, model: Model | None, side: int) -> Scheme:
    spec, baseline = parse_scheme(text), None
    if model and isinstance(spec.stop, Quantile) and spec.stop.quantile:
        family, shape = model.families[side], model.variables[side].known_shape
        if isinstance(family, Transformed) and shape is not None:
            baseline = Parametric(family, (np.zeros(1), np.array([shape])))
    return spec.build(baseline, threshold=threshold)


def _assumed(scheme: Scheme, sample: Sample, name: str) -> list[str]:
    unstated = f"No scheme is given for {name}, so resampling"
    if isinstance(scheme, RandomCensoring):
        return [f"{unstated} draws its censoring times from their Kaplan-Meier estimate."]
    if isinstance(scheme, RandomCoarsening):
        return [
            f"{unstated} keeps each unit's entry, and draws its interval from those of the data."
        ]
    if isinstance(scheme, Inspections):
        return [f"{unstated} inspects all units at the ends of its intervals."]
    if sample.units.max() > 1:
        return [
            f"Units of {name} are censored only at failure times, so its test is "
            "taken as progressive Type-II; a scheme can say otherwise."
        ]
    return []


def _on_ranks(scheme: Scheme, observations: Observations, side: int) -> list[str]:
    has_ranks, name = observations.records[side].rank is not None, observations.name(side)
    if isinstance(scheme, RankedSets) and not has_ranks:
        return [f"With no rank column, the rows of {name} take the ranks 1 to {scheme.k} in turn."]
    if has_ranks and not isinstance(scheme, RankedSets):
        return [f"The ranks of {name} are not used, since its scheme is no ranked set."]
    return []
