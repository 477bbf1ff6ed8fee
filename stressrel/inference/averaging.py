"""An average over models, for when the families are not known.

The candidates are each family with a common shape, and every pair of families. A pair costs no fit
of its own, since its sides are independent. Their matching posteriors are mixed by AICc.

Such a mixture covers on average over the candidates, but not for the one whose tails are the most
dangerous: the data seldom show those tails, so it gets little weight. Hence the three constants
below, which were chosen by simulation.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.families import BUILT_IN, automatic_families
from stressrel.distributions.family import Distributions, Family
from stressrel.inference.engines import fit_group, group_posterior, sampler
from stressrel.inference.estimate import Estimate
from stressrel.inference.groups import Group, Optimum
from stressrel.inference.posterior.draws import Draws, SelectiveSampler, in_turns, resampled_evenly
from stressrel.inference.posterior.uniforms import Uniforms, sobol
from stressrel.inference.selection import aicc, log_jacobian
from stressrel.model.model import Model, System, Variable
from stressrel.model.priors import MATCHING
from stressrel.numerics import Array, count_at_most
from stressrel.numerics.axes import Axis

AICC_SCALE = 4.0  # a weight is exp(-AICc/4), the square root of Akaike's
COMMON_PRIOR = 3.0  # a family with a common shape counts as this many pairs
TAIL_SHARE = 0.5  # of the nominal probability, that each tail of the mixture is left with

FAMILIES = ("exponential", "weibull", "normal", "lognormal", "gumbel", "gompertz")
NEGLIGIBLE = 1e-4  # a weight
NODES = 40  # over each shape, since no one model has many of the draws
AT_ONCE = 1 << 18  # draws, which dozens of models share

ModelQuantity = Callable[[Model, Distributions], Array]


def widened(level: float) -> float:
    """The probability that the mixture's interval holds, for this confidence."""
    return 1 - TAIL_SHARE * (1 - level)


@dataclass(frozen=True, eq=False)
class Part:
    """One family fitted to one side, or to both with a common shape."""

    optimum: Optimum
    log_likelihood: Array  # in the user's units

    @property
    def has_posterior(self) -> Array:
        group = self.optimum.group
        return np.sum([each.failures for each in group.samples], axis=0) >= group.parameter_count

    def sampler(self, draws: int, uniforms: list[Uniforms]) -> SelectiveSampler:
        """It serves many pairs, so it takes no correction that depends on the other side."""
        group = self.optimum.group
        powers = np.array([sample.stopped_share for sample in group.samples])
        own = iter(uniforms[2 * group.first :] if len(uniforms) > 2 else uniforms)
        return sampler(group_posterior(self.optimum, MATCHING, powers), draws, own, NODES)


class Member(NamedTuple):
    """One of the models averaged."""

    model: Model
    parts: tuple[Part, ...]

    @property
    def estimate(self) -> Estimate:
        return Estimate(self.model, [part.optimum for part in self.parts])

    @property
    def log_likelihood(self) -> Array:
        return sum(part.log_likelihood for part in self.parts)


