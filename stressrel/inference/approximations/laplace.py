"""The posterior mean without integrating, by two expansions about the posterior mode.

Tierney and Kadane write the mean of a positive p as ∫ p · posterior / ∫ posterior, and use
Laplace's approximation for each integral. Lindley expands the estimand θ and the log posterior L in
a series. In parameters that are standardised at the mode of L, that gives

    E θ ≈ θ + Δθ/2 + ∇θ · ∇(ΔL)/2,

where Δ is the sum of the second derivatives. Both are in error by the order of 1/n².
"""

import numpy as np

from stressrel.inference.batch import Inference, once
from stressrel.inference.general.posterior import JointPosterior
from stressrel.inference.groups import Group
from stressrel.inference.posterior.group import GammaRates
from stressrel.model.gap import GapFormula
from stressrel.model.priors import Prior
from stressrel.model.scales import LOGIT
from stressrel.numerics import Array
from stressrel.numerics.maxima import Maximum, Objective, along, expand, find_maximum
from stressrel.numerics.roots import differences
from stressrel.numerics.special import expit, log_complement

TOLERANCE = 2e-5  # standard errors: the last step of the search for a mode
STEP = 0.05  # standard errors: the step for second and third derivatives
NUDGE = 1e-4  # standard errors: the step for first derivatives
GAP_STEP = 1e-3  # the step for derivatives in the gap
# Lindley's series gives no answer if a positive parameter has a larger relative standard error.
MAX_ERROR = 1.0


@once
def _joint(inference: Inference, prior: Prior) -> JointPosterior:
    """The posterior of all variables as one group, since the estimand may depend on them all."""
    whole = Group(inference.model.variables, inference.samples, inference.model.common)
    return JointPosterior(
        whole, inference.estimate.distributions, prior, np.zeros((len(whole.variables), 1))
    )


def _estimand(inference: Inference, posterior: JointPosterior) -> Objective:
    """z, as a function of the posterior's points."""
    quantity = inference.estimand.quantity(inference.model)
    return lambda point, members: quantity(posterior.space.distributions(point, members))


def tierney_kadane_mean(inference: Inference, prior: Prior) -> Array:
    """The posterior mean, on the estimand's scale.

    p is the estimand, or for a probability the smaller of R and 1 - R. Laplace's approximation
    depends on the coordinates, and these are the general engine's.
    """
    posterior, scale = _joint(inference, prior), inference.estimand.scale
    (coordinates, mode), z = posterior.mode, _estimand(inference, posterior)
    at_mode = z(posterior.mode.top, np.arange(inference.size))
    sign = np.where((at_mode > 0) & (scale == LOGIT), -1, 1)

    def weighted(point: Array, members: Array) -> Array:
        log_p = scale.log(sign[members] * z(point, members))
        return posterior.log_density(point, members) + log_p

    def peak_of(log_integrand: Objective) -> Maximum:
        carried = coordinates.carry(log_integrand, is_density=True)
        peak = find_maximum(carried, mode.point, mode.axes, coordinates.large_steps, TOLERANCE)
        return peak.where_found()

    top, bottom = peak_of(weighted), peak_of(posterior.log_density)  # of the ratio of integrals
    log_mean = top.height + top.log_volume - bottom.height - bottom.log_volume
    if scale != LOGIT:
        return scale.encode(np.exp(log_mean))
    return sign * (log_mean - log_complement(log_mean))


