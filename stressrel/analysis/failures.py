"""Why a data set gives no estimate, and what the user can do instead.

The numerics return NaN where there is no answer. This module finds the reason, such as a sample
without a failure or a likelihood without a maximum, and words it as an error or a warning.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stressrel.analysis.observations import Observations
from stressrel.distributions.overlap import NOT_CONVERGED
from stressrel.errors import InputError, option
from stressrel.inference.batch import Inference
from stressrel.inference.posterior.unfailed import (
    has_known_shape,
    has_one_sided_bound,
    shape_parameters,
)
from stressrel.model.model import Model
from stressrel.numerics.maxima import Outcome
from stressrel.sides import SIDES


class Diagnosis(NamedTuple):
    cause: str
    remedy: str

    def error(self) -> InputError:
        return InputError(f"{self.cause}; {self.remedy}")


def has_answer(inference: Inference) -> bool:
    """Whether there is an MLE, or else a one-sided bound from a sample without failures."""
    if _bounding_survivors(inference) is not None:
        return True
    if inference.setting.reliability is None:
        return bool(inference.estimate.exists[0])
    return not np.isnan(inference.mle[0])


def _bounding_survivors(inference: Inference) -> int | None:
    """The index of the sample that has no failure, and yet gives a bound.

    Survivors show only that values are large. That bounds R only if R moves one way with them.
    """
    reliability = inference.setting.reliability
    for index, name in enumerate(inference.model.sampled):
        one_way = reliability is None or reliability.direction(name)
        if one_way and has_one_sided_bound(inference.model, inference.samples, index)[0]:
            return index
    return None


def constant_advice(observations: Observations, index: int) -> str | None:
    """What to do about a sample that is one value. Most often that is a design load."""
    if (value := observations.constant(index)) is None:
        return None
    name = observations.names[index]
    if len(observations.names) == 1:
        remedy = "it to calc"
    elif name in SIDES:
        remedy = option(f"known-{name}", f"{value:.12g}")
    else:
        remedy = option("let", f"{name}={value:.12g}")
    return f"if the {name} is fixed, give {remedy}"


def data_warnings(observations: Observations, inference: Inference) -> Iterator[str]:
    """Warn of samples that do not vary, have no failure, or give no MLE."""
    for index, name in enumerate(observations.names):
        if observations.constant(index) is not None:
            yield (
                f"Nothing varies in {observations.name(index)}, so its spread comes from the model "
                f"alone. If the {name} is fixed, state it as a known side."
            )
    if (unfailed := _bounding_survivors(inference)) is not None:
        subject, rises = "a percentile", True
        if reliability := inference.setting.reliability:
            subject, rises = "R", reliability.direction(observations.names[unfailed]) > 0
        yield (
            f"There is no failure in {observations.name(unfailed)}, so {subject} has no MLE and "
            f"only {'a lower' if rises else 'an upper'} bound. That rests on the family and its "
            "shape, which the data cannot check."
        )
    elif not inference.estimate.exists[0]:
        yield f"There is no MLE: {no_maximum(observations, inference).cause}."


def boundary_notes(inference: Inference) -> Iterator[str]:
    """Note each estimate that lies at the lower end of its parameter's range."""
    pairs = zip(inference.model.variables, inference.estimate.distributions, strict=True)
    for variable, fitted in pairs:
        for parameter in variable.free:
            if (value := fitted.natural(parameter.name)[0]) == parameter.axis.support[0]:
                yield (
                    f"The {variable.name}'s {parameter.name} is {value:g}, the end of its range. "
                    "Standard errors and Wald intervals treat it as known; matching and profile "
                    "do not."
                )


def no_failure(observations: Observations, index: int, model: Model | None = None) -> Diagnosis:
    """Diagnose a sample without a failure. `model` is the one that the user named, if any."""
    estimated = model.estimated if model else observations.indices
    if any(other != index and not observations.failures(other) for other in estimated):
        two = len(observations.names) == 2
        cause = "neither sample has a failure" if two else "several samples have no failure"
        return Diagnosis(f"{cause}, so nothing bounds R", "test further")
    cause = f"{observations.name(index)} has no failure, so there is no MLE"
    # Among several samples the option names this one, since --shape would apply to them all.
    alone, name = len(observations.names) == 1, observations.names[index]
    shape = option("shape", "X") if alone else option("known", f"{name}.shape=X")
    remedy = f"{option('family', 'weibull')} with {shape}"
    if model:
        variable = model.variables[index]
        family = variable.family
        if has_known_shape(variable):
            return Diagnosis(cause, "the method matching bounds R")
        if family.shared and len(family.parameters) == 2:
            key = f"{variable.name}.{family.shared}=X"
            remedy = option(family.shared, "X") if alone else option("known", key)
        elif shapes := shape_parameters(variable):
            remedy = " and ".join(option("known", f"{variable.name}.{name}=X") for name in shapes)
    return Diagnosis(cause, f"for a one-sided bound its shape must be known, so give {remedy}")


def no_maximum(observations: Observations, inference: Inference) -> Diagnosis:
    """Name what keeps the likelihood from having a maximum, or say that the search failed."""
    reliability = inference.setting.reliability
    for index in inference.model.estimated:
        if observations.failures(index):
            continue
        if reliability and not reliability.direction(observations.names[index]):
            return Diagnosis(
                f"{observations.name(index)} has no failure, so there is no MLE, and no bound "
                "either, since R can rise or fall with its values",
                "test further",
            )
        return no_failure(observations, index, inference.model)
    if inference.estimate.exists[0]:
        if reliability and reliability.event.given:
            return Diagnosis(
                "the likelihood has a maximum, but there the conditions never hold, or "
                + NOT_CONVERGED,
                f"check the unit of {option('given')}",
            )
        return Diagnosis(f"the likelihood has a maximum, but {NOT_CONVERGED}", "try another family")
    return _failed_search(observations, inference)


def _failed_search(observations: Observations, inference: Inference) -> Diagnosis:
    """Tell a search that lost its way from a likelihood that rises without bound."""
    optima = [optimum for optimum in inference.estimate.optima if optimum.group.parameter_count]
    failed = [optimum for optimum in optima if optimum.outcome[0] != Outcome.FOUND] or optima
    # Of several causes, failures that are all tied are the easiest to understand.
    optimum = max(failed, key=lambda candidate: candidate.group.samples[0].tied[0])
    group, family = optimum.group, optimum.group.variables[0].family
    name = observations.name(group.first)
    if group.common:
        name = "the two samples" if len(group.samples) == 2 else "the samples"
    free = [parameter.name for parameter in group.variables[0].free]
    culprit = next((key for key in (family.threshold, family.shared) if key in free), free[-1])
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
        cause = "the likelihood keeps rising toward a limit of the family"
        remedy += f"; a Bayesian method may answer if you give a proper {option('prior')}"
    subject = f"the {culprit}" if culprit in (family.threshold, family.shared) else "a parameter"
    for index in observations.indices[group.places]:
        if advice := constant_advice(observations, index):
            remedy = f"{advice}; or else {remedy}"
    return Diagnosis(f"{subject} of {name} is unbounded, since {cause}", remedy)
