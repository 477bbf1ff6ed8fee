"""What a user's own function is given: plain arrays, in the user's units."""

import inspect
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stressrel.data.sample import Sample
from stressrel.distributions.base import Distribution
from stressrel.distributions.expectation import NODES, expectation
from stressrel.distributions.family import Parametric
from stressrel.errors import InputError, suggest
from stressrel.model.events import SIDES
from stressrel.numerics import Array

REQUIRED = inspect.Parameter.empty

Settings = tuple[tuple[str, Any], ...]  # values for a function's options


@dataclass(frozen=True)
class Batch:
    """One sample of many data sets. Each array has the shape (data sets, times), in order."""

    time: Array
    failed: Array
    censored: Array
    lower: Array  # a failure lies in (lower, time], or at `time` if the two are equal
    rank: Array | None = None  # in a ranked set or a record set, from 1

    @classmethod
    def of(cls, timed: Sample) -> "Batch":
        lower = timed.x if timed.lower is None else timed.lower
        columns = timed.x, timed.failed, timed.units - timed.failed, lower
        ranks = () if timed.rank is None else (timed.rank,)
        return cls(*(column.T for column in np.broadcast_arrays(*columns, *ranks)))


@dataclass(frozen=True)
class DistributionView:
    """One variable's distribution in many fits or draws. An answer has a value for each."""

    _distribution: Distribution
    _nodes: int = NODES  # of the first rule that `expect` tries

    def __getitem__(self, parameter: str) -> Array:
        return self._having(parameter).natural(parameter)

    def _having(self, parameter: str) -> Parametric:
        if not isinstance(fitted := self._distribution, Parametric):
            raise InputError(f"a known variable has no parameter {parameter!r}; use its functions")
        if parameter not in (family := fitted.family).names:
            remedy = suggest(parameter, family.names)
            raise InputError(f"the {family.name} family has no parameter {parameter!r}; {remedy}")
        return fitted

    def with_parameters(self, /, **values: Array) -> "DistributionView":
        """The same family at other parameters, each a number or an array with one for each fit.

        A parameter that is left out keeps its value. A value outside its range gives NaN.
        """
        if not isinstance(fitted := self._distribution, Parametric):
            raise InputError("a known variable has no parameters to change")
        family, current = fitted.family, fitted.values
        given = {name: self._encoded(name, value) for name, value in values.items()}
        first = [name for name in family.names if family.position(name) == 0]
        if len(named := [name for name in first if name in given]) > 1:
            raise InputError(f"{' and '.join(named)} are one parameter; give only one of them")
        if given and not named and family.aliases:  # A Weibull cannot keep both rate and scale.
            raise InputError(f"give one of {', '.join(first)} too, since they may not all be kept")
        kept = family.parameters[1:] if named else family.parameters
        changed = {parameter.name: current[parameter.name] for parameter in kept} | given
        arrays = np.broadcast_arrays(*changed.values())
        return DistributionView(Parametric.of(family, dict(zip(changed, arrays, strict=True))))

    def _encoded(self, parameter: str, value: Array) -> Array:
        fitted, values = self._having(parameter), np.atleast_1d(np.asarray(value, dtype=float))
        if values.shape not in ((1,), (fitted.size,)):
            raise InputError(
                f"the {parameter} must be a number, or an array with one for each data set"
            )
        return fitted.family.parameter(parameter).axis.encode(values)

    def _x(self, time: Array) -> Array:
        return self._distribution.axis.encode_within(np.atleast_1d(time) * 1.0)

    def cdf(self, time: Array) -> Array:
        return self._distribution.cdf(self._x(time))

    def sf(self, time: Array) -> Array:
        return self._distribution.sf(self._x(time))

    def pdf(self, time: Array) -> Array:
        x, axis = self._x(time), self._distribution.axis
        return np.where(np.isinf(x), 0, np.exp(self._distribution.log_pdf(x) - axis.log_stretch(x)))

    def quantile(self, probability: Array) -> Array:
        return self._distribution.quantile(np.atleast_1d(probability) * 1.0)

    def expect(
        self, function: Callable[[Array], Array], low: Array = -np.inf, high: Array = np.inf
    ) -> Array:
        """The mean of a function of the time, taken as 0 outside the limits.

        It is NaN where the integral does not converge.
        """
        return expectation(self._distribution, function, self._x(low), self._x(high), self._nodes)


def leading(variables: Mapping[str, Any], takes_all: bool) -> tuple[Any, ...]:
    """The first arguments of a user's function: all variables, or the stress and the strength."""
    return (variables,) if takes_all else tuple(variables[name] for name in SIDES)


def only_for_sides(names: Collection[str]) -> str | None:
    """Why a function of the stress and the strength does not suit these variables, if so."""
    if set(names) == set(SIDES):
        return None
    return (
        f"takes a stress and a strength, but the variables are {', '.join(names)}; "
        "register it with variables=True to get them all"
    )


def further_parameters(function: Callable[..., Any], takes_all: bool = False) -> dict[str, Any]:
    """Those after the variables, each with its default or REQUIRED."""
    parameters = inspect.signature(function).parameters.values()
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    named = [
        *positional[1 if takes_all else 2 :],
        *(p for p in parameters if p.kind is p.KEYWORD_ONLY),
    ]
    return {p.name: p.default for p in named if p.kind is not p.POSITIONAL_ONLY}


def lacking(options: dict[str, Any], settings: Settings) -> str | None:
    """What to say if an option without a default has no value."""
    for key, default in options.items():
        if default is REQUIRED and key not in dict(settings):
            return f"needs a value for its option {key!r}"
    return None
