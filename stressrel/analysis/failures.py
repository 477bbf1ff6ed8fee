"""Data that give no estimate: why, and what to do instead."""

from collections.abc import Iterator
from typing import NamedTuple

from stressrel.analysis.checks import tested_parameters
from stressrel.analysis.observations import Observations
from stressrel.distributions.overlap import NOT_CONVERGED
from stressrel.errors import InputError, option
from stressrel.inference.batch import Inference
from stressrel.inference.unfailed import bounded_only, has_known_shape, shape_parameters
from stressrel.model.events import SIDES
from stressrel.model.model import Model
from stressrel.numerics.maxima import Outcome


class Diagnosis(NamedTuple):
    cause: str
    remedy: str

    def error(self) -> InputError:
        return InputError(f"{self.cause}; {self.remedy}")


def known_side_advice(observations: Observations, side: int) -> str | None:
    """For a sample that is one value, which is most often a design load."""
    if (value := observations.constant(side)) is None:
        return None
    stated = option(f"known-{SIDES[side]}", f"{value:.12g}")
    return (
        f"if the {SIDES[side]} is fixed, give {'it to calc' if any(observations.known) else stated}"
    )


def unfailed_side(inference: Inference) -> int | None:
    """The side that has no failure and yet bounds R."""
    sides = (i for i in (0, 1) if bounded_only(inference.model, inference.samples, i)[0])
    return next(sides, None)


def data_warnings(observations: Observations, inference: Inference) -> Iterator[str]:
    for side in observations.sampled:
        if observations.constant(side) is not None:
            yield (
                f"Nothing varies in {observations.name(side)}, so its spread is the model's "
                f"guess. If the {SIDES[side]} is fixed, state it as a known side."
            )
    if (unfailed := unfailed_side(inference)) is not None:
        yield (
            f"There is no failure in {observations.name(unfailed)}, so R has no MLE and only "
            f"{'a lower' if unfailed else 'an upper'} bound. That rests on the family and its "
            "shape, which the data cannot check."
        )
    elif not all(each.exists[0] for each in inference.estimate.distributions):
        yield f"There is no MLE: {no_maximum(observations, inference).cause}."


def no_failure(observations: Observations, side: int, model: Model | None = None) -> Diagnosis:
    """`model` is the one that was named."""
    other, estimated = 1 - side, model.estimated if model else observations.sampled
    if other in estimated and not observations.timed[other].failures[0]:
        return Diagnosis("neither sample has a failure, so nothing bounds R", "test further")
    cause = f"{observations.name(side)} has no failure, so there is no MLE"
    if model and has_known_shape(model.variables[side]):
        return Diagnosis(cause, "the method matching bounds R")
    remedy = f"{option('family', 'weibull')} with {option('shape', 'X')}"
    if model and (family := model.families[side]).shared and len(family.parameters) == 2:
        alone = family is model.families[other] or any(observations.known)
        key = f"{SIDES[side]}.{family.shared}=X"
        remedy = option(family.shared, "X") if alone else option("known", key)
    elif model and (shapes := shape_parameters(model.variables[side])):
        remedy = " and ".join(option("known", f"{SIDES[side]}.{name}=X") for name in shapes)
    return Diagnosis(cause, f"for a one-sided bound its shape must be known, so give {remedy}")


def no_maximum(observations: Observations, inference: Inference) -> Diagnosis:
    """Name what keeps the likelihood from having a maximum, or say that the search failed."""
    for side, sample in enumerate(observations.timed):
        if sample.failures[0] == 0 and inference.model.variables[side].free:
            return no_failure(observations, side, inference.model)
    if all(each.exists[0] for each in inference.estimate.distributions):
        return Diagnosis(f"the likelihood has a maximum, but {NOT_CONVERGED}", "try another family")
    optima = [each for each in inference.estimate.optima if each.group.parameter_count]
    failed = [each for each in optima if each.outcome[0] != Outcome.FOUND] or optima
    optimum = max(failed, key=lambda each: each.group.samples[0].tied[0])  # the plainest cause
    group, family = optimum.group, optimum.group.variables[0].family
    name = "the two samples" if group.common else observations.name(group.first)
    free = [parameter.name for parameter in group.variables[0].free]
    culprit = next((each for each in (family.threshold, family.shared) if each in free), free[-1])
    remedy = f"give {option('known', f'{culprit}=X')}, or try another family such as exponential"
    if optimum.outcome[0] == Outcome.LOST:
        return Diagnosis(
            f"the search for the maximum likelihood of {name} failed, though one may exist: the "
            f"{family.name} family may not reach these values, or not in this unit",
            remedy,
        )
    if any(sample.tied[0] for sample in group.samples):
        cause = "the failures are all at the last time"
    else:
        cause = "the likelihood rises to the edge of its range"
    if not group.common and tested_parameters(inference.model):
        remedy = f"let the samples share the {family.shared}, {remedy}"
    subject = f"the {culprit}" if culprit in (family.threshold, family.shared) else "a parameter"
    for side in range(group.first, group.first + len(group.variables)):
        if advice := known_side_advice(observations, side):
            remedy = f"{advice}; or else {remedy}"
    return Diagnosis(f"{subject} of {name} is unbounded, since {cause}", remedy)