def lindley_mean(inference: Inference, prior: Prior) -> Array:
    """The posterior mean, on the estimand's scale; NaN if the series leaves the estimand's range.

    As in the literature, the series is in the parameters themselves, and not in their logarithms.
    """
    formula = inference.estimand.by_gap(inference.model)
    if formula and formula.of_rates and not inference.model.common:  # The shape is known.
        rates = [group.gamma_rates(1) for group in inference.group_posteriors(prior)]
        if all(rates):
            return _lindley_for_rates(formula, list(filter(None, rates)))

    posterior, scale = _joint(inference, prior), inference.estimand.scale
    density, z = _in_natural_terms(posterior, _estimand(inference, posterior))
    start, axes = _natural_start(posterior)
    mode = find_maximum(density, start, axes, np.abs(axes).max(axis=1), TOLERANCE).where_found()
    members = np.arange(len(mode.height))
    theta, gradient, hessian = expand(
        lambda point, among: scale.decode(z(point, among)), mode.point, mode.axes, members, STEP
    )
    length = np.linalg.norm(gradient, axis=0)
    # ∇θ · ∇(ΔL) is one directional derivative, so ΔL is needed at only two points.
    step = STEP * along(mode.axes, np.nan_to_num(gradient / length))
    behind, ahead = (
        np.trace(expand(density, mode.point + sign * step, mode.axes, members, STEP)[2])
        for sign in (-1, 1)
    )
    mean = theta + np.trace(hessian) / 2 + length * (ahead - behind) / (4 * STEP)
    return np.where((mean > scale.low) & (mean < scale.high), scale.encode(mean), np.nan)


def _in_natural_terms(posterior: JointPosterior, z: Objective) -> tuple[Objective, Objective]:
    """The log posterior and z, as functions of the parameters themselves."""
    unknowns = posterior.space.unknowns

    def point(values: Array, members: Array) -> Array:
        pairs = zip(unknowns, values, strict=True)
        return np.array(
            [unknown.coordinate(unknown.parameter.axis.encode(v), members) for unknown, v in pairs]
        )

    def density(values: Array, members: Array) -> Array:
        here = point(values, members)
        stretches = (
            unknown.log_stretch(u, members)
            + unknown.parameter.axis.log_stretch(unknown.value(u, members))
            for unknown, u in zip(unknowns, here, strict=True)
        )
        return posterior.log_density(here, members) - sum(stretches)

    return density, lambda values, members: z(point(values, members), members)


def _natural_start(posterior: JointPosterior) -> tuple[Array, Array]:
    """The mode and its axes, converted from the engine's coordinates to the parameters.

    The mode is NaN for a data set whose posterior is too wide for the series: see `MAX_ERROR`.
    """
    mode, unknowns = posterior.mode, posterior.space.unknowns
    members = np.arange(posterior.group.size)

    def natural(steps: Array) -> Array:
        pairs = zip(unknowns, mode.point(steps, members), strict=True)
        return np.array(
            [unknown.parameter.axis.decode(unknown.value(u, members)) for unknown, u in pairs]
        )

    steps = NUDGE * np.eye(len(unknowns))[..., None]
    start = natural(np.zeros_like(steps[0]))
    axes = np.stack([natural(step) - natural(-step) for step in steps], axis=1) / (2 * NUDGE)
    positive = [unknown.parameter.axis.support == (0, np.inf) for unknown in unknowns]
    errors = np.linalg.norm(axes / start[:, None], axis=1)[positive]
    return np.where((errors < MAX_ERROR).all(axis=0), start, np.nan), axes


def _lindley_for_rates(formula: GapFormula, samples: list[GammaRates]) -> Array:
    """The series in closed form, for two rates with a known shape.

    With A = d + a - 1, the rates have their modes at A/(W + b). With R and its derivatives in the
    gap taken there, the mean is

        R + R'(1/A1 - 1/A2)/2 + R''(1/A1 + 1/A2)/2.

    For one component that is R + R(1 - R)((1 - R)/A1 - R/A2).
    """
    inverse, intercepts = [], []
    for rates in samples:
        count = rates.counts[0] - 1
        inverse.append(np.where(count > 0, 1 / count, np.nan))
        intercepts.append(-np.log(inverse[-1]) - rates.log_exposures[0, 0])
    below, r, above = (
        expit(formula.logit(intercepts[0] - intercepts[1] + h)) for h in (-GAP_STEP, 0, GAP_STEP)
    )
    first, second = differences(below, r, above, GAP_STEP)
    return LOGIT.encode(r + ((first + second) * inverse[0] + (second - first) * inverse[1]) / 2)
