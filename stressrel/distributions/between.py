"""R = P(low < middle < high), for three independent variables.

R = ∫ F_low(t) S_high(t) dF_middle(t). The event fails in two ways that exclude each other:

    1 - R = P(middle < low) + P(max(low, high) < middle)

Each of those is an ordinary overlap, so a small 1 - R keeps its digits. A small R would not, and is
therefore integrated as it stands.
"""

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.combinations import AtLeast
from stressrel.distributions.overlap import FARTHEST, logit_below
from stressrel.distributions.standard import GAUSSIAN
from stressrel.distributions.wrappers import Constant, truncated
from stressrel.numerics import Array
from stressrel.numerics.adaptive import integrate
from stressrel.numerics.special import log_complement, log_expit, ndtri_exp

LOG_MOSTLY = np.log(0.97)  # If log(1 - R) is above this, R itself is integrated.
EDGES = np.array([-FARTHEST, -12, -6, -3, 0, 3, 6, 12, FARTHEST])[:, None]  # normal scores
BULK = np.array([[1e-5], [0.5], [1 - 1e-5]])  # Panels also end at these quantiles of each limit.


def logit_between(
    low: Distribution, middle: Distribution, high: Distribution, *, rough: bool
) -> Array:
    """logit R for each member of the batch. `rough` is as for `logit_below`."""
    too_low = logit_below(middle, low, rough=rough)
    too_high = _logit_above_both(middle, low, high, rough)
    log_failure = np.minimum(np.logaddexp(log_expit(too_low), log_expit(too_high)), 0)
    logit = log_complement(log_failure) - log_failure
    if (unlikely := np.flatnonzero(log_failure > LOG_MOSTLY)).size:
        variables = [variable.take(unlikely) for variable in (low, middle, high)]
        low, middle, high = variables if rough else (variable.careful for variable in variables)
        chance = _integrated(low, middle, high, rough)
        logit[unlikely] = np.log(chance) - np.log1p(-chance)
    return logit


def _logit_above_both(
    middle: Distribution, low: Distribution, high: Distribution, rough: bool
) -> Array:
    """logit P(max(low, high) < middle)."""
    if isinstance(low, Constant) and isinstance(high, Constant):
        return logit_below(Constant(max(low.value, high.value)), middle, rough=rough)
    for number, other in ((low, high), (high, low)):
        if isinstance(number, Constant):
            # A number would put a step into the maximum's F, which is slow to integrate. So we
            # take the chance that the middle exceeds it, and then condition on that.
            log_beyond = log_expit(logit_below(number, middle, rough=rough))
            beyond = truncated(middle, number.value, np.inf)
            log_chance = log_beyond + log_expit(logit_below(other, beyond, rough=rough))
            log_chance = np.where(middle.exists & ~beyond.exists, log_beyond, log_chance)
            return log_chance - log_complement(log_chance)
    return logit_below(AtLeast((low, high), 1), middle, rough=rough)


def _integrated(low: Distribution, middle: Distribution, high: Distribution, rough: bool) -> Array:
    """R itself, by adaptive panels over the normal scores of the middle variable."""

    def integrand(z: Array, members: Array) -> Array:
        time = middle.take(members).time_at_score(z)
        below, above = low.take(members), high.take(members)
        log_inside = below.standard.log_cdf(below.standardise_time(time))
        log_inside = log_inside + above.standard.log_sf(above.standardise_time(time))
        return np.exp(GAUSSIAN.log_pdf(z) + log_inside)

    def scores_of(other: Distribution) -> Array:
        w = middle.standardise_time(other.quantile(BULK))
        return np.clip(-ndtri_exp(middle.standard.log_sf(w)), -FARTHEST, FARTHEST)

    # The window between the two limits may be narrow, so panels also end where each limit lies.
    size = max(low.size, middle.size, high.size)
    edges = np.vstack(
        [scores + np.zeros(size) for scores in (EDGES, scores_of(low), scores_of(high))]
    )
    return integrate(integrand, np.sort(edges, axis=0), 1e-4 if rough else 1e-8)
