"""Far tails for a family whose own may be lost to rounding.

A survival function that is computed as 1 - F has no digits left below 1e-16. The same goes for many
formulas, such as the upper tail of a mixture, and some of SciPy's tails are simply wrong. The
density rarely has this trouble. So a tail probability p below 1e-5 is tested: over a short step,
log p must change by the step times f/p. If it does not, p is found again as the integral of f.
"""

from collections.abc import Sequence

import numpy as np

from stressrel.distributions.family import Family
from stressrel.distributions.quantiles import HIGHEST, LOWEST, polished_quantile
from stressrel.numerics import Array
from stressrel.numerics.adaptive import integrate
from stressrel.numerics.special import log_complement

LOG_FAINT = np.log(1e-5)  # A smaller tail probability is tested.
RELIABLE = np.log([1e-12, 28.0])  # the range of log H in which a family's own quantiles are of use
LOG_UNDERFLOW = -740.0
STEP = 1e-3  # of the test, in log p
AGREEMENT = 1e-5  # the test's relative tolerance, which catches an error in p's first eight digits
LOG_MARGIN = np.log(1e8)  # by which a tail must exceed its `log_residue`
RESOLUTION = 1e-9  # relative to x: over a shorter step, x's own rounding would decide the test
MOST_PANELS = 15  # A density that needs more has lost its own digits, and gives no tail.
# The integral runs over the log of the distance from x, measured in units of 1 / |d log f / dx|.
EDGES = np.array([-22, -10, -4, -1, 1, 2.5, 4, 7, 15, 40, 120])[:, None]


class Unvetted(Family):
    """A family whose functions come from a user or from SciPy."""

    regular = False
    largest_error = np.inf  # the most by which rounding can move a tail probability

    @property
    def careful(self) -> Family:
        return CheckedTails(self)

    def log_residue(self, side: int, *coordinates: Array) -> Array | float:
        """The log of what rounding leaves of the upper (1) or lower (-1) tail at its very end."""
        return -np.inf


class CheckedTails(Family):
    """Another family, with the same coordinates, whose far tails are tested and mended."""

    regular = False

    def __init__(self, family: Unvetted) -> None:
        self.family, self.name, self.axis = family, family.name, family.axis
        self.parameters = family.parameters

    def log_pdf(self, x: Array, *coordinates: Array) -> Array:
        return self.family.log_pdf(x, *coordinates)

    def within_support(self, y: Array, *coordinates: Array) -> tuple[Array, Array | float]:
        return self.family.within_support(y, *coordinates)

    def unit(self, *coordinates: Array) -> Array:
        return self.family.unit(*coordinates)

    def at(self, w: Array, *coordinates: Array) -> Array:
        guess = self.family.at(w, *coordinates)
        if (lost := ~np.isfinite(guess) & (w > LOWEST) & (w < HIGHEST)).any():
            guess = np.where(lost, self.family.at(np.clip(w, *RELIABLE), *coordinates), guess)
        return polished_quantile(self, guess, w, coordinates)

    def log_sf(self, x: Array, *coordinates: Array) -> Array:
        x, *arrays = np.broadcast_arrays(x, *coordinates)
        log_sf = np.array(self.family.log_sf(x, *arrays))
        for side, log_tail in ((1, log_sf), (-1, log_complement(log_sf))):
            if (faint := (log_tail < LOG_FAINT) & np.isfinite(x)).any():
                chosen = [array[faint] for array in arrays]
                mended = self._mended(side, x[faint], log_tail[faint], chosen)
                log_sf[faint] = mended if side > 0 else log_complement(mended)
        return log_sf

    def _mended(self, side: int, x: Array, log_tail: Array, coordinates: Sequence[Array]) -> Array:
        """`log_tail` where it passes the test, and elsewhere the log of the density's integral.

        The tail is the upper one if `side` is 1, and the lower one if it is -1. All the arrays are
        flat, with one entry for each x.
        """
        log_pdf = self.log_pdf(x, *coordinates)
        step = STEP * np.exp(log_tail - log_pdf)
        function = self.family.log_sf if side > 0 else self.family.log_cdf
        fall = function(x - side * step, *coordinates) - function(x + side * step, *coordinates)
        passed = np.abs(fall / (2 * STEP) - 1) < AGREEMENT
        # That test cannot see a constant that rounding has added to the whole tail.
        passed &= log_tail > self.family.log_residue(side, *coordinates) + LOG_MARGIN
        # Where even f·x underflows, so does the tail, and its logarithm is much the same.
        rough = log_pdf + np.log1p(np.abs(x))
        mended = np.where(passed, log_tail, np.minimum(rough, log_tail))
        if (wrong := np.flatnonzero(~passed & (rough > LOG_UNDERFLOW))).size:
            chosen = [array[wrong] for array in coordinates]
            mended[wrong] = self._integrated(side, x[wrong], log_pdf[wrong], chosen)
        # Next to an end of the support, the rounding of x defeats both the test and the integral.
        just_beyond = x + side * RESOLUTION * np.where(x == 0, 1, np.abs(x))
        nothing_beyond = (step == 0) & (self.log_pdf(just_beyond, *coordinates) == -np.inf)
        at_end = np.isnan(mended) & (nothing_beyond | (step > 0) & (step < RESOLUTION * np.abs(x)))
        # An integral far below a tail that rounding cannot explain has missed a distant hump.
        missed = (mended < log_tail - 0.1) & (log_tail > np.log(self.family.largest_error))
        return np.where(at_end | missed, log_tail, mended)

    def _integrated(
        self, side: int, x: Array, log_pdf: Array, coordinates: Sequence[Array]
    ) -> Array:
        """The log of the density's integral beyond x; NaN if that does not converge."""
        inward = RESOLUTION * np.where(x == 0, 1, np.abs(x))
        rise = np.abs(self.log_pdf(x - side * inward, *coordinates) - log_pdf)
        unit = np.where(rise < 0.01, inward / np.maximum(rise, RESOLUTION / 1e3), np.nan)

        def relative_density(log_distance: Array, among: Array) -> Array:
            there = x[among] + side * unit[among] * np.exp(log_distance)
            chosen = (array[among] for array in coordinates)
            log_ratio = self.log_pdf(there, *chosen) - log_pdf[among]
            return np.exp(log_ratio + log_distance)

        total = integrate(
            relative_density,
            EDGES + np.zeros(len(x)),
            1e-7,
            dies_away=True,
            most_panels=MOST_PANELS,
        )
        # A total of 0 means that the support ends before the first node.
        return np.where(total > 0, np.minimum(log_pdf + np.log(unit * total), 0), np.nan)
