"""What a worker needs of a cell: the experiment to simulate, and the analyses to try on it."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Distributions
from stressrel.inference.batch import Inference, stream
from stressrel.inference.setting import Options, Setting
from stressrel.methods import Kind, Method
from stressrel.methods.exact import has_exact_theory, mle_mean
from stressrel.model.estimands import RELIABILITY, Estimand
from stressrel.model.model import Model, true_logit
from stressrel.model.priors import FLAT, Prior
from stressrel.model.scales import LOGIT
from stressrel.numerics import quiet
from stressrel.numerics.special import expit
from stressrel.simulation.measures import measure, measures
from stressrel.text import near_one

BLOCK = 500  # replications
BLOCK_CELLS = 200_000  # rows times replications: larger samples get smaller blocks


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def with_variant(name: str, variant: str) -> str:
    return f"{name}({variant})" if variant else name


@dataclass(frozen=True, eq=False)
class Analysis:
    """A method for one estimand, under one prior if it takes any."""

    method: Method
    options: Options
    prior_name: str = ""
    prior: Prior = FLAT
    estimand: Estimand = RELIABILITY
    variant: str = ""  # which of its listed options it has, like linex=2

    @property
    def name(self) -> str:
        return with_variant(self.method.name, self.variant)


@dataclass(frozen=True, eq=False)
class Experiment:
    """A truth and how it is sampled. Names play no part, so renaming changes no number."""

    truth: Distributions
    setting: Setting
    seed: int

    @cached_property
    @quiet
    def true_logit(self) -> float:
        return true_logit(self.truth, self.setting.model.system)

    @quiet
    def target(self, estimand: Estimand) -> float:
        """The true value, on the estimand's scale."""
        if estimand not in self._targets:
            model = Model.of_truth(self.truth, self.setting.model.system)
            self._targets[estimand] = estimand.true_value(model, self.truth)
        return self._targets[estimand]

    @cached_property
    def _targets(self) -> dict[Estimand, float]:
        return {RELIABILITY: self.true_logit}

    def true_value(self, estimand: Estimand) -> float:
        return float(estimand.scale.decode(np.array(self.target(estimand))))

    def shown_truth(self, estimand: Estimand) -> str:
        rest = float(expit(-self.target(estimand))) if estimand.scale == LOGIT else 1
        return near_one(self.true_value(estimand), rest)

    @property
    def other_family(self) -> bool:
        """Whether the family that is fitted is not the true one."""
        return self.setting.model.families != tuple(side.family for side in self.truth)

    @property
    @quiet
    def wrong_model(self) -> bool:
        """Whether that is so, or a value that is taken as known is not the true one."""
        sides = zip(self.setting.model.variables, self.truth, strict=True)
        return self.other_family or not all(
            np.isclose(x, truth.values[name], 1e-14, 1e-14).all()
            for side, truth in sides
            for name, x in side.fixed
        )

    @property
    @quiet
    def wrongly_common(self) -> list[str]:
        """The parameters that are fitted as one, though their true values differ."""
        stress, strength = (side.values for side in self.truth)
        common = () if self.other_family else self.setting.model.common
        return [
            name for name in common if not np.isclose(stress[name], strength[name], 1e-14, 1e-14)
        ]

    @cached_property
    @quiet
    def exact_moments(self) -> dict[str, float]:
        """The MLE's mean, bias and MSE without simulation, where its distribution is known."""
        if self.wrong_model or not has_exact_theory(self.setting):
            return {}

        def moment(name: str) -> float:
            return mle_mean(
                self.setting, self.truth, lambda z: measure(Kind.ESTIMATE, z, self.true_logit)[name]
            )

        return {name: moment(name) for name in measures(Kind.ESTIMATE)}

    def exact_moments_of(self, analysis: Analysis) -> dict[str, float]:
        of_r = analysis.method.is_mle and analysis.estimand == RELIABILITY
        return self.exact_moments if of_r else {}

    @cached_property
    def block_size(self) -> int:
        return min(BLOCK, max(BLOCK_CELLS // sum(s.rows for s in self.setting.schemes), 1))

    @cached_property
    def stream_key(self) -> str:
        """What the samples depend on, to ten digits, so that all machines draw the same ones.

        The text that is hashed must never change, or a seed would no longer give the samples behind
        a published table. A test spells it out for every family and scheme.
        """
        sides = []
        for side, scheme in zip(self.truth, self.setting.schemes, strict=True):
            times, plan = scheme.signature
            numbers = (*(each[0] + 0 for each in side.coordinates), *times)  # + 0 turns -0 into 0
            sides.append((side.family.stream_name, [f"{x:.10g}" for x in numbers], plan))
        return _digest(self.seed, sides)

    @quiet
    def draw(self, block: int, size: int) -> Samples:
        """On the true families' axes."""
        return tuple(
            scheme.draw(side, size, stream(self.stream_key, block, index))
            for index, (side, scheme) in enumerate(
                zip(self.truth, self.setting.schemes, strict=True)
            )
        )

    @quiet
    def simulate(self, block: int, size: int) -> Inference:
        samples, fitted = self.draw(block, size), self.setting.model.families
        if self.other_family:
            sides = zip(samples, self.truth, fitted, strict=True)
            samples = tuple(s.decoded(true.family.axis).encoded(f.axis) for s, true, f in sides)
        return Inference(self.setting, samples, (self.stream_key, block))
