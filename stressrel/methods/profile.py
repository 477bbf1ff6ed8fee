"""The likelihood-ratio interval.

Its limits are the least and the greatest z among the parameters for which

    2 · (maximum log L - log L) ≤ q²,

where q is a normal quantile. They lie on the contour where equality holds. In the fit's
standardised coordinates that contour is nearly a sphere of radius q, so each limit is found by
sliding along it. This needs no way to fix z and maximise over the rest, and so works for any
estimand.
"""

import numpy as np

from stressrel.inference.batch import Inference
from stressrel.inference.estimate import Estimate
from stressrel.methods.registry import Kind, method
from stressrel.methods.wald import normal_limits
from stressrel.model.estimands import Quantity
from stressrel.numerics import Array, Members, zero_where_finite
from stressrel.numerics.roots import solve, with_slope

MAX_SLIDES = 200
# On a long, bent contour the slides zigzag. So after 10 of them, each adds 0.9 of the one before.
PATIENCE, MOMENTUM = 10, 0.9
STEP = 1e-3  # standard errors: the step for a gradient
SETTLED = 5e-4  # standard errors: a slide this short is the last
LONGER, SHORTER = 1.2, 0.4  # A slide's length is multiplied by these after a gain and a loss.
# If the MLE is at the end of a parameter's range, neither z nor the likelihood has a slope in that
# coordinate, and no slide would ever leave the end. So in the first direction, which is a unit
# vector, any component smaller than NO_SLOPE is replaced by ASIDE.
NO_SLOPE, ASIDE = 1e-3, 0.3
FARTHEST = 3.0  # A point is moved outward by a factor of e^3 at most, in search of the contour.


@method(Kind.INTERVAL, quick=False)
def profile(inference: Inference) -> Array:
    """All values whose profile log-likelihood is within half a χ² quantile of the maximum."""
    fit, quantity = inference.estimate, inference.estimand.quantity(inference.model)
    roots = normal_limits(inference.options.level) + zero_where_finite(inference.mle)
    return np.array([profile_limit(fit, root, quantity) for root in roots])


def profile_limit(fit: Estimate, root: Array, quantity: Quantity) -> Array:
    """The value z of a quantity at which the signed root of the likelihood ratio is `root`.

    `root` has the shape (batch,), and is negative for a lower limit. The search starts on the
    contour in the direction of z's gradient, and slides along the contour for as long as z gains.
    """
    sign, radius = np.sign(root), np.abs(root)
    gain, _ = _gradients(fit, quantity, np.zeros((fit.model.parameter_count, root.size)))
    direction = _unit(sign * gain)
    direction = _unit(np.where(np.abs(direction) < NO_SLOPE, ASIDE, direction))
    point, z = _on_contour(fit, quantity, direction * radius, radius)
    step_size, last_move = np.ones_like(z), np.zeros_like(point)
    active = np.flatnonzero(np.isfinite(z))
    for count in range(MAX_SLIDES):
        if active.size == 0:
            break
        part, here = fit.take(active), point[:, active]
        gain, ascent = (_unit(gradient) for gradient in _gradients(part, quantity, here))
        gain *= sign[active]
        slide = gain - ascent * (gain * ascent).sum(axis=0)
        move = step_size[active] * np.linalg.norm(here, axis=0) * slide
        move += MOMENTUM * (count > PATIENCE) * last_move[:, active]
        there, new_z = _on_contour(part, quantity, here + move, radius[active])
        better = sign[active] * (new_z - z[active]) > 0
        last_move[:, active] = np.where(better, there - here, 0)
        point[:, active[better]], z[active[better]] = there[:, better], new_z[better]
        step_size[active] *= np.where(better, LONGER, SHORTER)
        active = active[(np.linalg.norm(move, axis=0) > SETTLED) & np.isfinite(z[active])]
    z[active] = np.nan  # These were still sliding.
    return z


def _unit(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=0)


def _gradients(fit: Estimate, quantity: Quantity, point: Array) -> tuple[Array, Array]:
    """The gradients of z and of the log-likelihood, up to a factor: each (parameters, batch)."""

    def heights(at: Array) -> Array:
        distributions, log_likelihood = fit.displaced(at)
        return np.array([quantity(distributions), log_likelihood])

    steps = STEP * np.eye(len(point))[..., None]
    rises = np.array([heights(point + step) - heights(point - step) for step in steps])
    return rises[:, 0], rises[:, 1]


def _on_contour(
    fit: Estimate, quantity: Quantity, point: Array, radius: Array
) -> tuple[Array, Array]:
    """Scale `point` until the log-likelihood has dropped by radius²/2, and give z there."""
    top = fit.log_likelihood

    def shortfall(log_scale: Array, members: Members) -> Array:
        _, height = fit.take(members).displaced(point[:, members] * np.exp(log_scale))
        return np.log(radius[members]) - 0.5 * np.log(2 * (top[members] - height))

    log_scale = solve(
        with_slope(shortfall), zero_where_finite(point[0]), stride=0.5, reach=4, tolerance=1e-5
    )
    # A likelihood that levels off above the contour is followed as far as it can be computed.
    point = point * np.exp(np.minimum(log_scale, FARTHEST))
    return point, quantity(fit.displaced(point)[0])
