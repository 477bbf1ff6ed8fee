"""The posterior mean without integrating: two expansions about the posterior mode."""

import numpy as np

from stressrel.inference.batch import Inference, once
from stressrel.inference.general.posterior import JointPosterior
from stressrel.inference.groups import Group
from stressrel.inference.profiled.marginal import Marginal, log_posterior_rate
from stressrel.methods import needs
from stressrel.methods.bayes import bayesian
from stressrel.methods.registry import Kind
from stressrel.model.gap import GapFormula
from stressrel.model.priors import Prior
from stressrel.model.scales import LOGIT
from stressrel.numerics import Array
from stressrel.numerics.maxima import Objective, along, expand, find_maximum
from stressrel.numerics.roots import differences
from stressrel.numerics.special import expit, log_complement

TOLERANCE = 2e-5
STEP = 0.05  # of third derivatives, in standard errors
NUDGE = 1e-4  # standard errors, of first derivatives
GAP_STEP = 1e-3
MAX_ERROR = 1.0  # relative, of a positive parameter: beyond it, Lindley's series means nothing


@once
def _joint(inference: Inference, prior: Prior) -> JointPosterior:
    """All variables as one group, since the estimand may depend on them all."""
    whole = Group(inference.model.variables, inference.samples, inference.model.common)
    return JointPosterior(
        whole, inference.estimate.distributions, prior, np.zeros((len(whole.variables), 1))
    )


def _estimand(inference: Inference, posterior: JointPosterior) -> Objective:
    quantity = inference.estimand.quantity(inference.model)
    return lambda point, members: quantity(posterior.space.distributions(point, members))


@bayesian(
    Kind.ESTIMATE,
    options=(),
    failure="the posterior has no mode, or it needs a proper prior",
    needs_estimand=needs.positive,
    quick=False,
    reserved=False,
)
def tierney_kadane(inference: Inference, prior: Prior) -> Array:
    """E[p] as the ratio of Laplace's approximations to ∫ p · posterior and ∫ posterior.

    p is the estimand, or the smaller of R and 1 - R. The coordinates are the general engine's.
    """
    posterior, scale = _joint(inference, prior), inference.estimand.scale
    (reparameterisation, mode), z = posterior.mode, _estimand(inference, posterior)
    sign = np.where(
        (z(reparameterisation.origin, np.arange(len(mode.height))) > 0) & (scale == LOGIT), -1, 1
    )

    def weighted(point: Array, members: Array) -> Array:
        log_p = scale.log(sign[members] * z(point, members))
        return posterior.log_density(point, members) + log_p

    top, bottom = (
        find_maximum(
            reparameterisation.carry(each, is_density=True),
            mode.point,
            mode.axes,
            reparameterisation.units,
            TOLERANCE,
        ).where_found()
        for each in (weighted, posterior.log_density)
    )
    log_mean = top.height + top.log_volume - bottom.height - bottom.log_volume
    if scale != LOGIT:
        return scale.encode(np.exp(log_mean))
    return sign * (log_mean - log_complement(log_mean))


@bayesian(
    Kind.ESTIMATE,
    options=(),
    failure="its series needs a proper posterior, close to normal",
)
def lindley(inference: Inference, prior: Prior) -> Array:
    """R + ΔR/2 + ∇R · ∇ΔL/2 at the mode of the log posterior L, in standardised parameters."""
    parts = inference.group_posteriors(prior)
    known = [p for p in parts if isinstance(p, Marginal) and p.group.known is not None]
    formula = inference.estimand.by_gap(inference.model)
    if formula and formula.of_rates and len(known) == 2:
        return _lindley_for_rates(formula, known)

    posterior, scale = _joint(inference, prior), inference.estimand.scale
    density, z = _in_natural_terms(posterior, _estimand(inference, posterior))
    start, axes = _natural_start(posterior)
    mode = find_maximum(density, start, axes, np.abs(axes).max(axis=1), TOLERANCE).where_found()
    members = np.arange(len(mode.height))
    r, gradient, hessian = expand(
        lambda p, m: scale.decode(z(p, m)), mode.point, mode.axes, members, STEP
    )
    length = np.linalg.norm(gradient, axis=0)
    step = STEP * along(mode.axes, np.nan_to_num(gradient / length))
    behind, ahead = (
        np.trace(expand(density, mode.point + side * step, mode.axes, members, STEP)[2])
        for side in (-1, 1)
    )
    mean = r + np.trace(hessian) / 2 + length * (ahead - behind) / (4 * STEP)
    return np.where((mean > scale.low) & (mean < scale.high), scale.encode(mean), np.nan)


def _in_natural_terms(posterior: JointPosterior, z: Objective) -> tuple[Objective, Objective]:
    """The log posterior and z, as functions of the parameters themselves."""
    unknowns = posterior.space.unknowns

    def point(values: Array, members: Array) -> Array:
        pairs = zip(unknowns, values, strict=True)
        return np.array(
            [each.coordinate(each.parameter.axis.encode(v), members) for each, v in pairs]
        )

    def density(values: Array, members: Array) -> Array:
        here = point(values, members)
        stretches = (
            each.log_stretch(u, members) + each.parameter.axis.log_stretch(each.value(u, members))
            for each, u in zip(unknowns, here, strict=True)
        )
        return posterior.log_density(here, members) - sum(stretches)

    return density, lambda values, members: z(point(values, members), members)


def _natural_start(posterior: JointPosterior) -> tuple[Array, Array]:
    """The mode in the general engine's coordinates, and its axes, in the parameters themselves."""
    mode, unknowns = posterior.mode, posterior.space.unknowns
    members = np.arange(posterior.group.size)

    def natural(steps: Array) -> Array:
        pairs = zip(unknowns, mode.point(steps, members), strict=True)
        return np.array([each.parameter.axis.decode(each.value(u, members)) for each, u in pairs])

    steps = NUDGE * np.eye(len(unknowns))[..., None]
    start = natural(0 * steps[0])
    axes = np.stack([natural(step) - natural(-step) for step in steps], axis=1) / (2 * NUDGE)
    positive = [each.parameter.axis.support == (0, np.inf) for each in unknowns]
    errors = np.linalg.norm(axes / start[:, None], axis=1)[positive]
    return np.where((errors < MAX_ERROR).all(axis=0), start, np.nan), axes


def _lindley_for_rates(formula: GapFormula, marginals: list[Marginal]) -> Array:
    """r + r'(1/A1 - 1/A2)/2 + r''(1/A1 + 1/A2)/2 at the modal rates A/(W + b), with A = d + a - 1.

    The derivatives are in the gap. For one component that is r + r(1 - r)((1 - r)/A1 - r/A2).
    """
    inverse, intercepts = [], []
    for marginal in marginals:
        (likelihood,), (gamma,) = marginal.group.likelihoods(marginal.optimum.u), marginal.rates
        count = likelihood.information + gamma.shape - 1
        inverse.append(np.where(count > 0, 1 / count, np.nan))
        intercepts.append(-np.log(inverse[-1]) - log_posterior_rate(likelihood, gamma))
    below, r, above = (
        expit(formula.logit(intercepts[0] - intercepts[1] + h)) for h in (-GAP_STEP, 0, GAP_STEP)
    )
    first, second = differences(below, r, above, GAP_STEP)
    return LOGIT.encode(r + ((first + second) * inverse[0] + (second - first) * inverse[1]) / 2)
