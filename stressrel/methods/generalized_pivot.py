"""The generalized pivotal interval. `inference.exact.generalized_pivots` explains the pivots."""

from stressrel.distributions.transformed import Transformed
from stressrel.inference.batch import Inference, once, stream
from stressrel.inference.exact.generalized_pivots import (
    has_equivariant_pivots,
    has_exposure_pivots,
    pivotal_draws,
)
from stressrel.inference.posterior.draws import Draws
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.model.estimands import Estimand
from stressrel.numerics import Array

MAX_ROWS = 5000  # of a sample


def _pivots(setting: Setting) -> str | None:
    model = setting.model
    pairs = [(model.variables[index], setting.schemes[index]) for index in model.estimated]
    for variable, _ in pairs:
        if not isinstance(family := variable.family, Transformed):
            return f"needs a rate, a power, or a location and scale, which {family.name} lacks"
        if {*model.common, *dict(variable.fixed)} - {family.shared}:
            return f"needs each sample's {family.names[0]} to be its own and unknown"
    # Variables with a common shape must all have the same kind of pivot.
    kinds = has_exposure_pivots, has_equivariant_pivots
    for group in [pairs] if model.common else [[pair] for pair in pairs]:
        if not any(all(has_pivots(*pair) for pair in group) for has_pivots in kinds):
            return needs.fixed_failures(setting) or "needs a monotone pivot, or a known shape"
    small = all(scheme.rows <= MAX_ROWS for _, scheme in pairs)
    return None if small else f"is limited to {MAX_ROWS:,} observations a sample"


@once
def _drawn(inference: Inference, estimands: tuple[Estimand, ...]) -> dict[Estimand, Draws]:
    schemes, rng = inference.setting.schemes, stream(inference.seed, "gpq")
    return pivotal_draws(inference.estimate, schemes, estimands, inference.options.draws, rng)


@method(
    Kind.INTERVAL,
    _pivots,
    options=("draws",),
    failure="needs two failures that are not tied for each unknown shape",
    quick=False,
)
def generalized_pivot(inference: Inference) -> Array:
    """Equal tails of the estimand, over the parameters that solve the drawn pivots."""
    drawn = _drawn(inference, inference.together)[inference.estimand]
    return drawn.equal_tails(inference.options.level)
