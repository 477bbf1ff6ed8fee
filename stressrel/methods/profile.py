"""The likelihood-ratio interval: the extremes of the estimand over a contour of the likelihood."""

import numpy as np

from stressrel.inference.batch import Inference
from stressrel.inference.estimate import Estimate
from stressrel.methods.registry import Kind, method
from stressrel.methods.wald import normal_limits
from stressrel.model.estimands import Quantity
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import solve, with_slope

MAX_TURNS = 100
STEP = 1e-3  # of the gradients, in standard errors
SETTLED = 5e-4  # standard errors: a slide this short is the last
BOLDER, SHYER = 1.2, 0.4  # what a slide's length is multiplied by after a gain, and after a loss
FARTHEST = 3.0  # the log of how far beyond a parabola's contour a likelihood is followed


@method(Kind.INTERVAL, quick=False)
def profile(inference: Inference) -> Array:
    """All values whose profile log-likelihood is within half a χ² quantile of the maximum."""
    fit, quantity = inference.estimate, inference.estimand.quantity(inference.model)
    roots = normal_limits(inference.options.level) + 0 * inference.mle
    return np.array([profile_limit(fit, root, quantity) for root in roots])


def profile_limit(fit: Estimate, root: Array, quantity: Quantity) -> Array:
    """The value z of a quantity at which the signed likelihood root is `root`.

    Start on the contour, and slide along it up the gradient of z for as long as z gains.
    """
    sign, radius = np.sign(root), np.abs(root)
    gain, _ = _gradients(fit, quantity, np.zeros((fit.model.parameter_count, root.size)))
    point, z = _on_contour(fit, quantity, _unit(sign * gain) * radius, radius)
    turn = np.ones_like(z)
    active = np.flatnonzero(np.isfinite(z))
    for _ in range(MAX_TURNS):
        if active.size == 0:
            break
        part, here = fit.take(active), point[:, active]
        gain, ascent = (_unit(gradient) for gradient in _gradients(part, quantity, here))
        gain *= sign[active]
        slide = gain - ascent * (gain * ascent).sum(axis=0)
        move = turn[active] * np.linalg.norm(here, axis=0) * slide
        there, new_z = _on_contour(part, quantity, here + move, radius[active])
        better = sign[active] * (new_z - z[active]) > 0
        point[:, active[better]], z[active[better]] = there[:, better], new_z[better]
        turn[active] *= np.where(better, BOLDER, SHYER)
        active = active[(np.linalg.norm(move, axis=0) > SETTLED) & np.isfinite(z[active])]
    z[active] = np.nan  # These were still sliding.
    return z


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=0)


def _gradients(fit: Estimate, quantity: Quantity, point: Array) -> tuple[Array, Array]:
    """The directions in which z and the log-likelihood rise."""

    def heights(at: Array) -> Array:
        sides, log_likelihood = fit.displaced(at)
        return np.array([quantity(sides), log_likelihood])

    steps = STEP * np.eye(len(point))[..., None]
    rises = np.array([heights(point + step) - heights(point - step) for step in steps])
    return rises[:, 0], rises[:, 1]


def _on_contour(
    fit: Estimate, quantity: Quantity, point: Array, radius: Array
) -> tuple[Array, Array]:
    """Scale `point` until the log-likelihood has dropped by radius²/2, and give z there."""
    top = fit.log_likelihood

    def room(log_scale: Array, members: Members) -> Array:
        _, height = fit.take(members).displaced(point[:, members] * np.exp(log_scale))
        return np.log(radius[members]) - 0.5 * np.log(2 * (top[members] - height))

    log_scale = solve(with_slope(room), 0 * point[0], stride=0.5, reach=4, tolerance=1e-5)
    # A likelihood that levels off above the contour is followed as far as it can be computed.
    point = point * np.exp(np.minimum(log_scale, FARTHEST))
    return point, quantity(fit.displaced(point)[0])
