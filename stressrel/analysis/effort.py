"""How much work a fit spends on R, which depends on how slow R is to compute.

For a stress against a strength, or a system of them, R is a closed form or one smooth integral. Any
other event may have a kink, as at the 4 of max(load, 4), or a sum, which nests one integral within
another. A value of R then takes up to a millisecond, and with two sums several. So such a fit takes
fewer posterior draws, and its figures and its table of models use integrals of four digits.

A family whose tails are integrals of its density is slow in the same way, and not only for R.
"""

from dataclasses import replace

from stressrel.inference.batch import Inference
from stressrel.model.estimands import Reliability
from stressrel.model.model import Model
from stressrel.spec.events import nested_sums

SLOW_DRAWS, VERY_SLOW_DRAWS = 8000, 2000
TAIL_DRAWS = 100  # However slow R is, this many draws should lie beyond its one-sided bound.


def is_slow(reliability: Reliability | None) -> bool:
    """Whether the event is anything but a stress against a strength, or a system of them."""
    return reliability is not None and reliability.event.system is None


def is_very_slow(reliability: Reliability | None) -> bool:
    """Whether R nests the integrals of two or more sums, as a + b < c + d does."""
    return reliability is not None and sum(map(nested_sums, reliability.event.terms)) > 1


def most_draws(model: Model, usual: int) -> int:
    """How many draws any posterior may take, of R or of a percentile or a parameter."""
    slow = any(family.has_slow_tails for family in model.families)
    return min(usual, SLOW_DRAWS) if slow else usual


def affordable_draws(reliability: Reliability | None, level: float, most: int) -> int:
    """How many draws the posterior of R takes: `most`, or fewer if R is slow."""
    if not is_slow(reliability):
        return most
    affordable = VERY_SLOW_DRAWS if is_very_slow(reliability) else SLOW_DRAWS
    return min(max(affordable, round(TAIL_DRAWS / (1 - level))), most)


def with_draws(inference: Inference, draws: int) -> Inference:
    """The same fit, with another number of draws from each posterior."""
    if draws == inference.options.draws:
        return inference
    setting = replace(inference.setting, options=replace(inference.options, draws=draws))
    return replace(inference, setting=setting, fitted=inference.estimate, memory={})
