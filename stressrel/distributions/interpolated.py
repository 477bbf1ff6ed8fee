"""Many quantiles of each distribution, interpolated from a few.

A bootstrap draws thousands of times from each fitted distribution, and a quantile without a closed
form takes a search. So the quantile x is found only on a grid of w = log H, on which both tails are
nearly straight lines. Between two nodes it is the cubic with the right values and slopes at both.

Each cubic is tested at the middle of its interval, where its error is largest. A value is searched
for as usual if its cubic fails that test, or if it lies beyond the grid.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.polynomial import polyval

from stressrel.distributions.base import Distribution
from stressrel.numerics import Array, Members, pick
from stressrel.numerics.axes import Axis

LOWEST, SPACING, INTERVALS = -13.0, 0.125, 128  # of the grid in w, which ends at H = 20
TOLERANCE = 1e-5  # in w, which makes it the relative error of H


@dataclass(frozen=True, eq=False)
class Interpolated(Distribution):
    """The distribution `exact`, whose w must be log H, with quick quantiles to five digits."""

    exact: Distribution
    cubics: Array  # (4, tables · intervals): the coefficients, with the highest power first
    firsts: Array  # (batch,): where each member's intervals start in `cubics`

    @classmethod
    def of(cls, exact: Distribution) -> "Interpolated":
        w = LOWEST + SPACING * np.arange(INTERVALS + 1)[:, None]
        x = exact.at(w)
        slope = SPACING * np.exp(exact.standard.log_pdf(w) - exact.log_pdf(x))
        rise, left, right = np.diff(x, axis=0), slope[:-1], slope[1:]
        cubics = np.array([left + right - 2 * rise, 3 * rise - 2 * left - right, left, x[:-1]])
        miss = exact.standardise(polyval(0.5, cubics[::-1])) - (w[:-1] + SPACING / 2)
        cubics[:, ~(np.abs(miss) < TOLERANCE)] = np.nan
        cubics[:, [0, -1]] = np.nan  # Any w beyond the grid is clipped into these two intervals.
        firsts = INTERVALS * np.arange(x.shape[1])
        return cls(exact, cubics.transpose(0, 2, 1).reshape(4, -1), firsts)

    def at(self, w: Array) -> Array:
        place = np.fmin(np.fmax((w - LOWEST) / SPACING, 0), INTERVALS - 1)
        interval = place.astype(int)
        share, columns = place - interval, interval + self.firsts
        x = self.cubics[0].take(columns)
        for coefficients in self.cubics[1:]:
            x *= share
            x += coefficients.take(columns)
        if (missing := np.nonzero(np.isnan(x)))[0].size:
            x[missing] = self.exact.take(missing[-1]).at(np.broadcast_to(w, x.shape)[missing])
        return x

    def take(self, members: Members) -> "Interpolated":
        return replace(self, exact=self.exact.take(members), firsts=pick(self.firsts, members))

    @property
    def axis(self) -> Axis:
        return self.exact.axis

    @property
    def standard(self) -> Distribution:
        return self.exact.standard

    @property
    def size(self) -> int:
        return self.exact.size

    @property
    def exists(self) -> Array:
        return self.exact.exists

    def standardise(self, x: Array) -> Array:
        return self.exact.standardise(x)

    def log_pdf(self, x: Array) -> Array:
        return self.exact.log_pdf(x)
