"""A model of both samples, and the R that its parameters give."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from stressrel.data.sample import SIDES
from stressrel.distributions.families.exponential import Shapeless
from stressrel.distributions.family import Distribution, Distributions, Family, Parameter
from stressrel.distributions.known import Known
from stressrel.distributions.overlap import Ranked, logit_below
from stressrel.distributions.standard import Law
from stressrel.distributions.transformed import Transformed
from stressrel.distributions.wrappers import Largest, OrderStatistic
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.numerics.special import log_expm1_exp, log_softplus, log_sum_exp

MAX_COMPONENTS, MAX_LOADS = 100, 10**12


@dataclass(frozen=True)
class System:
    """It survives if at least s of its k strengths exceed each of `loads` independent stresses."""

    s: int = 1
    k: int = 1
    loads: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.s <= self.k <= MAX_COMPONENTS:
            raise InputError(
                f"a system of {self.s} out of {self.k} is not possible; "
                f"give 1 ≤ s ≤ k ≤ {MAX_COMPONENTS}"
            )

    def stress_law(self, law: Law) -> Law:
        """Of the largest stress."""
        return law if self.loads == 1 else Largest(law, self.loads)

    def strength_law(self, law: Law) -> Law:
        """Of the stress that the system just withstands."""
        return law if self.k == 1 else OrderStatistic(law, self.s, self.k)

    def variables(self, sides: Distributions) -> tuple[Ranked, Ranked]:
        """The two whose order decides."""
        stress, strength = sides
        return (
            Ranked(stress, self.stress_law(stress.family.law)),
            Ranked(strength, self.strength_law(strength.family.law)),
        )


SINGLE = System()
SHIFT = Shapeless()  # w = intercept + x


@dataclass(frozen=True)
class Variable:
    """A family, and the parameters of it that are known, each on its axis."""

    family: Family
    known: tuple[tuple[str, float], ...] = ()

    @classmethod
    def of(cls, family: Family, known: Mapping[str, float]) -> "Variable":
        return cls(family, tuple((name, known[name]) for name in family.names if name in known))

    @property
    def free(self) -> tuple[Parameter, ...]:
        taken = {self.family.position(name) for name, _ in self.known}
        return tuple(p for index, p in enumerate(self.family.parameters) if index not in taken)

    @property
    def floor(self) -> float:
        """A known threshold, in the user's units."""
        name, known = self.family.threshold, dict(self.known)
        if name is None or name not in known:
            return -np.inf
        return float(self.family.parameter(name).axis.decode(np.array(known[name])))

    @property
    def known_shape(self) -> float | None:
        """The shared parameter, if it is known. A family without one has 0."""
        return dict(self.known).get(self.family.shared) if self.family.shared else 0.0


