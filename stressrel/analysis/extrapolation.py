"""Warnings that R rests on the model more than on the data.

For a stress against a strength, the pairs of observed values show how often each is the larger,
without any model. For any other event, we ask how much of the fitted 1 - R would be left if each
sampled variable kept within the range of its sample.
"""

from collections.abc import Iterator
from dataclasses import replace

from stressrel.analysis.observations import Observations
from stressrel.data.empirical import is_records
from stressrel.distributions.wrappers import truncated
from stressrel.inference.batch import Inference
from stressrel.methods.nonparametric import known_orders
from stressrel.model.estimands import Reliability
from stressrel.model.events import Event, System
from stressrel.numerics.special import expit
from stressrel.text import counted

FEW = 10  # A sample with fewer failures gets a warning.
MUCH_HIDDEN = 0.2  # of the pairs of a stress and a strength, whose order censoring hides
MOSTLY_UNSEEN = 0.25  # If the data show less than this share of the fitted 1 - R, it is a guess.
BEYOND_THE_DATA = (
    "Extrapolation: most of 1 - R lies beyond the data, so it rests on the model's tails."
)


def extrapolation_warnings(observations: Observations, inference: Inference) -> Iterator[str]:
    reliability = inference.setting.reliability
    few = []
    for index, name in enumerate(observations.names):
        if 0 < (count := observations.failures(index)) < FEW:
            is_load = reliability and reliability.direction(name) < 0
            noun = "observed value" if is_load else "failure"
            few.append(f"{observations.name(index)} has {counted(count, noun)}")
    if few:
        yield f"Few data: {' and '.join(few)}. The model can hardly be checked."

    # Record values show only one tail by design, so a warning of extrapolation would say nothing.
    if reliability is None or any(map(is_records, inference.samples)):
        return
    if system := reliability.event.system:
        yield from _extrapolation_of_pairs(inference, system, reliability.event.names)
    elif _failure_within_data(inference, reliability.event) < MOSTLY_UNSEEN * expit(-inference.mle):
        yield BEYOND_THE_DATA


def _extrapolation_of_pairs(
    inference: Inference, system: System, names: tuple[str, ...]
) -> Iterator[str]:
    """For a stress against a strength, whose pairs of values show R without a model."""
    holds, fails = (float(chance[0]) for chance in known_orders(inference))
    if min(holds, fails) < 1e-14:
        order = "a strength below a stress" if fails < holds else "a stress below a strength"
        yield f"Extrapolation: the data never show {order}, so R rests on the model's tails."
    elif inference.model.known and (
        fails < MOSTLY_UNSEEN * _failure_of_one_unit(inference, system, names) < holds
    ):
        yield BEYOND_THE_DATA
    elif (hidden := 1 - holds - fails) > MUCH_HIDDEN:
        yield (
            f"Extrapolation: censoring hides which is larger in {hidden:.0%} of the pairs of "
            "stress and strength, so R rests on the model beyond the data."
        )


def _failure_of_one_unit(inference: Inference, system: System, names: tuple[str, ...]) -> float:
    """The fitted chance of failure for one unit of the sampled side, against the known side."""
    stress_is_sampled = names[0] in inference.model.sampled
    single = replace(system, loads=1) if stress_is_sampled else System(loads=system.loads)
    return float(expit(-inference.estimate.value(Reliability.of(single.event(names)))[0]))


def _failure_within_data(inference: Inference, event: Event) -> float:
    """The fitted 1 - R, if no sampled variable could leave the range of its sample."""
    variables = inference.model.named(inference.estimate.distributions)
    for name, sample in zip(inference.model.sampled, inference.in_user_units, strict=True):
        variables[name] = truncated(variables[name], sample.x.min(), sample.x.max())
    return float(expit(-event.logit(variables, rough=True)[0]))
