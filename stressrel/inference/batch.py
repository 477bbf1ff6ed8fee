"""A batch of data sets under one model, and the work that methods share."""

import hashlib
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.inference.averaging import Average, AveragedPosterior
from stressrel.inference.engines import (
    GroupPosterior,
    group_posteriors,
    maximise,
    mixture,
    sampler,
)
from stressrel.inference.estimate import Estimate
from stressrel.inference.fixed import Fixed
from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.draws import Draws, Quantity, Sampler, draw
from stressrel.inference.posterior.uniforms import sobol
from stressrel.inference.profiled.direct import FINE_NODES, MANY_DRAWS
from stressrel.inference.profiled.gibbs import sample_chains
from stressrel.inference.profiled.marginal import Marginal
from stressrel.inference.resampling import Resamples, evaluated, redrawn, sufficient
from stressrel.inference.setting import Options, Setting
from stressrel.inference.unfailed import bounded_only
from stressrel.model.estimands import RELIABILITY, Estimand
from stressrel.model.model import Model
from stressrel.model.priors import FLAT, MATCHING, Prior
from stressrel.numerics import Array

Result = TypeVar("Result")


def stream(*key: object) -> np.random.Generator:
    """Random numbers that depend on the key alone, not on what else was drawn or where."""
    digest = hashlib.sha256(repr(key).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest)))


def once(function: Callable[..., Result]) -> Callable[..., Result]:
    """Keep a result with the inference, its first argument, for the next method that asks."""

    @wraps(function)
    def remembered(inference: "Inference", *arguments: Hashable) -> Result:
        key = (function, *arguments)
        if key not in inference.memory:
            inference.memory[key] = function(inference, *arguments)
        return cast(Result, inference.memory[key])

    return remembered


