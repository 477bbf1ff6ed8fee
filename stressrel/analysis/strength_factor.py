"""The factor by which every strength must be multiplied for the bound on R to meet a target.

There are two ways to find the bound at a factor c.

- Multiply the data and fit them again. This allows for all that a factor can change, such as an sd
  that the sides share, or the weights of an average. But it is right only if the model describes
  the multiplied strengths too. A known sd of 20 does not, since theirs is 20c. Nor does the Lindley
  family, which has no scale.
- Keep the fit, and bound P(stress < c · strength). This multiplies the whole distribution, with
  whatever is known of it, so it need not be told which parameters have a unit.

We take the first way for a stress against a strength, or a system of them, if the model is closed
under multiplication. Otherwise we take the second, in which the strength is the b of any a < b.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from stressrel.analysis.effort import with_draws
from stressrel.data.sample import tabulate
from stressrel.distributions.family import Parametric
from stressrel.distributions.wrappers import moved
from stressrel.inference.batch import Inference
from stressrel.inference.engines import fit_group
from stressrel.inference.groups import Group
from stressrel.inference.selection import encode
from stressrel.methods import BUILT_IN
from stressrel.model.estimands import Reliability
from stressrel.model.events import Event
from stressrel.model.model import Variable
from stressrel.model.priors import Prior
from stressrel.model.target import Target
from stressrel.numerics import Array

FACTOR_TOLERANCE = 5e-4  # about the noise that the draws leave in the factor
TRIAL_FACTOR = 3.0  # We multiply by this to test whether a model is closed under multiplication.
SHARES = (np.arange(40) + 0.5) / 40  # The quantiles at these make an ideal sample.
SAME_FIT = 1e-4  # the most by which the F of two fits may differ


@dataclass(frozen=True)
class Multiplication:
    """Multiplies strengths that are given as their distance from the `--threshold`."""

    factor: float
    threshold: float

    @property
    def shift(self) -> float:
        return (self.factor - 1) * self.threshold

    def __call__(self, time: Array) -> Array:
        return self.factor * time + self.shift


def judge(
    goal: float, inference: Inference, interval: str | None, prior: Prior, threshold: float
) -> Target:
    """Whether the one-sided bound reaches the goal, and the factor at which it just would.

    `interval` is the method that gave the bound, if any did.
    """
    event = _event(inference)
    has_strength = len(event.terms) == 2
    if interval is None:
        return Target(goal, False, np.nan, converged=not has_strength, has_strength=has_strength)

    def bound_by(stronger: Inference) -> float:
        return float(BUILT_IN[interval](stronger.one_sided(), prior)[0, 0])

    if not has_strength:
        return Target.without_factor(goal, bound_by(inference))
    refit = event.system is not None and all(
        _is_closed(variable, fitted, threshold) for variable, fitted in _strength_fits(inference)
    )

    # The search computes the bound about ten times, so a slow R gets a quarter of the draws.
    searched = inference if event.system else with_draws(inference, inference.options.draws // 4)

    def bound_at(factor: float) -> float:
        multiply = Multiplication(factor, threshold)
        if factor == 1:
            return bound_by(inference)
        if refit:
            return bound_by(_with_multiplied_strength(inference, multiply))
        scaled = event.with_last_term_scaled(factor, multiply.shift)
        return bound_by(searched.about(Reliability.of(scaled)))

    return Target.judge(goal, bound_at, FACTOR_TOLERANCE)


def factor_warnings(target: Target, inference: Inference) -> Iterator[str]:
    yield from target.warnings()
    if np.isnan(target.strength_factor) or not _has_sampled_strength(inference):
        return
    name, fitted = inference.model.sampled[-1], inference.estimate.distributions[-1]
    if _is_closed(Variable(name, fitted.family), fitted, 0) is False:
        yield (
            f"Multiplied strengths do not follow the family {fitted.family!r}. The strength factor "
            "multiplies the fitted distribution, so a fit of multiplied data will not confirm it."
        )


def _event(inference: Inference) -> Event:
    assert inference.setting.reliability, "one sample alone takes no target"
    return inference.setting.reliability.event


def _has_sampled_strength(inference: Inference) -> bool:
    """Whether the event is a system whose strength has a sample. That is then the last one."""
    event = _event(inference)
    return event.system is not None and event.names[-1] in inference.model.sampled


def _strength_fits(inference: Inference) -> list[tuple[Variable, Parametric]]:
    """Each model of a sampled strength that the bound rests on, with its fit."""
    if not _has_sampled_strength(inference):
        return []
    estimates = [inference.estimate]
    if average := inference.average:
        weighted = zip(average.models, average.weights[:, 0], strict=True)
        estimates = [fitted.estimate for fitted, weight in weighted if weight > 0]
    return list({fit.model.variables[-1]: fit.distributions[-1] for fit in estimates}.items())


def _is_closed(variable: Variable, fitted: Parametric, threshold: float) -> bool | None:
    """Whether the variable's model is closed under multiplication.

    We fit it to an ideal sample from `fitted`, and again to that sample multiplied. If the model is
    closed, both fits give each unit the same F. The answer is None if there is no fit by which
    to tell, as after a test without failures.
    """
    ideal = fitted.quantile(SHARES[:, None])[:, 0]
    if (plain := _fitted_shares(variable, ideal)) is None:
        return None
    multiplied = _fitted_shares(variable, Multiplication(TRIAL_FACTOR, threshold)(ideal))
    return multiplied is not None and bool(np.abs(multiplied - plain).max() < SAME_FIT)


def _fitted_shares(variable: Variable, times: Array) -> Array | None:
    """Fit the variable to n times, and return its F at each. None if there is no fit."""
    if not np.isfinite(x := variable.family.axis.encode(times)).all():
        return None
    sample = tabulate(x, np.ones_like(x), np.zeros_like(x))
    (fitted,) = fit_group(Group((variable,), (sample,))).distributions
    return fitted.cdf(x[:, None]) if fitted.exists[0] else None


def _with_multiplied_strength(inference: Inference, multiply: Multiplication) -> Inference:
    """A new fit, in which the strength's sample or else its known distribution is multiplied."""
    model, average = inference.model, inference.average
    in_user_units = average.in_user_units if average else inference.in_user_units
    if _has_sampled_strength(inference):
        in_user_units = (*in_user_units[:-1], in_user_units[-1].with_times(multiply))
    else:
        (strength,) = model.known
        stronger = moved(strength.distribution, multiply.factor, multiply.shift)
        model = replace(model, known=(replace(strength, distribution=stronger),))
    if average:
        average = replace(average, in_user_units=in_user_units, known=model.known)
    setting = replace(inference.setting, model=model)
    return Inference(setting, encode(model, in_user_units), inference.seed, average)
