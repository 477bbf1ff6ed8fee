"""What a plan assumes: the truth, and how the test will be analysed."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.distributions.family import Distributions
from stressrel.inference.setting import Options, Setting
from stressrel.methods import BUILT_IN, Method
from stressrel.methods.exact import has_exact_theory
from stressrel.model.estimands import Reliability
from stressrel.model.model import Model
from stressrel.schemes.base import Scheme
from stressrel.schemes.progressive import Progressive
from stressrel.simulation.experiment import Experiment

Schemes = tuple[Scheme, ...]  # one for each sampled side


@dataclass(frozen=True, eq=False)
class Scenario:
    """The truth that is assumed, and how `fit` will analyse the test."""

    truth: Distributions  # of the sampled sides
    model: Model
    reliability: Reliability
    level: float
    target: float | None
    replications: int
    seed: int
    method: Method = BUILT_IN["matching"]
    separate: bool = False  # whether an average leaves out the models with a common shape

    @cached_property
    def true_logit(self) -> float:
        return self.reliability.true_value(self.model, self.truth)

    def complete(self, failures: int) -> Schemes:
        """The test in which this many units of each sampled side all run to failure."""
        return (Progressive(np.zeros(failures, dtype=int)),) * len(self.truth)

    def setting(self, schemes: Schemes) -> Setting:
        options = Options(self.level, separate=self.separate)
        return Setting(self.model, schemes, options, self.reliability)

    def experiment(self, schemes: Schemes) -> Experiment:
        return Experiment(self.truth, self.setting(schemes), self.seed, for_plan=True)

    def is_exact(self, schemes: Schemes) -> bool:
        """Whether theory gives this test's power and length, so that nothing is simulated."""
        return not self.method.averages and has_exact_theory(self.setting(schemes))
