"""The generalized pivotal interval."""

from functools import partial

from stressrel.distributions.transformed import LocationScale, Transformed
from stressrel.inference.batch import Inference, once, stream
from stressrel.inference.fixed import Fixed
from stressrel.inference.pivotal_quantities import EquivariantPivots, ExposurePivots
from stressrel.inference.posterior.draws import Draws, Sampler, draw
from stressrel.inference.posterior.uniforms import sobol
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.model.estimands import Estimand
from stressrel.model.model import Variable
from stressrel.numerics import Array
from stressrel.schemes.base import Scheme

MAX_ROWS = 5000
MAX_SIMULATED = 4000  # draws for one data set, where each is a fit


def _by_exposure(side: Variable, scheme: Scheme) -> bool:
    family = side.family
    monotone = isinstance(family, Transformed) and family.ordered_pivot
    return scheme.has_pivot(family) and (monotone or side.known_shape is not None)


def _by_equivariance(side: Variable, scheme: Scheme) -> bool:
    return scheme.order_only and isinstance(side.family, LocationScale)


def _pivots(setting: Setting) -> str | None:
    model = setting.model
    pairs = [(model.variables[index], setting.schemes[index]) for index in model.estimated]
    for side, _ in pairs:
        if not isinstance(family := side.family, Transformed):
            return f"needs a rate, a power, or a location and scale, which {family.name} has not"
        if {*model.common, *dict(side.fixed)} - {family.shared}:
            return f"needs each sample's {family.names[0]} to be its own and unknown"
    for group in [pairs] if model.common else [[pair] for pair in pairs]:
        if not any(all(way(*pair) for pair in group) for way in (_by_exposure, _by_equivariance)):
            return needs.fixed_failures(setting) or "needs a monotone pivot, or a known shape"
    small = all(scheme.rows <= MAX_ROWS for _, scheme in pairs)
    return None if small else f"is limited to {MAX_ROWS:,} observations a sample"


def _samplers(inference: Inference) -> tuple[list[Sampler], int]:
    """One for each group, and the number of their draws."""
    model, schemes, rng = inference.model, inference.setting.schemes, stream(inference.seed, "gpq")
    simulated = [i for i in model.estimated if not _by_exposure(model.variables[i], schemes[i])]
    draws = min(inference.options.draws, MAX_SIMULATED) if simulated else inference.options.draws
    uniforms, samplers = sobol(model.parameter_count, draws, inference.size, rng), list[Sampler]()
    for optimum in inference.estimate.optima:
        group = optimum.group
        if isinstance(optimum, Fixed):
            samplers.append(partial(optimum.draws, draws))
        elif any(index in simulated for index in range(len(schemes))[group.places]):
            samplers.append(EquivariantPivots(optimum, list(schemes)[group.places], draws, rng))
        else:
            samplers.append(ExposurePivots(group, uniforms))
    return samplers, draws


@once
def _drawn(inference: Inference, estimands: tuple[Estimand, ...]) -> dict[Estimand, Draws]:
    samplers, draws = _samplers(inference)
    quantities = [each.quantity(inference.model, rough=True) for each in estimands]
    rows = draw(samplers, quantities, inference.size, draws)
    return {each: Draws(z, each.scale) for each, z in zip(estimands, rows, strict=True)}


@method(
    Kind.INTERVAL,
    _pivots,
    options=("draws",),
    failure="needs two failures that are not tied for each unknown shape",
    quick=False,
    reserved=False,
)
def generalized_pivot(inference: Inference) -> Array:
    """Equal tails of the estimand, over the parameters that solve the drawn pivots."""
    drawn = _drawn(inference, inference.together)[inference.estimand]
    return drawn.equal_tails(inference.options.level)
