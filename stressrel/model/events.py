"""An event, such as dead + wind < beam. R is its probability.

An event is a chain of two or three terms, each below the next. A term is a variable, a number, a
sum, or the s-th largest of several terms. Each mention of a variable is a new, independent unit, so
a term's distribution follows from those of its parts.

Systems and repeated loads are events too. Two out of three components that must each withstand ten
loads is max(stress, …, stress) < atleast(2, strength, strength, strength).
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from stressrel.distributions.base import Distribution
from stressrel.distributions.between import logit_between
from stressrel.distributions.combinations import AtLeast, Sum
from stressrel.distributions.moments import mean_and_sd
from stressrel.distributions.overlap import logit_below
from stressrel.distributions.sums import rough_logit_below
from stressrel.distributions.wrappers import Constant, Largest, OrderStatistic, moved, truncated
from stressrel.errors import InputError
from stressrel.numerics import Array
from stressrel.sides import SIDES

MAX_COMPONENTS, MAX_LOADS = 100, 10**12

Named = Mapping[str, Distribution]  # each variable's distribution, by its name


class Term(ABC):
    @abstractmethod
    def distribution(self, variables: Named, rough: bool) -> Distribution:
        """Its distribution. If `rough`, any integral within it needs only four digits."""

    def mean(self, variables: Named) -> float:
        """Its mean for a batch of one, or NaN if that does not exist."""
        return mean_and_sd(self.distribution(variables, False))[0]

    @property
    def parts(self) -> tuple["Term", ...]:
        return ()

    def walk(self) -> Iterator["Term"]:
        """This term and all that it is made of, from left to right."""
        yield self
        for part in self.parts:
            yield from part.walk()

    @property
    def names(self) -> tuple[str, ...]:
        """Its variables, in the order in which they are first mentioned."""
        return tuple(dict.fromkeys(term.name for term in self.walk() if isinstance(term, Name)))


@dataclass(frozen=True)
class Name(Term):
    name: str

    def distribution(self, variables: Named, rough: bool) -> Distribution:
        return variables[self.name]

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Number(Term):
    value: float

    def distribution(self, variables: Named, rough: bool) -> Distribution:
        return Constant(self.value)

    def __str__(self) -> str:
        return f"{self.value:.12g}"


@dataclass(frozen=True)
class Total(Term):
    """A sum."""

    summands: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.summands

    def distribution(self, variables: Named, rough: bool) -> Distribution:
        parts = [summand.distribution(variables, rough) for summand in self.summands]
        shift = sum(part.value for part in parts if isinstance(part, Constant))
        total, *others = [part for part in parts if not isinstance(part, Constant)] or [Constant(0)]
        total = moved(total, shift=shift) if shift else total
        for other in others:
            total = Sum((total, other), rough)
        return total

    def mean(self, variables: Named) -> float:
        return sum(summand.mean(variables) for summand in self.summands)

    def __str__(self) -> str:
        return " + ".join(map(str, self.summands))


@dataclass(frozen=True)
class Ranked(Term):
    """The s-th largest of several terms, which may differ from each other."""

    s: int
    terms: tuple[Term, ...]

    @property
    def parts(self) -> tuple[Term, ...]:
        return self.terms

    def distribution(self, variables: Named, rough: bool) -> Distribution:
        parts = tuple(term.distribution(variables, rough) for term in self.terms)
        values = [part.value for part in parts if isinstance(part, Constant)]
        if len(values) == len(parts):
            return Constant(sorted(values)[-self.s])
        return AtLeast(parts, self.s)

    def __str__(self) -> str:
        return _ranking(self.s, len(self.terms), ", ".join(map(str, self.terms)))


@dataclass(frozen=True)
class Copies(Term):
    """The s-th largest of k independent copies of one term."""

    s: int
    k: int
    term: Term

    @property
    def parts(self) -> tuple[Term, ...]:
        return (self.term,)

    def distribution(self, variables: Named, rough: bool) -> Distribution:
        base = self.term.distribution(variables, rough)
        if isinstance(base, Constant):
            return base
        return Largest(base, self.k) if self.s == 1 else OrderStatistic(base, self.s, self.k)

    def __str__(self) -> str:
        copies = ", ".join([str(self.term)] * self.k) if self.k < 7 else f"{self.k:,} × {self.term}"
        return _ranking(self.s, self.k, copies)


def copies(s: int, k: int, term: Term) -> Term:
    return term if k == 1 else Copies(s, k, term)


def _ranking(s: int, k: int, terms: str) -> str:
    return f"max({terms})" if s == 1 else f"min({terms})" if s == k else f"atleast({s}, {terms})"


@dataclass(frozen=True)
class Scaled(Term):
    """shift + factor · term. The search for a strength factor makes these."""

    term: Term
    factor: float
    shift: float

    @property
    def parts(self) -> tuple[Term, ...]:
        return (self.term,)

    def distribution(self, variables: Named, rough: bool) -> Distribution:
        return moved(self.term.distribution(variables, rough), self.factor, self.shift)


@dataclass(frozen=True)
class Condition:
    """A variable is known to lie between two limits, as after a proof test."""

    name: str
    low: float
    high: float

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{self.name} > {self.low:.12g}"
        below = "" if self.low == -math.inf else f"{self.low:.12g} < "
        return f"{below}{self.name} < {self.high:.12g}"


@dataclass(frozen=True)
class System:
    """A system that survives if at least s of its k strengths exceed all of `loads` stresses."""

    s: int = 1
    k: int = 1
    loads: int = 1

    def __post_init__(self) -> None:
        if not 1 <= self.s <= self.k <= MAX_COMPONENTS:
            raise InputError(
                f"a system of {self.s} out of {self.k} is not possible; "
                f"give 1 ≤ s ≤ k ≤ {MAX_COMPONENTS}"
            )

    def event(self, names: tuple[str, ...] = SIDES) -> "Event":
        stress, strength = map(Name, names)
        return Event((copies(1, self.loads, stress), copies(self.s, self.k, strength)))


@dataclass(frozen=True)
class Event:
    """A chain of terms, each below the next, and the conditions on its variables."""

    terms: tuple[Term, ...]  # two or three
    given: tuple[Condition, ...] = ()  # at most one for each variable

    @cached_property
    def names(self) -> tuple[str, ...]:
        """The variables, in the order in which they are first mentioned."""
        return tuple(dict.fromkeys(name for term in self.terms for name in term.names))

    @cached_property
    def system(self) -> System | None:
        """The system and the loads that the event stands for, if it has that form.

        Its two `names` are then the stress and the strength. Closed forms and exact theory need it.
        """
        if self.given or len(self.terms) != 2 or len(self.names) != 2:
            return None
        stress, strength = (t if isinstance(t, Copies) else Copies(1, 1, t) for t in self.terms)
        if stress.s == 1 and isinstance(stress.term, Name) and isinstance(strength.term, Name):
            return System(strength.s, strength.k, stress.k)
        return None

    def direction(self, name: str) -> int:
        """1 if R rises with the variable's values, -1 if it falls, and 0 if it may do either."""
        places = [index for index, term in enumerate(self.terms) if name in term.names]
        return -1 if places == [0] else 1 if places == [len(self.terms) - 1] else 0

    def with_last_term_scaled(self, factor: float, shift: float = 0.0) -> "Event":
        return replace(self, terms=(*self.terms[:-1], Scaled(self.terms[-1], factor, shift)))

    def conditioned(self, variables: Named) -> Named:
        """The variables, with each one that has a condition truncated to its limits."""
        limited = {c.name: truncated(variables[c.name], c.low, c.high) for c in self.given}
        return {**variables, **limited}

    def distributions(self, variables: Named, *, rough: bool = False) -> tuple[Distribution, ...]:
        """The distribution of each term, under the conditions."""
        return tuple(term.distribution(self.conditioned(variables), rough) for term in self.terms)

    def safety_factor(self, variables: Named) -> float:
        """The right term's mean over the left one's, if there are two and both are positive."""
        if len(self.terms) != 2:
            return math.nan
        stress, strength = (term.mean(self.conditioned(variables)) for term in self.terms)
        return strength / stress if stress > 0 and strength > 0 else math.nan

    @property
    def chain(self) -> str:
        """The event as text, without its conditions."""
        return " < ".join(map(str, self.terms))

    def logit(self, variables: Named, *, rough: bool = False) -> Array:
        """logit R for each member of the batch, by integration."""
        terms = self.distributions(variables, rough=rough)
        if len(terms) == 3:
            return logit_between(*terms, rough=rough)
        return rough_logit_below(*terms) if rough else logit_below(*terms, rough=False)

    def __str__(self) -> str:
        conditions = " and ".join(map(str, self.given))
        return f"{self.chain} given {conditions}" if self.given else self.chain


SINGLE = System()  # one strength under one stress
