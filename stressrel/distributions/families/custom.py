"""The base class for a user's family with proportional hazards.

The user writes H, its slope and its inverse in plain units. This class turns them into the
transform g = log H, which gives the family every exact method that the built-in ones have.
"""

from abc import abstractmethod

import numpy as np

from stressrel.data.sample import Samples
from stressrel.distributions.family import Parameter
from stressrel.distributions.tails import Unvetted
from stressrel.distributions.transformed import RATE, Transformed
from stressrel.numerics import Array, element
from stressrel.numerics.axes import LOG

# The first guesses at the log shape are power · log(last time) + step.
POWERS, STEPS = (0, 1, -1, 2, -2), (0, -2)


class ProportionalHazards(Transformed, Unvetted):
    """The base class for your own family with S(t) = exp(-rate · H(t; shape)) on t > 0.

    Subclass it, give it a `name`, write `cumulative_hazard`, `hazard` and `time_at`, and decorate
    it with `register_family`. The three methods describe H alone, without the rate. They get arrays
    that broadcast against each other, so write them with NumPy. The family's parameters are `rate`
    and the shape, which are both positive. By default, two samples share the shape.

    Attributes
    ----------
    name : str
        The name by which to ask for the family: lower-case letters, digits and underscores,
        starting with a letter.
    shape_name : str or None
        The name of the parameter of H, which is `"shape"` by default. Set it to None if H has no
        parameter. The methods then still take `shape`, and should ignore it.
    automatic : bool
        Whether `fit`, and the methods that choose among families, also try this one when no family
        is named. It is False by default.

    Examples
    --------
    >>> import numpy as np
    >>> import stressrel
    >>> @stressrel.register_family
    ... class Lomax(stressrel.ProportionalHazards):
    ...     name = "lomax"
    ...
    ...     def cumulative_hazard(self, time, shape):
    ...         return np.log1p(time / shape)
    ...
    ...     def hazard(self, time, shape):
    ...         return 1 / (time + shape)
    ...
    ...     def time_at(self, cumulative_hazard, shape):
    ...         return shape * np.expm1(cumulative_hazard)
    >>> result = stressrel.calc("lomax(rate=4, shape=2)", "lomax(rate=1, shape=2)")
    >>> round(result.reliability.estimate, 6)
    0.8
    """

    shape_name: str | None = "shape"
    automatic = False

    def __init_subclass__(cls) -> None:
        cls.shared = cls.shape_name
        cls.parameters = (RATE, Parameter(cls.shared)) if cls.shared else (RATE,)

    @abstractmethod
    def cumulative_hazard(self, time: Array, shape: Array) -> Array:
        """H(t; shape), which must rise from 0 to infinity with t.

        Parameters
        ----------
        time : numpy.ndarray
            Positive times, in the units of the data.
        shape : numpy.ndarray
            Positive values of the shape, which broadcast against `time`.

        Returns
        -------
        numpy.ndarray
            The cumulative hazard at a rate of 1.
        """

    @abstractmethod
    def hazard(self, time: Array, shape: Array) -> Array:
        """The derivative of `cumulative_hazard` with respect to the time.

        Parameters
        ----------
        time : numpy.ndarray
            Positive times, in the units of the data.
        shape : numpy.ndarray
            Positive values of the shape, which broadcast against `time`.

        Returns
        -------
        numpy.ndarray
            The hazard at a rate of 1.
        """

    @abstractmethod
    def time_at(self, cumulative_hazard: Array, shape: Array) -> Array:
        """The inverse of `cumulative_hazard`: the time at which H takes a given value.

        Parameters
        ----------
        cumulative_hazard : numpy.ndarray
            Positive values of H.
        shape : numpy.ndarray
            Positive values of the shape, which broadcast against `cumulative_hazard`.

        Returns
        -------
        numpy.ndarray
            The times, in the units of the data.
        """

    @property
    def stream_name(self) -> str:
        """The repr, by which earlier releases keyed a plugin. By default that is the name."""
        return repr(self)

    def transform(self, x: Array, shape: Array) -> Array:
        return np.log(self.cumulative_hazard(np.exp(x), np.exp(shape)))

    def log_slope(self, x: Array, shape: Array) -> Array:
        return x + np.log(self.hazard(np.exp(x), np.exp(shape))) - self.transform(x, shape)

    def untransform(self, g: Array, shape: Array) -> Array:
        return np.log(self.time_at(np.exp(g), np.exp(shape)))

    def start(self, samples: Samples) -> Array:
        return likeliest_shape(self, samples)


def likeliest_shape(family: Transformed, samples: Samples) -> Array:
    """The likeliest of ten guesses at the log shape, whose unit may be a power of the time's."""
    last_x = np.max([sample.top for sample in samples], axis=0)
    log_time = last_x if family.axis is LOG else np.log(np.abs(family.axis.decode(last_x)))
    trials = np.array([power * log_time + step for power in POWERS for step in STEPS])
    heights = np.array(
        [sum(family.totals(sample, trial).kernel for sample in samples) for trial in trials]
    )
    return element(trials, np.where(np.isfinite(heights), heights, -np.inf).argmax(axis=0))
