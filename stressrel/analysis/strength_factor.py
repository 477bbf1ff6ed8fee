"""The factor by which every strength must be multiplied for the bound on R to meet a target.

There are two ways to find the bound at a factor c.

- Multiply the data and fit them again. This allows for all that a factor can change, such as an sd
  that the sides share, or the weights of an average. But it is right only if the model describes
  the multiplied strengths too. A known sd of 20 does not, since theirs is 20c. Nor does the Lindley
  family, which has no scale.
- Keep the fit, and bound P(stress < c · strength). This multiplies the whole distribution, with
  whatever is known of it, so it need not be told which parameters have a unit.

We take the first way if the model is closed under multiplication, and otherwise the second.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from stressrel.data.sample import tabulate
from stressrel.distributions.family import Distributions, Family, Parametric
from stressrel.distributions.known import Known
from stressrel.distributions.overlap import logit_below
from stressrel.inference.averaging import widened
from stressrel.inference.batch import Inference
from stressrel.inference.engines import fit_group
from stressrel.inference.groups import Group
from stressrel.inference.posterior.draws import Draws
from stressrel.inference.selection import encode
from stressrel.methods import BUILT_IN
from stressrel.model.model import Model, Variable
from stressrel.model.priors import Prior
from stressrel.model.target import Target
from stressrel.numerics import Array
from stressrel.numerics.axes import Axis

FACTOR_TOLERANCE = 5e-4  # about the noise that the draws leave in it
TRIAL_FACTOR = 3.0  # by which a model is tested for being closed
SHARES = (np.arange(40) + 0.5) / 40  # the quantiles at these make an ideal sample
SAME_FIT = 1e-4  # the most by which the F of two fits may differ


@dataclass(frozen=True)
class Multiplication:
    """Of strengths, as it acts on the times, which are measured from the `--threshold`."""

    factor: float
    threshold: float

    @property
    def shift(self) -> float:
        return (self.factor - 1) * self.threshold

    def __call__(self, time: Array) -> Array:
        return self.factor * time + self.shift

    def undo(self, time: Array) -> Array:
        return (time - self.shift) / self.factor


def judge(
    goal: float, inference: Inference, interval: str | None, prior: Prior, threshold: float
) -> Target:
    """`interval` is the method that gave the bound, if any did."""
    if interval is None:
        return Target(goal, False, np.nan, converged=False)
    refit = all(
        _is_closed(side, fitted, threshold) for side, fitted in _strengths(inference).items()
    )

    def bound_by(stronger: Inference) -> float:
        return float(BUILT_IN[interval](stronger.one_sided(), prior)[0, 0])

    def bound_at(factor: float) -> float:
        times = Multiplication(factor, threshold)
        if factor == 1:
            return bound_by(inference)
        if refit:
            return bound_by(_with_multiplied_data(inference, times))
        if interval == "averaged":
            return _averaged_bound(inference, times)
        setting = replace(inference.setting, model=MultipliedModel.of(inference.model, times))
        return bound_by(Inference(setting, inference.samples, inference.seed))

    return Target.judge(goal, bound_at, FACTOR_TOLERANCE)


def factor_warnings(target: Target, inference: Inference) -> Iterator[str]:
    yield from target.warnings()
    fitted = inference.estimate.distributions[1]
    if np.isnan(target.strength_factor) or isinstance(fitted.family, Known):
        return
    if _is_closed(Variable(fitted.family), fitted, 0) is False:
        yield (
            f"Multiplied strengths do not follow the family {fitted.family!r}. The strength factor "
            "multiplies the fitted distribution, so a fit of multiplied data will not confirm it."
        )


def _strengths(inference: Inference) -> dict[Variable, Parametric]:
    """Each model of a sampled strength that the bound rests on, with its fit."""
    estimates = [inference.estimate]
    if average := inference.average:
        weighted = zip(average.members, average.weights[:, 0], strict=True)
        estimates = [member.estimate for member, weight in weighted if weight > 0]
    return {e.model.variables[1]: e.distributions[1] for e in estimates if 1 in e.model.sampled}


def _is_closed(side: Variable, member: Parametric, threshold: float) -> bool | None:
    """Whether multiplying an ideal sample of `member` just multiplies the fit of `side` to it.

    None if there is no fit by which to tell, as after a test without failures.
    """
    ideal = member.quantile(SHARES[:, None])[:, 0]
    if (plain := _fitted_shares(side, ideal)) is None:
        return None
    multiplied = _fitted_shares(side, Multiplication(TRIAL_FACTOR, threshold)(ideal))
    return multiplied is not None and bool(np.abs(multiplied - plain).max() < SAME_FIT)


def _fitted_shares(side: Variable, times: Array) -> Array | None:
    """F at each time, in the fit to those times."""
    if not np.isfinite(x := side.family.axis.encode(times)).all():
        return None
    sample = tabulate(x, np.ones_like(x), np.zeros_like(x))
    (fitted,) = fit_group(Group((side,), (sample,), first=1)).distributions
    return fitted.cdf(x[:, None]) if fitted.exists[0] else None


def _with_multiplied_data(inference: Inference, times: Multiplication) -> Inference:
    model, average = inference.model, inference.average
    stress, strength = average.timed if average else inference.timed
    if isinstance(family := model.families[1], Known):
        moved = Variable(family.moved(times.factor, times.shift))
        model = replace(model, sides=(model.variables[0], moved))
    else:
        strength = strength.with_times(times)
    timed = stress, strength
    if average:
        average = replace(average, timed=timed, known=model.settled)
    setting = replace(inference.setting, model=model)
    return Inference(setting, encode(model, timed), inference.seed, average)


def _averaged_bound(inference: Inference, times: Multiplication) -> float:
    """The one-sided bound of `averaged`, with each model's strength multiplied."""
    draws = inference.averaged_posterior.draws_of(
        lambda model, sides: MultipliedModel.of(model, times).logit(sides, rough=True)
    )
    return float(Draws(draws).quantile(1 - widened(inference.options.level))[0])


