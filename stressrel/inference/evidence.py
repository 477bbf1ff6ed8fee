"""A batch of data sets under one model, and the work that methods share."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from stressrel.inference.fitting import Estimate, maximise
from stressrel.inference.posterior import posterior
from stressrel.inference.posterior.base import Posterior
from stressrel.inference.posterior.gibbs import sample_chains
from stressrel.inference.posterior.marginal import Marginal, marginals
from stressrel.inference.prior import Prior
from stressrel.inference.resampling import Resamples, resample
from stressrel.model.model import Model
from stressrel.model.sample import Samples
from stressrel.model.schemes import Scheme

Bootstrap = Literal["parametric", "nonparametric"]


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


@dataclass(eq=False)
class Evidence:
    """Each fit, posterior and bootstrap is computed once, when a method first asks for it."""

    setting: Setting
    samples: Samples
    seed: object
    _marginals: dict[Prior, list[Marginal]] = field(default_factory=dict)
    _posteriors: dict[tuple[bool, Prior], Posterior] = field(default_factory=dict)

    @property
    def model(self) -> Model:
        return self.setting.model

    @property
    def options(self) -> Options:
        return self.setting.options

    @cached_property
    def estimate(self) -> Estimate:
        return maximise(self.model, self.samples)

    @cached_property
    def resamples(self) -> Resamples:
        parametric = self.options.bootstrap == "parametric"
        sources = self.setting.schemes if parametric else [s.failures_first() for s in self.samples]
        return resample(self.estimate, sources, self.options.resamples, stream(self.seed, "boot"))

    def marginals(self, prior: Prior) -> list[Marginal]:
        if prior not in self._marginals:
            self._marginals[prior] = marginals(self.estimate, prior)
        return self._marginals[prior]

    def posterior(self, prior: Prior, *, gibbs: bool = False) -> Posterior:
        if (gibbs, prior) not in self._posteriors:
            build, rng = (
                sample_chains if gibbs else posterior,
                stream(self.seed, "posterior", gibbs),
            )
            built = build(self.model, self.marginals(prior), self.options.draws, rng)
            self._posteriors[gibbs, prior] = built
        return self._posteriors[gibbs, prior]
