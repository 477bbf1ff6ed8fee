"""An average over models, for when the families are not known.

The candidates are each family with a common shape, and every choice of a family for each
variable. Such a choice costs no fit of its own, since its variables are independent. Their
matching posteriors are mixed by AICc.

Such a mixture covers on average over the candidates, but not for the one whose tails are the most
dangerous: the data seldom show those tails, so it gets little weight. Hence the three constants
below, which were chosen by simulation.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from stressrel.data.sample import Sample, Samples
from stressrel.distributions.families import BUILT_IN, automatic_families
from stressrel.distributions.family import Family
from stressrel.inference.engines import fit_group, group_posterior, sampler
from stressrel.inference.estimate import Estimate
from stressrel.inference.groups import Group, Optimum
from stressrel.inference.posterior.draws import Draws, SelectiveSampler, in_turns, resampled_evenly
from stressrel.inference.posterior.uniforms import Uniforms, sobol
from stressrel.inference.selection import aicc, log_jacobian
from stressrel.inference.setting import Options
from stressrel.model.estimands import Estimand
from stressrel.model.model import KnownVariable, Model, Variable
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

MAX_VARIABLES = 4  # Their families already make 1,296 models.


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
        own = iter(uniforms[2 * group.first :])
        return sampler(group_posterior(self.optimum, MATCHING, powers), draws, own, NODES)


class FittedModel(NamedTuple):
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
    names: tuple[str, ...]  # of the sampled variables
    known: tuple[KnownVariable, ...] = ()
    separate: bool = False  # whether to leave out the models with a common shape
    own: tuple[Family, ...] = field(default_factory=automatic_families)
    kept: tuple[Variable, ...] = ()  # sampled variables that are wholly known, and stay as they are

    @classmethod
    def in_place_of(cls, model: Model, timed: Samples, options: Options) -> "Average":
        kept = tuple(variable for variable in model.variables if not variable.free)
        return cls(timed, model.sampled, model.known, options.separate, options.automatic, kept)

    @property
    def families(self) -> list[Family]:
        return [*(BUILT_IN[name] for name in FAMILIES), *self.own]

    @cached_property
    def models(self) -> list[FittedModel]:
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

        choices = [
            [(variable, fitted((variable,), (), index)) for variable in self._choices(index)]
            for index in range(len(self.names))
        ]
        models = []
        for chosen in product(*choices):
            variables, parts = zip(*chosen, strict=True)
            models.append(FittedModel(Model(variables, (), self.known), parts))
        for family in self.families if self._may_share else ():
            if family.shared and all(self._inside(family, i).any() for i in range(len(choices))):
                model = Model.build(dict.fromkeys(self.names, family), known=self.known)
                models.append(FittedModel(model, (fitted(model.variables, model.common, 0),)))
        return sorted(models, key=lambda each: (each.model.parameter_count, not each.model.common))

    @property
    def _may_share(self) -> bool:
        return len(self.names) > 1 and not (self.separate or self.kept)

    def _choices(self, index: int) -> list[Variable]:
        name = self.names[index]
        kept = [variable for variable in self.kept if variable.name == name]
        return kept or [Variable(name, f) for f in self.families if self._inside(f, index).any()]

    def _inside(self, family: Family, index: int) -> Array:
        sample = self.timed[index]
        return ~(sample.outside(family.axis) & (sample.units > 0)).any(axis=0)

    @cached_property
    def aicc(self) -> Array:
        """A row for each model. Its correction needs two more failures than parameters. Where that
        would leave a side only the exponential, all models are compared by the plain AIC."""
        heights = np.array([m.log_likelihood for m in self.models])
        counts = np.array([[m.model.parameter_count] for m in self.models])
        plain = np.where(np.isfinite(heights), (2 * counts - 2 * heights).round(6), np.inf)
        sampled = len(self.names) - len(self.kept)
        with_shapes = 2 * sampled if self.separate else sampled + 1  # the fewest parameters
        enough = sum(sample.failures for sample in self.timed) > with_shapes + 1
        return np.where(enough, aicc(heights, counts, self.timed), plain)

    @cached_property
    def weights(self) -> Array:
        """A row for each model. All are zero if the data cannot show the shape of a side."""
        usable = np.array(
            [
                np.isfinite(m.log_likelihood) & np.all([p.has_posterior for p in m.parts], axis=0)
                for m in self.models
            ]
        )
        scores = np.where(usable, self.aicc, np.inf)
        priors = np.array([[COMMON_PRIOR if m.model.common else 1.0] for m in self.models])
        weights = priors * np.exp((scores.min(axis=0) - scores) / AICC_SCALE)
        for index in self.models[0].model.estimated:
            shaped = [len(m.model.variables[index].free) > 1 for m in self.models]
            weights *= np.isfinite(scores[shaped]).any(axis=0)
        return np.nan_to_num(weights / weights.sum(axis=0))


class AveragedPosterior:
    """Each draw takes a model by its weight, and then that model's draw of the same number."""

    def __init__(self, average: Average, draws: int, rng: np.random.Generator) -> None:
        self._models, self._draws = average.models, draws
        self._weights = np.where(average.weights > NEGLIGIBLE, average.weights, 0)
        dimensions = 1 + 2 * len(average.names)
        self._posteriors: dict[Estimand, Draws] = {}
        self._choices, *uniforms = sobol(dimensions, draws, self._weights.shape[1], rng)
        used = (m for m, row in zip(self._models, self._weights, strict=True) if row.any())
        parts = dict.fromkeys(part for candidate in used for part in candidate.parts)
        self._samplers = {part: part.sampler(draws, uniforms) for part in parts}

    def of(self, estimand: Estimand) -> Draws:
        """The estimand's posterior. It must have a meaning in every family, as R has."""
        if estimand not in self._posteriors:
            turns = in_turns(self._weights.shape[1], self._draws, AT_ONCE)
            draws = np.concatenate([self._draw(estimand, sets) for sets in turns])
            self._posteriors[estimand] = Draws(draws, estimand.scale)
        return self._posteriors[estimand]

    def _draw(self, estimand: Estimand, sets: slice) -> Array:
        values = np.full((sets.stop - sets.start, self._draws), np.nan)
        weights = np.ones(values.shape)
        for candidate, taken in self._allotted(sets):
            parts = [self._samplers[part](sets, taken) for part in candidate.parts]
            sides = tuple(side for part in parts for side in part.sides)
            values.put(taken, estimand(candidate.model, sides, rough=True))
            for part in parts:
                if part.weights is not None:
                    weights.flat[taken] *= part.weights
        # A model that turns out to have no posterior leaves its weight to the others.
        return resampled_evenly(values, np.where(np.isnan(values) | np.isnan(weights), 0, weights))

    def _allotted(self, sets: slice) -> Iterator[tuple[FittedModel, Array]]:
        shares = np.cumsum(self._weights[:, sets], axis=0)
        by_rank = count_at_most(shares, self._choices.values[:, None] * shares[-1]).T
        chosen = np.take_along_axis(by_rank, self._choices.ranks(sets), axis=1).ravel()
        for index, candidate in enumerate(self._models):
            if (taken := np.flatnonzero(chosen == index)).size:
                yield candidate, taken
