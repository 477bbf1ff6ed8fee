"""The one place that chooses an engine, which it does for each group of a model.

The profiled engine is the faster. It takes a group if the samples are right-censored and each
variable has an intercept of its own. Its posterior also needs priors under which that intercept can
be integrated out. The general engine takes everything else.
"""

from collections.abc import Sequence

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions, Family
from stressrel.distributions.standard import SufficientStandard
from stressrel.distributions.transformed import Transformed
from stressrel.inference.estimate import Estimate
from stressrel.inference.fixed import Fixed
from stressrel.inference.general import fitting as general
from stressrel.inference.general.posterior import JointPosterior
from stressrel.inference.groups import Group, Optimum, groups
from stressrel.inference.posterior.corrections import spread_powers
from stressrel.inference.posterior.group import GroupPosterior
from stressrel.inference.posterior.unfailed import Unfailed, has_one_sided_bound
from stressrel.inference.profiled import fitting as profiled
from stressrel.inference.profiled.posterior import ProfiledPosterior
from stressrel.model.estimands import Reliability
from stressrel.model.model import Model, Variable
from stressrel.model.priors import NO_PRIOR, Gamma, Prior, Priors
from stressrel.numerics import Array


def has_own_intercept(variable: Variable, common: Sequence[str]) -> bool:
    """Whether the variable has a free intercept of its own, whose best value is quick to find."""
    family = variable.family
    if not (isinstance(family, Transformed) and isinstance(family.standard, SufficientStandard)):
        return False
    return {*common, *dict(variable.fixed)} <= {family.shared}


def can_profile(group: Group) -> bool:
    right_censored = all(sample.right_censored for sample in group.samples)
    return right_censored and has_own_intercept(group.variables[0], group.common)


def fit_group(group: Group, near: Distributions = ()) -> Optimum:
    """Fit one group. `near` are distributions for its variables from which to start."""
    if group.parameter_count == 0:
        return Fixed(group)
    if can_profile(group):
        # A threshold's search has another coordinate, and a good start of its own.
        start = near[0].coordinates[1] if near and not near[0].family.threshold else None
        return profiled.maximise(group, start)
    return general.maximise(group, near)


def maximise(model: Model, samples: Samples, near: Distributions = ()) -> Estimate:
    """Fit every data set by maximum likelihood. `near` is a fit to start from, if there is one."""
    optima = [fit_group(group, near[group.places]) for group in groups(model, samples)]
    return Estimate(model, optima)


def conjugate_priors(family: Family, priors: Priors) -> list[Gamma]:
    """The gamma priors of the rate and of an unknown shape, in that order.

    The list is empty unless the family has proportional hazards and these are all its priors.
    """
    gammas = [
        density
        for parameter, density in priors.items()
        if isinstance(density, Gamma) and parameter.name in (family.conjugate, family.shared)
    ]
    return gammas if family.proportional_hazards and len(gammas) == len(priors) else []


def group_posterior(optimum: Optimum, prior: Prior, powers: Array) -> GroupPosterior:
    """The posterior of a fitted group.

    `powers` has the shape (variables, batch), and corrects the reference prior: see
    `posterior.corrections`.
    """
    group, family = optimum.group, optimum.group.variables[0].family
    if group.parameter_count == 0:
        return Fixed(group)
    if isinstance(optimum, profiled.ProfiledOptimum):
        if prior.is_reference(family):
            flat = [NO_PRIOR] * len(group.variables)
            return ProfiledPosterior(optimum, flat, None, powers, prior.matching)
        stated = prior.of(group.variables, group.common)
        if all(gammas := [conjugate_priors(family, priors) for priors in stated]):
            rate_priors = [priors[0] for priors in gammas]
            shape_prior = gammas[0][1] if len(gammas[0]) > 1 else NO_PRIOR
            return ProfiledPosterior(optimum, rate_priors, shape_prior, powers)
    return JointPosterior(group, optimum.distributions, prior, powers)


def group_posteriors(
    estimate: Estimate, prior: Prior, reliability: Reliability | None
) -> list[GroupPosterior]:
    """The posterior of each group.

    With separate shapes, the correction of the matching prior depends on which R is wanted, and
    `reliability` says so. If it is None, that correction is left out.
    """
    model, samples = estimate.model, estimate.samples
    powers = spread_powers(estimate, reliability) if prior.matching else np.zeros((len(samples), 1))
    return [
        Unfailed(optimum.group)
        if prior.matching and has_one_sided_bound(model, samples, optimum.group.first).all()
        else group_posterior(optimum, prior, powers[optimum.group.places])
        for optimum in estimate.optima
    ]
