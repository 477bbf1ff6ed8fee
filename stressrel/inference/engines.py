"""The one place that chooses an engine. It does so for each group of a model."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions, Family
from stressrel.distributions.standard import SufficientStandard
from stressrel.distributions.transformed import Transformed
from stressrel.inference.corrections import spread_powers
from stressrel.inference.estimate import Estimate
from stressrel.inference.fixed import Fixed
from stressrel.inference.general import fitting as general
from stressrel.inference.general.posterior import JointPosterior
from stressrel.inference.general.sampling import ImportanceSampler
from stressrel.inference.groups import Group, Optimum, groups
from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.draws import SelectiveSampler, remembering
from stressrel.inference.posterior.uniforms import Uniforms
from stressrel.inference.profiled import fitting as profiled
from stressrel.inference.profiled.direct import DirectSampler
from stressrel.inference.profiled.marginal import Marginal
from stressrel.inference.profiled.mixture import mix_over_shape
from stressrel.inference.unfailed import Unfailed, bounded_only
from stressrel.model.estimands import Reliability
from stressrel.model.gap import GapFormula
from stressrel.model.model import Model, Variable
from stressrel.model.priors import NO_PRIOR, Gamma, Prior, Priors
from stressrel.numerics import Array

GroupPosterior = Marginal | JointPosterior | Fixed | Unfailed


def can_profile(side: Variable, common: Sequence[str]) -> bool:
    """Whether the side has an intercept of its own, with a best value that is quick to find."""
    family = side.family
    if not (isinstance(family, Transformed) and isinstance(family.standard, SufficientStandard)):
        return False
    return {*common, *dict(side.fixed)} <= {family.shared}


def fit_group(group: Group, near: Distributions = ()) -> Optimum:
    if group.parameter_count == 0:
        return Fixed(group)
    simple = all(sample.right_censored for sample in group.samples)
    if simple and can_profile(group.variables[0], group.common):
        start = near[0].coordinates[1] if near and not near[0].family.threshold else None
        return profiled.maximise(group, start)
    return general.maximise(group, near)


def maximise(model: Model, samples: Samples, near: Distributions = ()) -> Estimate:
    """Fit every data set. `near` is a fit to start from, where that helps."""
    return Estimate(model, [fit_group(g, near[g.places]) for g in groups(model, samples)])


def conjugate_priors(family: Family, priors: Priors) -> list[Gamma]:
    """The priors of the rate and of an unknown shape, if they are gammas on just those."""
    gammas = [
        density
        for parameter, density in priors.items()
        if isinstance(density, Gamma) and parameter.name in (family.conjugate, family.shared)
    ]
    return gammas if family.proportional_hazards and len(gammas) == len(priors) else []


def group_posterior(optimum: Optimum, prior: Prior, powers: Array) -> GroupPosterior:
    group, family = optimum.group, optimum.group.variables[0].family
    if isinstance(optimum, Fixed):
        return optimum
    if isinstance(optimum, profiled.ProfiledOptimum):
        if prior.is_reference(family):
            flat = [NO_PRIOR] * len(group.variables)
            return Marginal(optimum, flat, None, powers, prior.matching)
        stated = prior.of(group.variables, group.common)
        if all(gammas := [conjugate_priors(family, priors) for priors in stated]):
            shape = gammas[0][1] if len(gammas[0]) > 1 else NO_PRIOR
            return Marginal(optimum, [each[0] for each in gammas], shape, powers)
    return JointPosterior(group, optimum.distributions, prior, powers)


def group_posteriors(
    estimate: Estimate, prior: Prior, reliability: Reliability | None
) -> list[GroupPosterior]:
    """`reliability` is the R, if any, for which the matching prior is to be corrected."""
    powers = np.zeros((len(estimate.samples), 1))
    if prior.matching:
        powers = spread_powers(estimate, reliability)
    return [
        Unfailed(each.group)
        if prior.matching and bounded_only(estimate.model, estimate.samples, each.group.first).all()
        else group_posterior(each, prior, powers[each.group.places])
        for each in estimate.optima
    ]


def sampler(
    part: GroupPosterior, draws: int, uniforms: Iterator[Uniforms], nodes: int | None = None
) -> SelectiveSampler:
    if isinstance(part, Fixed):
        return remembering(partial(part.draws, draws))
    if isinstance(part, Unfailed):
        return remembering(partial(part.draws, next(uniforms)))
    if isinstance(part, Marginal):
        return DirectSampler(part, draws, uniforms, nodes)
    return remembering(ImportanceSampler(part, uniforms))


def mixture(formula: GapFormula | None, parts: list[GroupPosterior]) -> Posterior | None:
    """The posterior of R as a mixture over the shape, where that exists."""
    marginals = [part for part in parts if isinstance(part, Marginal)]
    if formula and formula.of_rates and len(marginals) == len(parts):
        return mix_over_shape(formula, marginals)
    return None
