"""One-sided bounds on the percentiles of a sampled variable, of which basis values are two.

A bound at the level p is a quantile of the percentile's posterior: the lower at 1 - p, the upper at
p. Under the matching prior these are the exact tolerance bounds wherever those exist, such as the
noncentral t's for a complete normal sample. An average over families leaves half as much
probability beyond each bound, as it does for R.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from stressrel.analysis.effort import with_draws
from stressrel.analysis.result import Basis, PercentileBounds
from stressrel.inference.batch import Inference
from stressrel.methods import BUILT_IN
from stressrel.model.estimands import Percentile

BASIS_LEVEL, A_SHARE, B_SHARE = 0.95, 0.01, 0.1
TAIL_DRAWS = 300  # This many posterior draws should lie beyond a bound,
MAX_DRAWS = 500_000  # but no more than these are taken in all.
FEWEST_TAIL_DRAWS = 20  # A bound with fewer beyond it is too rough to pass without a warning.


def basis(
    inference: Inference, strength: str | None, averaged: bool, threshold: float
) -> Basis | None:
    """The basis values of the variable named `strength`, if there is one."""
    if strength is None:
        return None
    percentiles = Percentile.of(strength, A_SHARE), Percentile.of(strength, B_SHARE)
    a, b = _bounds(inference, percentiles, BASIS_LEVEL, averaged, threshold)
    return Basis(a.lower_bound, b.lower_bound)


def percentile_bounds(
    inference: Inference,
    variable: str | None,
    shares: Mapping[str, float],
    averaged: bool,
    threshold: float,
) -> dict[str, PercentileBounds]:
    """Bound the variable's quantile at each probability in `shares`, at the inference's level."""
    if variable is None or not shares:
        return {}
    level = inference.options.level
    wanted = min(round(TAIL_DRAWS / (1 - level)), MAX_DRAWS)
    inference = with_draws(inference, max(wanted, inference.options.draws))
    percentiles = [Percentile.of(variable, share) for share in shares.values()]
    bounds = _bounds(inference, percentiles, level, averaged, threshold)
    return dict(zip(shares, bounds, strict=True))


def _bounds(
    inference: Inference,
    percentiles: Sequence[Percentile],
    level: float,
    averaged: bool,
    threshold: float,
) -> Iterator[PercentileBounds]:
    one_sided = inference.with_options(replace(inference.options, level=level)).one_sided()
    estimate, interval = ("averaged_median", "averaged") if averaged else ("mle", "matching")
    for percentile in percentiles:
        of_percentile = one_sided.about(percentile, *percentiles)
        values = [BUILT_IN[estimate](of_percentile), *BUILT_IN[interval](of_percentile)]
        yield PercentileBounds(*(threshold + float(value[0]) for value in values))


def percentile_warnings(percentiles: Mapping[str, PercentileBounds], level: float) -> Iterator[str]:
    if any(math.isnan(bounds.lower_bound) for bounds in percentiles.values()):
        yield f"A percentile has no bounds: their method {BUILT_IN['matching'].failure}."
    elif percentiles and MAX_DRAWS * (1 - level) < FEWEST_TAIL_DRAWS:
        yield (
            f"At the level {level} the percentiles' bounds rest on a handful of posterior draws, "
            "and may be too narrow; use a lower level."
        )