@dataclass(frozen=True, eq=False)
class Inference:
    """Each fit, posterior and bootstrap is computed once, when a method first asks for it."""

    setting: Setting
    samples: Samples
    seed: object
    average: Average | None = None  # if the model was chosen from one
    fitted: Estimate | None = None  # if the fit is at hand
    estimand: Estimand = RELIABILITY
    companions: tuple[Estimand, ...] = ()  # all for which to resample, or to draw, in one pass
    memory: dict[Hashable, object] = field(default_factory=dict, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        """Without its memory, which holds functions, and which it can fill again."""
        return Inference, tuple(value for name, value in vars(self).items() if name != "memory")

    @property
    def model(self) -> Model:
        return self.setting.model

    @property
    def options(self) -> Options:
        return self.setting.options

    @property
    def size(self) -> int:
        """The number of data sets."""
        return self.samples[0].size

    @property
    def timed(self) -> Samples:
        """The samples in the user's units."""
        sides = zip(self.model.families, self.samples, strict=True)
        return tuple(sample.decoded(family.axis) for family, sample in sides)

    def one_sided(self) -> "Inference":
        """The same inference with twice the tails, so that a lower limit is the one-sided bound."""
        return self.under(replace(self.options, level=2 * self.options.level - 1))

    def under(self, options: Options) -> "Inference":
        """The work is shared, so only the level, the losses and users' options may differ."""
        return replace(self, setting=replace(self.setting, options=options))

    def about(self, estimand: Estimand, *companions: Estimand) -> "Inference":
        """The same data and work, for another estimand."""
        return replace(self, estimand=estimand, companions=companions)

    @property
    def together(self) -> tuple[Estimand, ...]:
        """The estimands to evaluate in the same pass as this one."""
        return self.companions if self.estimand in self.companions else (self.estimand,)

    @property
    @once
    def estimate(self) -> Estimate:
        return self.fitted or maximise(self.model, self.samples)

    @property
    def mle(self) -> Array:
        """Of the estimand, on its scale."""
        return self.estimand.at(self.estimate)

    @property
    def standard_error(self) -> Array:
        return self.estimand.error(self.estimate)

    def redrawn(self) -> Iterator[tuple[Samples, Array]]:
        """The bootstrap's resamples, which are the same at each call."""
        schemes = tuple(map(sufficient, self.setting.schemes, self.model.sides))
        sources = schemes if self.options.bootstrap == "parametric" else self.samples
        return redrawn(self.estimate, sources, self.options.resamples, stream(self.seed, "boot"))

    @property
    def resamples(self) -> Resamples:
        return self._resamples(self.together)[self.estimand]

    @once
    def _resamples(self, estimands: tuple[Estimand, ...]) -> dict[Estimand, Resamples]:
        fits = (self.estimate.refit(*each) for each in self.redrawn())
        return evaluated(fits, estimands, self.options.resamples)

    def group_posteriors(self, prior: Prior) -> list[GroupPosterior]:
        return self._group_posteriors(prior, self._corrected_for_r(prior))

    def _corrected_for_r(self, prior: Prior) -> bool:
        return prior.matching and self.model.sharing == "separate" and self.estimand == RELIABILITY

    @once
    def _group_posteriors(self, prior: Prior, for_r: bool) -> list[GroupPosterior]:
        return group_posteriors(self.estimate, prior, for_r)

    def posterior(self, prior: Prior) -> Posterior:
        """Of the estimand."""
        if prior == FLAT and self._flat_is_matching():
            prior = MATCHING
        if self.estimand == RELIABILITY:
            return self._posterior_of_r(prior)
        others = tuple(each for each in self.together if each != RELIABILITY)
        return self._drawn_posteriors(prior, others)[self.estimand]

    @once
    def _posterior_of_r(self, prior: Prior) -> Posterior:
        exact = mixture(self.model, self.group_posteriors(prior))
        return exact or self._drawn_posteriors(prior, (RELIABILITY,))[RELIABILITY]

    @once
    def _drawn_posteriors(
        self, prior: Prior, estimands: tuple[Estimand, ...]
    ) -> dict[Estimand, Draws]:
        quantities = [each.quantity(self.model, rough=True) for each in estimands]
        rows = draw(self._samplers(prior), quantities, self.size, self.options.draws)
        return {each: Draws(z, each.scale) for each, z in zip(estimands, rows, strict=True)}

    def _flat_is_matching(self) -> bool:
        """Whether the flat prior is the reference one, and needs no correction."""
        stopped = any(sample.stopped_share.any() for sample in self.samples)
        reference = all(FLAT.is_reference(family) for family in self.model.families)
        unfailed = any(bounded_only(self.model, self.samples, side).all() for side in (0, 1))
        return reference and not (stopped or unfailed) and self.model.sharing != "separate"

    @property
    @once
    def averaged_posterior(self) -> AveragedPosterior:
        model, options = self.model, self.options
        average = self.average or Average(
            self.timed, model.system, model.settled, options.separate, options.automatic
        )
        return AveragedPosterior(average, options.draws, stream(self.seed, "averaged"))

    def _samplers(self, prior: Prior) -> list[Sampler]:
        # R blurs the nodes from which a shape is drawn, but the shape's own limits would show them.
        coarse = self.estimand == RELIABILITY or self.options.draws >= MANY_DRAWS
        nodes = None if coarse else FINE_NODES
        return self._samplers_at(prior, self._corrected_for_r(prior), nodes)

    @once
    def _samplers_at(self, prior: Prior, for_r: bool, nodes: int | None) -> list[Sampler]:
        draws, parts = self.options.draws, self._group_posteriors(prior, for_r)
        uniforms = sobol(
            self.model.parameter_count, draws, self.size, stream(self.seed, "posterior")
        )
        return [sampler(part, draws, uniforms, nodes) for part in parts]

    def draws_of(self, quantity: Quantity, prior: Prior) -> Array:
        """Posterior draws of any function of the two distributions: a row for each data set."""
        return draw(self._samplers(prior), [quantity], self.size, self.options.draws)[0]

    def chains(self, prior: Prior) -> Draws:
        z = self.estimand(self.model, self._chains(prior), rough=True)
        return Draws(z.reshape(self.size, -1), self.estimand.scale)

    @once
    def _chains(self, prior: Prior) -> Distributions:
        parts = [p for p in self.group_posteriors(prior) if isinstance(p, Marginal | Fixed)]
        return sample_chains(parts, self.options.draws, stream(self.seed, "chains"))
