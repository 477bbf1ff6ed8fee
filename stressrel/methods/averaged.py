"""The answer that needs no family: what `fit` reports when it is given none."""

from functools import partial

from stressrel.inference.averaging import widened
from stressrel.inference.batch import Inference
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.numerics import Array

over_models = partial(
    method,
    options=("draws", "automatic", "separate"),
    failure="needs a failure in each sample, and enough of them to estimate a shape",
    quick=False,
    reserved=False,
    chooses_model=True,
    averages=True,
    needs_estimand=needs.reliability,
)


@over_models(Kind.INTERVAL)
def averaged(inference: Inference) -> Array:
    """The equal-tailed interval of the models' mixed posteriors, with a margin for their tails."""
    return inference.averaged_posterior.reliability.equal_tails(widened(inference.options.level))


@over_models(Kind.ESTIMATE)
def averaged_median(inference: Inference) -> Array:
    """The median of that mixture."""
    return inference.averaged_posterior.reliability.quantile(0.5)
