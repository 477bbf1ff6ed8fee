"""What an engineer reads off a fit beside R: moments, the safety factor and parameters' limits."""

from dataclasses import replace

import numpy as np

from stressrel.analysis.question import Question
from stressrel.distributions.moments import Summary
from stressrel.distributions.wrappers import moved
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN
from stressrel.model.estimands import ParameterValue, estimated_names
from stressrel.model.events import SINGLE


def summaries_of(question: Question, inference: Inference, threshold: float) -> dict[str, Summary]:
    """Summarise each variable's whole distribution, with the threshold added back."""
    variables = inference.model.named(inference.estimate.distributions)
    return {name: Summary.of(variables[name], threshold) for name in question.names}


def safety_factor(question: Question, inference: Inference, threshold: float) -> float:
    """For a < b, the mean of b over the mean of a. NaN for any other question."""
    if (event := question.event) is None:
        return np.nan
    if not question.is_written:
        # By custom, a system's safety factor is that of one strength against one stress.
        event = replace(SINGLE.event(), given=event.given)
    variables = inference.model.named(inference.estimate.distributions)
    if threshold:
        variables = {name: moved(lowered, shift=threshold) for name, lowered in variables.items()}
    return event.safety_factor(variables)


def parameter_intervals(inference: Inference) -> dict[str, dict[str, tuple[float, float]]]:
    """The `matching` interval of each estimated parameter, under each of its names."""
    model = inference.model

    def limits(index: int, name: str) -> tuple[float, float]:
        estimand = ParameterValue.of(model, index, name)
        ends = BUILT_IN["matching"](inference.about(estimand))[:, 0]
        low, high = estimand.scale.decode(ends).tolist()
        return low, high

    return {
        variable.name: {
            name: limits(index, name)
            for name in estimated_names(model, index)
            if variable.family.parameter(name).shown
        }
        for index, variable in enumerate(model.variables)
    }
