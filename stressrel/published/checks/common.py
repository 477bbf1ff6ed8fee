"""What the checks on printed values share: their input, their result and their threshold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtr

from stressrel.model.priors import FLAT, Prior
from stressrel.published.causes import PrintedColumn
from stressrel.published.printed import Printed
from stressrel.study.cell import Cell
from stressrel.study.summary import Figure

ALARM = 1e-5  # the chance that a check flags a sound column, if its errors are normal
ENOUGH = 100  # replications. With fewer, means are too skewed and their errors too uncertain.

# These methods treat the two samples alike, and their answers do not depend on the unit of time.
# For a Bayesian method that holds only under a prior with the same two properties. The direct
# methods also draw no random numbers, so their figures can be integrated exactly.
DIRECT = {"mle", "umvue", "exact", "wald", "logit"}
DIRECT |= {"bayes", "bayes_median", "bayes_mode", "lindley", "credible", "hpd"}
EQUIVARIANT = DIRECT | {"amle", "wald_amle", "wald_expected", "boot_p", "boot_t", "boot_t_logit"}


class Matched(NamedTuple):
    """A printed value, with our figure and the cell that it comes from."""

    printed: Printed
    figure: Figure  # ours
    cell: Cell | None  # None if there is no theory to apply: for a parameter, or a wrong model

    @property
    def prior(self) -> Prior:
        name = self.figure.prior
        return self.cell.spec.priors[name].build() if self.cell and name else FLAT

    @property
    def is_large(self) -> bool:
        """Whether both studies have enough replications for normal, well estimated errors."""
        theirs = self.printed.replications or ENOUGH
        return min(theirs, self.figure.used) >= ENOUGH and self.figure.mcse > 0

    @property
    def one_variance(self) -> float:
        """The variance of the measure in one replication, as our run estimates it."""
        return self.figure.mcse**2 * self.figure.used

    @property
    def place(self) -> str:
        """The cell's names, for a message."""
        row = self.printed
        return f"({row.parameters}, {row.stress_scheme}, {row.strength_scheme})"


@dataclass(frozen=True)
class Finding:
    """What one check found in one printed column.

    The checks test the printed values against theory and against each other. One flags a sound
    column with a chance of about 1 in 100,000.

    Attributes
    ----------
    check : str
        The check's name: `exact theory`, `scatter`, `length against MSE` or `invariance`.
    column : PrintedColumn
        The column that was checked.
    flagged : bool
        Whether the column failed the check.
    fact : str
        What was found, in a sentence or two with the numbers.
    """

    check: str
    column: PrintedColumn
    flagged: bool
    fact: str


Columns = Mapping[PrintedColumn, Sequence[Matched]]
# A check yields each column to which it applies, whether that is flagged, and what was found.
Verdicts = Iterator[tuple[PrintedColumn, tuple[bool, str]]]


def beyond_chance(z: Sequence[float], constraints: int = 0) -> bool:
    """Whether values that should be standard normal are too large, one alone or all together.

    `constraints` is the number of means that were fitted to get them.
    """
    alone = 2 * len(z) * ndtr(-np.abs(z).max())
    together = chdtrc(len(z) - constraints, np.square(z).sum())
    return bool(min(alone, together) < ALARM / 2)


def rms(z: Sequence[float]) -> float:
    return float(np.sqrt(np.mean(np.square(z))))
