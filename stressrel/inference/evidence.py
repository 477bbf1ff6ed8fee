"""A batch of data sets under one model, and the work that methods share."""

import hashlib
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import wraps
from typing import Literal, TypeVar, cast

import numpy as np

from stressrel.inference.fitting import Estimate, maximise
from stressrel.inference.posterior import posterior
from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.draws import Draws
from stressrel.inference.posterior.gibbs import sample_chains
from stressrel.inference.posterior.marginal import Marginal, marginals
from stressrel.inference.prior import Prior
from stressrel.inference.resampling import Resamples, resample
from stressrel.model.model import Model
from stressrel.model.sample import Samples
from stressrel.model.schemes import Scheme

Bootstrap = Literal["parametric", "nonparametric"]
Result = TypeVar("Result")


@dataclass(frozen=True)
class Options:
    level: float = 0.95
    bootstrap: Bootstrap = "parametric"
    resamples: int = 250
    draws: int = 1000  # from a posterior that has no closed form
    weights: tuple[float, float] = (1.0, 1.0)  # k and l of the weighted loss
    linex: float = 1.0


@dataclass(frozen=True)
class Setting:
    """All that is fixed before the data are seen."""

    model: Model
    schemes: tuple[Scheme, Scheme]
    options: Options = Options()


def stream(*key: object) -> np.random.Generator:
    """Random numbers that depend on the key alone, not on what else was drawn or where."""
    digest = hashlib.sha256(repr(key).encode()).digest()
    return np.random.Generator(np.random.SFC64(int.from_bytes(digest)))


def once(function: Callable[..., Result]) -> Callable[..., Result]:
    """Keep a result with the evidence, its first argument, for the next method that asks."""

    @wraps(function)
    def remembered(evidence: "Evidence", *arguments: Hashable) -> Result:
        key = (function, *arguments)
        if key not in evidence.memory:
            evidence.memory[key] = function(evidence, *arguments)
        return cast(Result, evidence.memory[key])

    return remembered


@dataclass(frozen=True, eq=False)
class Evidence:
    """Each fit, posterior and bootstrap is computed once, when a method first asks for it."""

    setting: Setting
    samples: Samples
    seed: object
    memory: dict[Hashable, object] = field(default_factory=dict, repr=False)

    @property
    def model(self) -> Model:
        return self.setting.model

    @property
    def options(self) -> Options:
        return self.setting.options

    def one_sided(self) -> "Evidence":
        """The same evidence with twice the tails, so that a lower limit is the one-sided bound."""
        options = replace(self.options, level=2 * self.options.level - 1)
        return replace(self, setting=replace(self.setting, options=options))

    @property
    @once
    def estimate(self) -> Estimate:
        return maximise(self.model, self.samples)

    @property
    @once
    def resamples(self) -> Resamples:
        parametric = self.options.bootstrap == "parametric"
        sources = self.setting.schemes if parametric else [s.failures_first() for s in self.samples]
        return resample(self.estimate, sources, self.options.resamples, stream(self.seed, "boot"))

    @once
    def marginals(self, prior: Prior) -> list[Marginal]:
        return marginals(self.estimate, prior)

    @once
    def posterior(self, prior: Prior) -> Posterior:
        rng = stream(self.seed, "posterior", False)
        return posterior(self.model, self.marginals(prior), self.options.draws, rng)

    @once
    def chains(self, prior: Prior) -> Draws:
        rng = stream(self.seed, "chains")
        return sample_chains(self.model, self.marginals(prior), self.options.draws, rng)
