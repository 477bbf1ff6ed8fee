"""Two approximations to the posterior mean, which papers use in place of an integral."""

from stressrel.inference.approximations.laplace import lindley_mean, tierney_kadane_mean
from stressrel.inference.batch import Inference
from stressrel.methods import needs
from stressrel.methods.bayes import bayesian
from stressrel.methods.registry import Kind
from stressrel.model.priors import Prior
from stressrel.numerics import Array


@bayesian(
    Kind.ESTIMATE,
    options=(),
    failure="the posterior has no mode, or it needs a proper prior",
    needs_estimand=needs.positive,
    quick=False,
)
def tierney_kadane(inference: Inference, prior: Prior) -> Array:
    """The mean of θ as the ratio of Laplace's approximations to ∫ θ · posterior and ∫ posterior."""
    return tierney_kadane_mean(inference, prior)


@bayesian(Kind.ESTIMATE, options=(), failure="its series needs a proper posterior, close to normal")
def lindley(inference: Inference, prior: Prior) -> Array:
    """The mean by Lindley's series about the posterior mode."""
    return lindley_mean(inference, prior)
