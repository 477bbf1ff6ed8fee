"""A model of both samples, and the R that its parameters give."""

from dataclasses import dataclass

import numpy as np

from stressrel.errors import InputError
from stressrel.model.family import Distribution, Distributions, Family
from stressrel.model.laws import OrderStatistic
from stressrel.model.overlap import Side, logit_below
from stressrel.numerics import Array, Members
from stressrel.numerics.roots import solve, with_slope
from stressrel.numerics.special import log_expm1_exp, log_softplus, log_sum_exp

MAX_COMPONENTS = 100


@dataclass(frozen=True)
class System:
    """It survives if at least s of its k strengths exceed the one stress."""

    s: int = 1
    k: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.s <= self.k <= MAX_COMPONENTS:
            raise InputError(
                f"a system of {self.s} out of {self.k} is not possible; "
                f"give 1 ≤ s ≤ k ≤ {MAX_COMPONENTS}"
            )


@dataclass(frozen=True)
class Model:
    """The two families, and what is known of their shapes.

    A shape is estimated where `known` is None: from both samples if `common`, else from its own.
    """

    families: tuple[Family, Family]
    known: tuple[float | None, float | None] = (None, None)  # on the working scale
    common: bool = False
    system: System = System()

    @classmethod
    def build(
        cls,
        families: tuple[Family, Family],
        sharing: str,
        shapes: tuple[float, float] = (0.0, 0.0),
        system: System | None = None,
    ) -> "Model":
        """`sharing` is common, separate or known; `shapes` count only when known."""
        first, second = (
            0.0 if family.shape_name is None else shape if sharing == "known" else None
            for family, shape in zip(families, shapes, strict=True)
        )
        common = sharing == "common" and families[0] is families[1] and first is None
        return cls(families, (first, second), common, system or System())

    @property
    def shared(self) -> bool:
        """Whether the sides differ in their level alone, so that R depends only on the gap."""
        equal = self.known[0] is not None and self.known[0] == self.known[1]
        return self.families[0] is self.families[1] and (self.common or equal)

    @property
    def proportional_hazards(self) -> bool:
        return self.shared and self.families[0].proportional_hazards

    @property
    def sharing(self) -> str:
        if None not in self.known:
            return "known" if any(family.shape_name for family in self.families) else "none"
        return "common" if self.common else "separate"

    @property
    def parameter_count(self) -> int:
        return 3 if self.common else 2 + self.known.count(None)

    @property
    def family_name(self) -> str:
        return "/".join(dict.fromkeys(family.name for family in self.families))

    def __str__(self) -> str:
        names = dict.fromkeys(filter(None, (family.shape_name for family in self.families)))
        if not names:
            return self.family_name
        plural = "s" if self.sharing == "separate" and len(names) == 1 else ""
        return f"{self.family_name}, {self.sharing} {' and '.join(names)}{plural}"

    def logit(self, sides: Distributions, *, rough: bool = False) -> Array:
        """z = logit R."""
        stress, strength = sides
        if self.proportional_hazards or (self.shared and self.system.k == 1):
            return self.link(stress.level - strength.level)
        law, system = strength.family.law, self.system
        curve = law if system.k == 1 else OrderStatistic(law, system.s, system.k)
        return logit_below(Side(stress, stress.family.law), Side(strength, curve), rough=rough)

    def link(self, gap: Array) -> Array:
        """z from the gap between the levels: log(rate_stress / rate_strength) if there are rates.

        A system of proportional hazards has 1 - R = Π i / (i + e^gap) over i = s … k.
        """
        if self.system.k == 1:
            return self.families[0].law.logit_below(gap)
        counts = range(self.system.s, self.system.k + 1)
        return log_expm1_exp(log_sum_exp(np.array([log_softplus(gap - np.log(i)) for i in counts])))

    def link_slope(self, gap: Array) -> Array:
        if self.system.k == 1 and self.proportional_hazards:
            return np.ones_like(gap)
        return (self.link(gap + 1e-3) - self.link(gap - 1e-3)) / 2e-3

    def strength_for(self, logit: float, stress: Distribution, shape: Array) -> Distribution:
        """The strength of the given shape that has this z against the stress."""
        family = self.families[1]

        def excess(level: Array, _: Members) -> Array:
            return self.logit((stress, Distribution(family, level, shape))) - logit

        median = family.axis.convert(stress.at(np.zeros(1)), stress.family.axis)
        start = -family.transform(median, shape)
        level = solve(with_slope(excess, 1e-4), start, reach=1e4, tolerance=1e-9)
        if not np.isfinite(level).all():
            raise InputError("no strength of this shape gives that reliability; change the shapes")
        return Distribution(family, level, shape)
