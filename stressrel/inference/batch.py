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
from stressrel.inference.posterior.draws import Draws, Sampler, draw
from stressrel.inference.posterior.uniforms import sobol
from stressrel.inference.profiled.direct import FINE_NODES, MANY_DRAWS
from stressrel.inference.profiled.gibbs import sample_chains
from stressrel.inference.profiled.marginal import Marginal
from stressrel.inference.resampling import Resamples, evaluated, redrawn, sufficient
from stressrel.inference.setting import Options, Setting
from stressrel.inference.unfailed import bounded_only
from stressrel.model.estimands import Estimand, Quantity, Reliability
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
    aim: Estimand | None = None  # by default, the setting's R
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
    def estimand(self) -> Estimand:
        estimand = self.aim or self.setting.reliability
        assert estimand, "one sample has no R, so its estimand must be named"
        return estimand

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
        return replace(self, aim=estimand, companions=companions)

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
        return self.estimate.value(self.estimand)

    @property
    def standard_error(self) -> Array:
        return self.estimate.error(self.estimand)

    def redrawn(self) -> Iterator[tuple[Samples, Array]]:
        """The bootstrap's resamples, which are the same at each call."""
        schemes = tuple(map(sufficient, self.setting.schemes, self.model.variables))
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
        return self._group_posteriors(prior, self._corrected_for(prior))

    def _corrected_for(self, prior: Prior) -> Reliability | None:
        """The R on which the matching prior depends, where it does."""
        applies = prior.matching and self.model.sharing == "separate"
        return self.estimand if applies and isinstance(self.estimand, Reliability) else None

    @once
    def _group_posteriors(
        self, prior: Prior, reliability: Reliability | None
    ) -> list[GroupPosterior]:
        return group_posteriors(self.estimate, prior, reliability)

    def posterior(self, prior: Prior) -> Posterior:
        """Of the estimand."""
        if prior == FLAT and self._flat_is_matching():
            prior = MATCHING
        if isinstance(self.estimand, Reliability):
            return self._posterior_of_r(prior, self.estimand)
        others = tuple(each for each in self.together if not isinstance(each, Reliability))
        return self._drawn_posteriors(prior, others)[self.estimand]

    @once
    def _posterior_of_r(self, prior: Prior, reliability: Reliability) -> Posterior:
        exact = mixture(reliability.by_gap(self.model), self.group_posteriors(prior))
        return exact or self._drawn_posteriors(prior, (reliability,))[reliability]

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
        unfailed = any(
            bounded_only(self.model, self.samples, i).all() for i in self.model.estimated
        )
        return reference and not (stopped or unfailed) and self.model.sharing != "separate"

    @property
    @once
    def averaged_posterior(self) -> AveragedPosterior:
        average = self.average or Average.in_place_of(self.model, self.timed, self.options)
        return AveragedPosterior(average, self.options.draws, stream(self.seed, "averaged"))

    def _samplers(self, prior: Prior) -> list[Sampler]:
        # R blurs the nodes from which a shape is drawn, but the shape's own limits would show them.
        coarse = isinstance(self.estimand, Reliability) or self.options.draws >= MANY_DRAWS
        nodes = None if coarse else FINE_NODES
        return self._samplers_at(prior, self._corrected_for(prior), nodes)

    @once
    def _samplers_at(
        self, prior: Prior, reliability: Reliability | None, nodes: int | None
    ) -> list[Sampler]:
        draws, parts = self.options.draws, self._group_posteriors(prior, reliability)
        uniforms = sobol(
            self.model.parameter_count, draws, self.size, stream(self.seed, "posterior")
        )
        return [sampler(part, draws, uniforms, nodes) for part in parts]

    def draws_of(self, quantity: Quantity, prior: Prior) -> Array:
        """Posterior draws of any function of the sampled distributions: a row for each data set."""
        return draw(self._samplers(prior), [quantity], self.size, self.options.draws)[0]

    def chains(self, prior: Prior) -> Draws:
        z = self.estimand(self.model, self._chains(prior), rough=True)
        return Draws(z.reshape(self.size, -1), self.estimand.scale)

    @once
    def _chains(self, prior: Prior) -> Distributions:
        parts = [p for p in self.group_posteriors(prior) if isinstance(p, Marginal | Fixed)]
        return sample_chains(parts, self.options.draws, stream(self.seed, "chains"))
