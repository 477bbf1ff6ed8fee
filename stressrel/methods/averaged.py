"""The answer that needs no family, which `fit` reports when it is given none.

`inference.averaging` explains the average.
"""

from functools import partial

from stressrel.inference.averaging import MAX_VARIABLES
from stressrel.inference.batch import Inference
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.numerics import Array


def few_variables(setting: Setting) -> str | None:
    few = len(setting.model.estimated) <= MAX_VARIABLES
    return None if few else f"is limited to {MAX_VARIABLES} sampled variables"


over_models = partial(
    method,
    options=("draws", "automatic", "separate"),
    failure="needs a failure in each sample, and enough of them to estimate a shape",
    quick=False,
    chooses_model=True,
    averages=True,
    needs_estimand=needs.reliability,
)


@over_models(Kind.INTERVAL, few_variables)
def averaged(inference: Inference) -> Array:
    """The equal-tailed interval of the models' mixed posteriors, with a margin for their tails."""
    return inference.averaged_posterior.of(inference.estimand).equal_tails(inference.options.level)


@over_models(Kind.ESTIMATE, few_variables)
def averaged_median(inference: Inference) -> Array:
    """The median of the models' mixed posteriors."""
    return inference.averaged_posterior.of(inference.estimand).quantile(0.5)