@dataclass(frozen=True, kw_only=True)
class MultipliedModel(Model):
    """It is fitted like the plain model, but its R is that of the multiplied strength."""

    times: Multiplication

    @classmethod
    def of(cls, model: Model, times: Multiplication) -> "MultipliedModel":
        return cls(model.variables, model.common, model.system, times=times)

    @property
    def shift_only(self) -> bool:
        """No closed form in the plain model's parameters gives this R."""
        return False

    def logit(self, sides: Distributions, *, rough: bool = False) -> Array:
        stress, strength = sides
        strength = replace(strength, family=MultipliedFamily(strength.family, self.times))
        return logit_below(*self.system.variables((stress, strength)), rough=rough)


class MultipliedFamily(Family):
    """The same distributions of x as `base`, on an axis that leads to the multiplied times."""

    def __init__(self, base: Family, times: Multiplication) -> None:
        self.base, self.name, self.parameters = base, base.name, base.parameters
        self.standard, self.axis = base.standard, MultipliedAxis(base.axis, times)
        self.times, self.regular = times, base.regular

    @property
    def careful(self) -> "MultipliedFamily":
        return MultipliedFamily(self.base.careful, self.times)

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        return self.base.log_pdf(x, *coordinates)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        return self.base.log_sf(x, *coordinates)

    def log_cdf(self, x: Array, *coordinates: Array) -> Array:
        return self.base.log_cdf(x, *coordinates)

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        return self.base.standardise(x, *coordinates)

    def at(self, w: Array, *coordinates: Array) -> Array:
        return self.base.at(w, *coordinates)


class MultipliedAxis(Axis):
    def __init__(self, base: Axis, times: Multiplication) -> None:
        self.base, self.times = base, times
        low, high = times(np.array(base.support))
        self.support = low, high

    def encode(self, time: Array) -> Array:
        return self.base.encode_within(self.times.undo(time))

    def decode(self, x: Array) -> Array:
        return self.times(self.base.decode(x))

    def log_jacobian(self, time: Array) -> Array:
        return self.base.log_jacobian(self.times.undo(time)) - np.log(self.times.factor)
