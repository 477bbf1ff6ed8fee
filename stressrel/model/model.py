"""A model: named variables, and which of their parameters are free, common or fixed.

A sampled variable has a family. Each of its parameters is fixed at a known value, common to all the
sampled variables, or estimated for this variable alone. A known variable is just a distribution,
and has no sample. The variables are independent.

Samples, schemes and fitted distributions come as tuples, in the order of `Model.variables`.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from stressrel.distributions.base import Distribution
from stressrel.distributions.family import Distributions, Family, Parameter
from stressrel.distributions.transformed import Transformed


@dataclass(frozen=True)
class Variable:
    """A sampled variable."""

    name: str
    family: Family
    fixed: tuple[tuple[str, float], ...] = ()  # the known parameters, each on its axis

    @classmethod
    def of(cls, name: str, family: Family, fixed: Mapping[str, float]) -> "Variable":
        return cls(name, family, tuple((key, fixed[key]) for key in family.names if key in fixed))

    @property
    def free(self) -> tuple[Parameter, ...]:
        """The parameters to estimate. Fixing a Weibull's scale also fixes its rate."""
        fixed = {self.family.position(name) for name, _ in self.fixed}
        return tuple(p for index, p in enumerate(self.family.parameters) if index not in fixed)

    @property
    def known_threshold(self) -> float:
        """The threshold in the user's units if it is fixed, and otherwise -inf."""
        name, fixed = self.family.threshold, dict(self.fixed)
        if name is None or name not in fixed:
            return -np.inf
        return float(self.family.parameter(name).axis.decode(np.array(fixed[name])))

    @property
    def known_shape(self) -> float | None:
        """The family's shared parameter on its axis, if it is fixed. A family without one has 0."""
        return dict(self.fixed).get(self.family.shared) if self.family.shared else 0.0


@dataclass(frozen=True, eq=False)
class KnownVariable:
    """A variable whose distribution is stated, such as a design load."""

    name: str
    distribution: Distribution  # a batch of one
    text: str  # how the user stated it, such as normal(mean=300, sd=20)


@dataclass(frozen=True)
class Model:
    variables: tuple[Variable, ...]
    common: tuple[str, ...] = ()  # the parameters that have one value in all sampled variables
    known: tuple[KnownVariable, ...] = ()

    @classmethod
    def build(
        cls,
        families: Mapping[str, Family],
        common: Collection[str] | None = None,
        fixed: Mapping[str, Mapping[str, float]] = {},
        known: Collection[KnownVariable] = (),
    ) -> "Model":
        """Build a model. The keys of `families` and `fixed` are the variables' names.

        If `common` is None and all the variables have one family, they share that family's shapes,
        except for any that are fixed.
        """
        variables = tuple(
            Variable.of(name, family, fixed.get(name, {})) for name, family in families.items()
        )
        if not variables:
            return cls((), (), tuple(known))
        family = variables[0].family
        if common is None:
            alike = len(variables) > 1 and all(other.family is family for other in variables)
            fixed_names = {name for variable in variables for name, _ in variable.fixed}
            common = set(family.shared_by_default) - fixed_names if alike else []
        return cls(variables, tuple(name for name in family.names if name in common), tuple(known))

    def fixed_at(self, truth: Distributions) -> "Model":
        """The same variables with their true families, and every parameter fixed at its truth."""
        variables = (
            Variable.of(
                variable.name,
                true.family,
                {p.name: float(true.values[p.name][0]) for p in true.family.parameters},
            )
            for variable, true in zip(self.variables, truth, strict=True)
        )
        return replace(self, variables=tuple(variables), common=())

    def named(self, distributions: Distributions) -> dict[str, Distribution]:
        """Every variable's distribution, given those of the sampled ones."""
        sampled = dict[str, Distribution](zip(self.sampled, distributions, strict=True))
        return sampled | {variable.name: variable.distribution for variable in self.known}

    @property
    def sampled(self) -> tuple[str, ...]:
        return tuple(variable.name for variable in self.variables)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the sampled variables, and then those of the known ones."""
        return (*self.sampled, *(variable.name for variable in self.known))

    @property
    def families(self) -> tuple[Family, ...]:
        return tuple(variable.family for variable in self.variables)

    @property
    def family_by_name(self) -> dict[str, Family]:
        return {variable.name: variable.family for variable in self.variables}

    @property
    def estimated(self) -> list[int]:
        """The positions of the variables that have a free parameter."""
        return [index for index, variable in enumerate(self.variables) if variable.free]

    @property
    def shift_only(self) -> bool:
        """Whether there are two sampled variables, which differ in their intercept alone."""
        if len(self.variables) != 2:
            return False
        first, second = self.variables
        if first.family is not second.family or not isinstance(first.family, Transformed):
            return False
        equal = first.known_shape is not None and first.known_shape == second.known_shape
        return equal or first.family.shared in self.common

    @property
    def parameter_count(self) -> int:
        return count_parameters(self.variables, self.common)

    @property
    def sharing(self) -> str:
        """How the shapes are treated: "common", "separate", "known", or "none" without any."""
        if self.common:
            return "common"
        if any(len(variable.free) > 1 for variable in self.variables):
            return "separate"
        return "known" if any(variable.fixed for variable in self.variables) else "none"

    @property
    def family_name(self) -> str:
        """One family's name, or each variable's, like normal/weibull."""
        names = [family.name for family in self.families]
        return "/".join(names if len(set(names)) > 1 else names[:1])

    def __str__(self) -> str:
        """The model as a report names it, such as "weibull, common shape"."""
        known = dict.fromkeys(name for variable in self.variables for name, _ in variable.fixed)
        not_separate = (*self.common, *known)
        separate = dict.fromkeys(
            str(variable.family.shared)
            for variable in (self.variables if len(self.variables) > 1 else ())
            if variable.known_shape is None and variable.family.shared not in not_separate
        )
        known |= dict.fromkeys(variable.name for variable in self.known)
        parts = [self.family_name]
        for word, names in (("common", self.common), ("separate", separate), ("known", known)):
            if names:
                plural = "s" if word == "separate" and len(names) == 1 else ""
                parts.append(f"{word} {' and '.join(names)}{plural}")
        return ", ".join(parts)


def count_parameters(variables: Collection[Variable], common: Collection[str]) -> int:
    """The number of free parameters. A common one counts once."""
    return sum(len(variable.free) for variable in variables) - (len(variables) - 1) * len(common)