@dataclass(frozen=True, eq=False)
class Average:
    timed: Samples  # in the user's units
    system: System
    known: tuple[Variable | None, ...] = (None, None)  # a side that is wholly known stays as it is
    separate: bool = False  # whether to leave out the models with a common shape
    own: tuple[Family, ...] = field(default_factory=automatic_families)

    @property
    def families(self) -> list[Family]:
        return [*(BUILT_IN[name] for name in FAMILIES), *self.own]

    @cached_property
    def members(self) -> list[Member]:
        """The simplest come first."""

        @cache
        def encoded(index: int, axis: Axis) -> Sample:
            return self.timed[index].encoded(axis)

        def fitted(sides: tuple[Variable, ...], common: tuple[str, ...], first: int) -> Part:
            family, places = sides[0].family, range(first, first + len(sides))
            samples = tuple(encoded(index, family.axis) for index in places)
            optimum = fit_group(Group(sides, samples, common, first))
            height = optimum.displaced(np.zeros((optimum.group.parameter_count, 1)))[1]
            height = sum((log_jacobian(family, self.timed[i]) for i in places), height)
            inside = np.all([self._inside(family, index) for index in places], axis=0)
            return Part(optimum, np.where(inside, height, np.nan))

        options = [
            [known]
            if known
            else [Variable(f) for f in self.families if self._inside(f, index).any()]
            for index, known in enumerate(self.known)
        ]
        own = [[(side, fitted((side,), (), i)) for side in each] for i, each in enumerate(options)]
        members = [
            Member(Model((stress, strength), (), self.system), (first, second))
            for (stress, first), (strength, second) in product(*own)
        ]
        for side in options[0]:
            if side.free and side.family.shared and side in options[1] and not self.separate:
                model = Model.build((side.family, side.family), system=self.system)
                members.append(Member(model, (fitted(model.sides, model.common, 0),)))
        return sorted(members, key=lambda each: (each.model.parameter_count, not each.model.common))

    def _inside(self, family: Family, index: int) -> Array:
        sample = self.timed[index]
        return ~(sample.outside(family.axis) & (sample.units > 0)).any(axis=0)

    @cached_property
    def aicc(self) -> Array:
        """A row for each model. Its correction needs two more failures than parameters. Where that
        would leave a side only the exponential, all models are compared by the plain AIC."""
        heights = np.array([m.log_likelihood for m in self.members])
        counts = np.array([[m.model.parameter_count] for m in self.members])
        plain = np.where(np.isfinite(heights), (2 * counts - 2 * heights).round(6), np.inf)
        sampled = self.known.count(None)
        with_shapes = 2 * sampled if self.separate else sampled + 1  # the fewest parameters
        enough = self.timed[0].failures + self.timed[1].failures > with_shapes + 1
        return np.where(enough, aicc(heights, counts, self.timed), plain)

    @cached_property
    def weights(self) -> Array:
        """A row for each model. All are zero if the data cannot show the shape of a side."""
        usable = np.array(
            [
                np.isfinite(m.log_likelihood) & np.all([p.has_posterior for p in m.parts], axis=0)
                for m in self.members
            ]
        )
        scores = np.where(usable, self.aicc, np.inf)
        priors = np.array([[COMMON_PRIOR if m.model.common else 1.0] for m in self.members])
        weights = priors * np.exp((scores.min(axis=0) - scores) / AICC_SCALE)
        for index in (i for i, known in enumerate(self.known) if not known):
            shaped = [len(m.model.sides[index].free) > 1 for m in self.members]
            weights *= np.isfinite(scores[shaped]).any(axis=0)
        return np.nan_to_num(weights / weights.sum(axis=0))


class AveragedPosterior:
    """Each draw takes a model by its weight, and then that model's draw of the same number."""

    def __init__(self, average: Average, draws: int, rng: np.random.Generator) -> None:
        self._members, self._draws = average.members, draws
        self._weights = np.where(average.weights > NEGLIGIBLE, average.weights, 0)
        dimensions = 1 + 2 * len(average.members[0].model.sampled)
        self._choices, *uniforms = sobol(dimensions, draws, self._weights.shape[1], rng)
        used = (m for m, row in zip(self._members, self._weights, strict=True) if row.any())
        parts = dict.fromkeys(part for member in used for part in member.parts)
        self._samplers = {part: part.sampler(draws, uniforms) for part in parts}

    @cached_property
    def reliability(self) -> Draws:
        return Draws(self.draws_of(lambda model, sides: model.logit(sides, rough=True)))

    def draws_of(self, quantity: ModelQuantity) -> Array:
        """Equally weighted draws: a row for each data set."""
        turns = in_turns(self._weights.shape[1], self._draws, AT_ONCE)
        return np.concatenate([self._draw(quantity, each) for each in turns])

    def _draw(self, quantity: ModelQuantity, sets: slice) -> Array:
        values = np.full((sets.stop - sets.start, self._draws), np.nan)
        weights = np.ones(values.shape)
        for member, taken in self._allotted(sets):
            parts = [self._samplers[part](sets, taken) for part in member.parts]
            sides = tuple(side for part in parts for side in part.sides)
            values.put(taken, quantity(member.model, sides))
            for part in parts:
                if part.weights is not None:
                    weights.flat[taken] *= part.weights
        # A model that turns out to have no posterior leaves its weight to the others.
        return resampled_evenly(values, np.where(np.isnan(values) | np.isnan(weights), 0, weights))

    def _allotted(self, sets: slice) -> Iterator[tuple[Member, Array]]:
        shares = np.cumsum(self._weights[:, sets], axis=0)
        by_rank = count_at_most(shares, self._choices.values[:, None] * shares[-1]).T
        chosen = np.take_along_axis(by_rank, self._choices.ranks(sets), axis=1).ravel()
        for index, member in enumerate(self._members):
            if (taken := np.flatnonzero(chosen == index)).size:
                yield member, taken
