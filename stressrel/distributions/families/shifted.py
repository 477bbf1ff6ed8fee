"""A family with a threshold, below which nothing fails: t - threshold follows the base family."""

from collections.abc import Mapping

import numpy as np

from stressrel.distributions.closed_form import ClosedForm
from stressrel.distributions.family import Family, Parameter
from stressrel.distributions.transformed import Transformed
from stressrel.numerics import Array
from stressrel.numerics.axes import LINEAR
from stressrel.numerics.symbolic.expression import Expression
from stressrel.numerics.symbolic.functions import log


class Shifted(Family):
    """Its coordinates are those of the base, and then the threshold."""

    axis = LINEAR
    threshold = "threshold"

    def __init__(self, base: Family, name: str) -> None:
        self.base, self.name, self.standard = base, name, base.standard
        self.parameters = (*base.parameters, Parameter("threshold", LINEAR))
        self.aliases, self.shared = base.aliases, base.shared
        self.can_solve_first = isinstance(base, Transformed)

    def coordinates(self, values: Mapping[str, Array]) -> tuple[Array, ...]:
        return *self.base.coordinates(values), values["threshold"]

    def values(self, *coordinates: Array) -> dict[str, Array]:
        return self.base.values(*coordinates[:-1]) | {"threshold": coordinates[-1]}

    def _on_base(self, x: Array, threshold: Array) -> Array:
        return self.base.axis.encode_within(x - threshold)

    def standardise(self, x: Array, *coordinates: Array) -> Array:
        return self.base.standardise(self._on_base(x, coordinates[-1]), *coordinates[:-1])

    def solve_first(self, x: Array, w: Array, *coordinates: Array) -> tuple[Array, ...]:
        *of_base, threshold = coordinates
        return *self.base.solve_first(self._on_base(x, threshold), w, *of_base), threshold

    def at(self, w: Array, *coordinates: Array) -> Array:
        return coordinates[-1] + self.base.axis.decode(self.base.at(w, *coordinates[:-1]))

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        axis = self.base.axis
        inner = axis.encode(x - coordinates[-1])
        log_pdf = self.base.log_pdf(inner, *coordinates[:-1]) - axis.log_stretch(inner)
        return np.where(np.isfinite(inner), log_pdf, -np.inf)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        return self.standard.log_sf(self.standardise(x, *coordinates))

    def log_cdf(self, x: Array, *coordinates: Array) -> Array:
        return self.standard.log_cdf(self.standardise(x, *coordinates))

    def formulas(self, x: Expression, *values: Expression) -> ClosedForm | None:
        """The base's formulas at log(t - threshold), which assumes that it is on the log axis."""
        inner = log(x - values[-1], check=False)
        base = self.base.formulas(inner, *values[:-1])
        return base and base._replace(log_pdf=base.log_pdf - inner)
