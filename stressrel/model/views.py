"""What a user's own estimand or method is given, and how its signature is read.

The package keeps times on a family's axis, with the batch axis last. A user's function sees none of
that: it gets samples as a `Batch` and distributions as a `DistributionView`, in the user's units.
"""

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
from stressrel.numerics import Array
from stressrel.sides import SIDES

REQUIRED = inspect.Parameter.empty

Settings = tuple[tuple[str, Any], ...]  # values for a function's options


@dataclass(frozen=True)
class Batch:
    """One variable's sample in many data sets, as a user's estimator or interval gets it.

    Every array has the shape (data sets, times), and each row is in order of time.

    Attributes
    ----------
    time : ndarray
        The times at which units failed or left the test.
    failed : ndarray
        The number of units that failed at each time.
    censored : ndarray
        The number of units that left unfailed at each time.
    lower : ndarray
        The failures lie in (lower, time]. It equals `time` where their time is exact.
    rank : ndarray or None
        Each value's rank in a ranked set or a record set, from 1. It is None for other schemes.
    """

    time: Array
    failed: Array
    censored: Array
    lower: Array
    rank: Array | None = None

    @classmethod
    def of(cls, in_user_units: Sample) -> "Batch":
        """Convert a sample whose times are in the user's units."""
        lower = in_user_units.x if in_user_units.lower is None else in_user_units.lower
        columns = (
            in_user_units.x,
            in_user_units.failed,
            in_user_units.units - in_user_units.failed,
            lower,
        )
        ranks = () if in_user_units.rank is None else (in_user_units.rank,)
        return cls(*(column.T for column in np.broadcast_arrays(*columns, *ranks)))


@dataclass(frozen=True)
class DistributionView:
    """One variable's distribution in many fits or draws, as a user's function gets it.

    `view["shape"]` is an array of that parameter, with a value for each fit or draw. A known
    variable has no parameters, but it has the functions below.

    Those functions take a number, or an array whose last axis runs over the fits or draws. So F at
    every time of a `Batch` is `view.cdf(batch.time.T)`.
    """

    _distribution: Distribution
    _nodes: int = NODES  # of the first rule that `expect` tries

    def __getitem__(self, parameter: str) -> Array:
        return self._having(parameter).natural(parameter)

    def _having(self, parameter: str) -> Parametric:
        """The distribution, after checking that it has this parameter."""
        if not isinstance(fitted := self._distribution, Parametric):
            raise InputError(f"a known variable has no parameter {parameter!r}; use its functions")
        if parameter not in (family := fitted.family).names:
            remedy = suggest(parameter, family.names)
            raise InputError(f"the {family.name} family has no parameter {parameter!r}; {remedy}")
        return fitted

    def with_parameters(self, /, **values: Array) -> "DistributionView":
        """Return the same family at other parameters.

        Parameters
        ----------
        **values : float or ndarray
            The new parameters by name, each a number or an array with a value for each fit. One
            that is left out keeps its value. But one with several names, such as a Weibull's scale
            or rate, must be given under one of them. A value outside its range gives NaN.

        Returns
        -------
        DistributionView
            The distribution at those parameters.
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
        distribution = Parametric.of(family, dict(zip(changed, arrays, strict=True)))
        return DistributionView(distribution, self._nodes)

    def _encoded(self, parameter: str, value: Array) -> Array:
        fitted, values = self._having(parameter), np.atleast_1d(np.asarray(value, dtype=float))
        if values.shape not in ((1,), (fitted.size,)):
            raise InputError(
                f"the {parameter} must be a number, or an array with one for each data set"
            )
        return fitted.family.parameter(parameter).axis.encode(values)

    def _x(self, time: Array) -> Array:
        """The time on the distribution's axis."""
        return self._distribution.axis.encode_within(np.atleast_1d(time) * 1.0)

    def cdf(self, time: Array) -> Array:
        """Return F(time), the probability of a value of at most `time`."""
        return self._distribution.cdf(self._x(time))

    def sf(self, time: Array) -> Array:
        """Return S(time) = 1 - F(time), which keeps its digits far into the upper tail."""
        return self._distribution.sf(self._x(time))

    def pdf(self, time: Array) -> Array:
        """Return the density at `time`, which is 0 outside the support."""
        x, axis = self._x(time), self._distribution.axis
        return np.where(np.isinf(x), 0, np.exp(self._distribution.log_pdf(x) - axis.log_stretch(x)))

    def quantile(self, probability: Array) -> Array:
        """Return the time at which F equals `probability`."""
        return self._distribution.quantile(np.atleast_1d(probability) * 1.0)

    def expect(
        self, function: Callable[[Array], Array], low: Array = -np.inf, high: Array = np.inf
    ) -> Array:
        """Return the mean of a function of the time, by numerical integration.

        Parameters
        ----------
        function : callable
            It takes an array with one time for each fit, and returns an array of the same shape.
        low, high : float or ndarray, optional
            The function is taken as 0 outside these limits. If it has a step, giving that as a
            limit is faster and safer than leaving the integral to find it.

        Returns
        -------
        ndarray
            The mean for each fit, or NaN where the integral does not converge.
        """
        return expectation(self._distribution, function, self._x(low), self._x(high), self._nodes)


def variable_arguments(variables: Mapping[str, Any], takes_all: bool) -> tuple[Any, ...]:
    """The first arguments of a user's function: all variables, or the stress and the strength."""
    return (variables,) if takes_all else tuple(variables[name] for name in SIDES)


def why_not_two_sides(names: Collection[str]) -> str | None:
    """Why a function of the stress and the strength does not suit these variables, if so."""
    if set(names) == set(SIDES):
        return None
    return (
        f"takes a stress and a strength, but the variables are {', '.join(names)}; "
        "register it with variables=True to get them all"
    )


def options_of(function: Callable[..., Any], takes_all: bool = False) -> dict[str, Any]:
    """A function's parameters after the variables, each with its default or REQUIRED."""
    parameters = inspect.signature(function).parameters.values()
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    named = [
        *positional[1 if takes_all else 2 :],
        *(p for p in parameters if p.kind is p.KEYWORD_ONLY),
    ]
    return {p.name: p.default for p in named if p.kind is not p.POSITIONAL_ONLY}


def missing_option(options: dict[str, Any], settings: Settings) -> str | None:
    """What to say if an option without a default has no value."""
    for key, default in options.items():
        if default is REQUIRED and key not in dict(settings):
            return f"needs a value for its option {key!r}"
    return None
