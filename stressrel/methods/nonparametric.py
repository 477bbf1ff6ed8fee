"""The Mann-Whitney estimate of R, which assumes no family.

It is the share of all pairs of a stress and a strength in which the stress is the smaller. Under
censoring each time is weighted by its mass in the Kaplan-Meier curve. If that curve does not reach
0, the mass that is left lies somewhere beyond the last time, and the order of some pairs is hidden.
"""

from functools import partial

import numpy as np

from stressrel.data.empirical import survival
from stressrel.distributions.wrappers import Constant
from stressrel.inference.batch import Inference, once
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, method
from stressrel.numerics import Array
from stressrel.numerics.special import logit


@once
def known_orders(inference: Inference) -> tuple[Array, Array]:
    """The shares of the pairs in which the stress is known to be the smaller, and the larger.

    A tie counts half for each. In the remaining pairs, censoring hides the order.
    """
    if inference.model.known:
        return _against_known(inference)
    first, second = inference.model.families
    stress, strength = inference.samples
    times = (stress.x, first.axis.convert(strength.x, second.axis))
    curves = [survival(sample) for sample in inference.samples]
    masses = [-np.diff(curve, axis=0, prepend=1) for curve in curves]
    tails = [curve[-1] for curve in curves]

    def below(one: int, other: int) -> Array:
        """P(one < other). The mass beyond a last time exceeds only the values up to that time."""
        mine, theirs = masses[one], masses[other]
        at_most = _ordered(times[one], mine, times[other], theirs)
        at_least = _ordered(times[other], theirs, times[one], mine)
        # This is P(≤) + P(<), so half of it counts a tie half.
        pairs = at_most + mine.sum(axis=0) * theirs.sum(axis=0) - at_least
        seen = (mine * (times[one] <= times[other].max(axis=0))).sum(axis=0)
        return np.clip(pairs / 2 + tails[other] * seen, 0, 1)

    return below(0, 1), below(1, 0)


def _against_known(inference: Inference) -> tuple[Array, Array]:
    """`known_orders` for one sample against a known distribution or a fixed value."""
    model, reliability = inference.model, inference.setting.reliability
    assert reliability
    is_strength = reliability.direction(model.sampled[0]) > 0
    terms = reliability.event.distributions(model.named(inference.estimate.distributions))
    (sample,), known = inference.samples, terms[0 if is_strength else 1]
    curve = survival(sample)
    masses, axis = -np.diff(curve, axis=0, prepend=1), model.families[0].axis
    if isinstance(known, Constant):  # It is compared on the axis, where rounding keeps a tie.
        point = axis.encode_within(np.array(known.value))
        below = (1 + np.sign(sample.x - point)) / 2
        above, outlived = 1 - below, sample.top >= point
    else:
        w = known.standardise_time(axis.decode(sample.x))
        below, above = known.standard.cdf(w), known.standard.sf(w)
        outlived = below.max(axis=0)
    orders = (masses * below).sum(axis=0) + curve[-1] * outlived, (masses * above).sum(axis=0)
    wins, losses = np.clip(orders, 0, 1)
    return (wins, losses) if is_strength else (losses, wins)


def _ordered(x: Array, x_mass: Array, y: Array, y_mass: Array) -> Array:
    """P(x ≤ y), by one sort of both. Each array has the shape (its rows, batch)."""
    order = np.argsort(np.concatenate([x, y]), axis=0, kind="stable")
    of_x, of_y = (
        np.take_along_axis(np.concatenate(parts), order, axis=0)
        for parts in ((x_mass, np.zeros_like(y_mass)), (np.zeros_like(x_mass), y_mass))
    )
    return (np.cumsum(of_x, axis=0) * of_y).sum(axis=0)


def _ordered_times(setting: Setting) -> str | None:
    usable = all(scheme.right_censored or scheme.ranked for scheme in setting.schemes)
    return None if usable else "needs right-censored samples or ranked sets"


by_ranks = partial(method, quick=False, needs_estimand=needs.reliability)


@by_ranks(Kind.ESTIMATE, needs.one_component, _ordered_times)
def nonparametric(inference: Inference) -> Array:
    """The share of pairs with stress < strength; pairs whose order censoring hides count half."""
    wins, losses = known_orders(inference)
    return logit((1 + wins - losses) / 2)


@by_ranks(Kind.INTERVAL, needs.one_component, _ordered_times)
def nonparametric_bounds(inference: Inference) -> Array:
    """The range of the estimate, as the pairs of hidden order go all one way or all the other.

    It is not a confidence interval.
    """
    wins, losses = known_orders(inference)
    return logit(np.array([wins, np.maximum(1 - losses, wins)]))
