"""The simulator of studies and plans.

An `Experiment` draws samples from true distributions, and hands them to the methods as an
`Inference`. An `Analysis` is one method to try on them. Both are plain data, so that they can be
sent to a worker.

Replications come in blocks. Each sample of each block has a random stream of its own, so no number
depends on which worker drew it, or on what else was drawn.
"""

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
from stressrel.model.estimands import Estimand, Reliability
from stressrel.model.priors import FLAT, Prior
from stressrel.model.scales import LOGIT
from stressrel.numerics import Array, quiet
from stressrel.numerics.special import expit
from stressrel.simulation.measures import measure, measures
from stressrel.text import near_one

BLOCK = 500  # the most replications in a block
BLOCK_ROWS = 200_000  # the most rows in all its data sets, so large samples get smaller blocks


def with_variant(name: str, variant: str) -> str:
    """A name with the options that a list varies, like `bayes_linex(linex=2)`."""
    return f"{name}({variant})" if variant else name


@dataclass(frozen=True, eq=False)
class Analysis:
    """A method for one estimand, under one prior if it takes any."""

    method: Method
    options: Options
    estimand: Estimand
    prior_name: str = ""
    prior: Prior = FLAT
    variant: str = ""  # which of its listed options it has, like linex=2

    @property
    def name(self) -> str:
        return with_variant(self.method.name, self.variant)


@dataclass(frozen=True, eq=False)
class Experiment:
    """The true distributions of the sampled variables, and how they are sampled and fitted."""

    truth: Distributions
    setting: Setting
    seed: int
    # A plan's streams depend on the seed alone, so that the tests which it compares share their
    # random numbers. Those of a study depend on `stream_key`, so that its cells are independent.
    for_plan: bool = False

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of all variables, sampled or known, in the event's order."""
        reliability = self.setting.reliability
        return reliability.event.names if reliability else self.setting.model.names

    @property
    def true_logit(self) -> float:
        """The true logit R."""
        assert self.setting.reliability, "without an event there is no R"
        return self.target(self.setting.reliability)

    @quiet
    def target(self, estimand: Estimand) -> float:
        """The true value, on the estimand's scale."""
        if estimand not in self._targets:
            self._targets[estimand] = estimand.true_value(self.setting.model, self.truth)
        return self._targets[estimand]

    @cached_property
    def _targets(self) -> dict[Estimand, float]:
        return {}

    def true_value(self, estimand: Estimand) -> float:
        """The true value, in its natural units."""
        return float(estimand.scale.decode(np.array(self.target(estimand))))

    def shown_truth(self, estimand: Estimand) -> str:
        """The true value as text. A probability gets enough digits to tell it from 1."""
        complement = float(expit(-self.target(estimand))) if estimand.scale == LOGIT else 1
        return near_one(self.true_value(estimand), complement)

    @property
    def other_family(self) -> bool:
        """Whether a family that is fitted is not the true one."""
        return self.setting.model.families != tuple(true.family for true in self.truth)

    @property
    @quiet
    def wrong_model(self) -> bool:
        """Whether a fitted family, or a value that is taken as known, is not the true one."""
        return self.other_family or not all(
            _equal(value, true.values[name])
            for variable, true in zip(self.setting.model.variables, self.truth, strict=True)
            for name, value in variable.fixed
        )

    @property
    @quiet
    def wrongly_common(self) -> list[str]:
        """The parameters that are fitted as one, though their true values differ."""
        first, *others = (true.values for true in self.truth)
        common = () if self.other_family else self.setting.model.common
        return [name for name in common if not all(_equal(first[name], v[name]) for v in others)]

    @cached_property
    @quiet
    def exact_moments(self) -> dict[str, float]:
        """The mean, bias and MSE of the MLE of R, where theory gives its distribution."""
        if self.wrong_model or not has_exact_theory(self.setting):
            return {}

        def moment(name: str) -> float:
            return mle_mean(
                self.setting, self.truth, lambda z: measure(Kind.ESTIMATE, z, self.true_logit)[name]
            )

        return {name: moment(name) for name in measures(Kind.ESTIMATE)}

    def exact_moments_of(self, analysis: Analysis) -> dict[str, float]:
        """The `exact_moments` if the analysis is the MLE of R, and otherwise none."""
        is_mle_of_r = analysis.method.is_mle and isinstance(analysis.estimand, Reliability)
        return self.exact_moments if is_mle_of_r else {}

    @cached_property
    def block_size(self) -> int:
        """The number of replications in a full block. A known variable counts as one row.

        This rule must never change, since other blocks would give other samples.
        """
        rows = sum(scheme.rows for scheme in self.setting.schemes) + len(self.setting.model.known)
        return min(BLOCK, max(BLOCK_ROWS // rows, 1))

    @cached_property
    def stream_key(self) -> str:
        """A digest of what the samples depend on, to ten digits, so that all machines agree.

        The text that is hashed must never change, or a seed would no longer give the samples behind
        a published table. A test spells it out for every family and scheme. Of the event, only the
        order of its variables enters, so that studies of different events are paired.
        """
        model = self.setting.model
        entries: dict[str, object] = {
            known.name: (known.text, ["0"], ("Untested()",)) for known in model.known
        }
        for name, true, scheme in zip(model.sampled, self.truth, self.setting.schemes, strict=True):
            times, plan = scheme.signature
            numbers = (*(x[0] + 0 for x in true.coordinates), *times)  # Adding 0 turns -0 into 0.
            entries[name] = true.family.stream_name, [f"{x:.10g}" for x in numbers], plan
        text = repr((self.seed, [entries[name] for name in self.variables]))
        return hashlib.sha256(text.encode()).hexdigest()[:20]

    @quiet
    def draw(self, block: int, size: int) -> Samples:
        """`size` samples of each sampled variable, on the true families' axes."""
        key = (self.seed, "plan") if self.for_plan else (self.stream_key,)
        places = map(self.variables.index, self.setting.model.sampled)
        return tuple(
            scheme.draw(true, size, stream(*key, block, place))
            for place, true, scheme in zip(places, self.truth, self.setting.schemes, strict=True)
        )

    @quiet
    def simulate(self, block: int, size: int) -> Inference:
        """A batch of `size` data sets, ready for any method."""
        samples, fitted = self.draw(block, size), self.setting.model.families
        if self.other_family:
            samples = tuple(
                sample.decoded(true.family.axis).encoded(family.axis)
                for sample, true, family in zip(samples, self.truth, fitted, strict=True)
            )
        key = self.seed if self.for_plan else self.stream_key
        return Inference(self.setting, samples, (key, block))


def _equal(first: Array | float, second: Array) -> bool:
    """Whether two values are equal up to rounding."""
    return bool(np.allclose(first, second, rtol=1e-14, atol=1e-14))