@dataclass(frozen=True)
class Model:
    """Two sides. A parameter that is not known is estimated from both samples if it is `common`."""

    sides: tuple[Variable, Variable]
    common: tuple[str, ...] = ()
    system: System = SINGLE

    @classmethod
    def build(
        cls,
        families: tuple[Family, Family],
        common: Collection[str] | None = None,
        known: tuple[Mapping[str, float], Mapping[str, float]] = ({}, {}),
        system: System = SINGLE,
    ) -> "Model":
        """Without `common`, one family has its shared parameter in common, unless it is known."""
        stress, strength = map(Variable.of, families, known)
        if common is None:
            unknown = families[0].shared and stress.known_shape is strength.known_shape is None
            common = [str(families[0].shared)] if unknown and families[0] is families[1] else []
        return cls((stress, strength), tuple(n for n in families[0].names if n in common), system)

    @classmethod
    def of_truth(cls, truth: Distributions, system: System) -> "Model":
        """The model that knows every parameter."""
        stress, strength = (
            Variable.of(
                side.family, {p.name: float(side.values[p.name][0]) for p in side.family.parameters}
            )
            for side in truth
        )
        return cls((stress, strength), (), system)

    @property
    def families(self) -> tuple[Family, Family]:
        return self.sides[0].family, self.sides[1].family

    @property
    def sampled(self) -> list[int]:
        """The sides that have a sample: all but one that is stated."""
        return [i for i, family in enumerate(self.families) if not isinstance(family, Known)]

    @property
    def estimated(self) -> list[int]:
        """The sides that have an unknown parameter."""
        return [index for index, side in enumerate(self.sides) if side.free]

    @property
    def settled(self) -> tuple[Variable | None, ...]:
        """Each side that has nothing to estimate, and None for any other."""
        return tuple(None if side.free else side for side in self.sides)

    @property
    def shift_only(self) -> bool:
        """Whether the sides differ in their intercept alone, so that R depends only on the gap."""
        stress, strength = self.sides
        if stress.family is not strength.family or not isinstance(stress.family, Transformed):
            return False
        equal = stress.known_shape is not None and stress.known_shape == strength.known_shape
        return equal or stress.family.shared in self.common

    @property
    def proportional_hazards(self) -> bool:
        """Whether R is a closed form in the ratio of two rates."""
        return self.shift_only and self.families[0].proportional_hazards and self.system.loads == 1

    @property
    def parameter_count(self) -> int:
        return sum(len(side.free) for side in self.sides) - len(self.common)

    @property
    def sharing(self) -> str:
        """In a word, what is assumed beyond each side's first parameter."""
        if self.common:
            return "common"
        if any(len(side.free) > 1 for side in self.sides):
            return "separate"
        return "known" if any(side.known for side in self.sides) else "none"

    @property
    def family_name(self) -> str:
        return "/".join(dict.fromkeys(self.families[i].name for i in self.sampled))

    def __str__(self) -> str:
        known = dict.fromkeys(name for side in self.sides for name, _ in side.known)
        separate = dict.fromkeys(
            str(side.family.shared)
            for side in self.sides
            if side.known_shape is None and side.family.shared not in (*self.common, *known)
        )
        if len(self.sampled) == 1:
            separate, known[SIDES[1 - self.sampled[0]]] = {}, None
        parts = [self.family_name]
        for word, names in (("common", self.common), ("separate", separate), ("known", known)):
            if names:
                plural = "s" if word == "separate" and len(names) == 1 else ""
                parts.append(f"{word} {' and '.join(names)}{plural}")
        return ", ".join(parts)

    def logit(self, sides: Distributions, *, rough: bool = False) -> Array:
        """z = logit R."""
        (stress, strength), family, system = sides, self.families[1], self.system
        if system.loads == 1:
            has_product = family.proportional_hazards or family.reversed_hazards
            if self.shift_only and (system.k == 1 or has_product):
                return self.logit_of_gap(gap(sides))
            alike = system.k == 1 and stress.family is family
            if alike and (closed := family.logit_below(stress, strength)) is not None:
                return closed
        return logit_below(*system.variables(sides), rough=rough)

    def logit_of_gap(self, gap: Array) -> Array:
        """z from the gap between the intercepts: log(rate_stress / rate_strength) for rates.

        A system of proportional hazards has 1 - R = Π i / (i + e^gap) over i = s … k. In the
        mirror image, it works where one of k - s + 1 out of k fails.
        """
        family, s, k = self.families[0], self.system.s, self.system.k
        if self.system.loads > 1:
            return self._integrated(gap.ravel()).reshape(gap.shape)
        if k == 1:
            return family.law.logit_below(gap)
        sign, first = (-1, k - s + 1) if family.reversed_hazards else (1, s)
        terms = np.array([log_softplus(sign * gap - np.log(i)) for i in range(first, k + 1)])
        return sign * log_expm1_exp(log_sum_exp(terms))

    def _integrated(self, gap: Array) -> Array:
        """Two standard laws a gap apart, which is all that a shift leaves of the family."""
        system, law, zero = self.system, self.families[0].law, np.zeros(1)
        stress = Ranked(Distribution(SHIFT, (gap, zero)), system.stress_law(law))
        strength = Ranked(Distribution(SHIFT, (zero, zero)), system.strength_law(law))
        return np.where(np.isinf(gap), gap, logit_below(stress, strength, rough=False))

    def logit_slope(self, gap: Array) -> Array:
        if self.system.k == 1 and self.proportional_hazards:
            return np.ones_like(gap)
        return (self.logit_of_gap(gap + 1e-3) - self.logit_of_gap(gap - 1e-3)) / 2e-3


def gap(sides: Distributions) -> Array:
    """The stress's intercept less the strength's."""
    return sides[0].coordinates[0] - sides[1].coordinates[0]


def true_logit(truth: Distributions, system: System) -> float:
    return float(Model.of_truth(truth, system).logit(truth)[0])
