"""What the checks on print share: their input, their result and their threshold."""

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
ENOUGH = 100  # replications: with fewer, means are too skewed and their errors too uncertain

# The methods that treat the two samples alike and follow any change of scale. The first group
# draws no random numbers; a Bayesian method belongs only under a prior that does the same.
DIRECT = {"mle", "umvue", "exact", "wald", "logit"}
DIRECT |= {"bayes", "bayes_median", "bayes_mode", "lindley", "credible", "hpd"}
EQUIVARIANT = DIRECT | {"amle", "wald_amle", "wald_expected", "boot_p", "boot_t", "boot_t_logit"}


class Matched(NamedTuple):
    printed: Printed
    figure: Figure  # ours
    cell: Cell | None  # None if there is no theory to apply: for a parameter, or a wrong model

    @property
    def prior(self) -> Prior:
        name = self.figure.prior
        return self.cell.spec.priors[name].build() if self.cell and name else FLAT

    @property
    def ample(self) -> bool:
        """Whether the printed value's error is near normal, and ours can stand for it."""
        theirs = self.printed.replications or ENOUGH
        return min(theirs, self.figure.used) >= ENOUGH and self.figure.mcse > 0

    @property
    def spread(self) -> float:
        """The variance of one of our replications."""
        return self.figure.mcse**2 * self.figure.used

    @property
    def place(self) -> str:
        row = self.printed
        return f"({row.parameters}, {row.stress_scheme}, {row.strength_scheme})"


@dataclass(frozen=True)
class Finding:
    check: str
    column: PrintedColumn
    flagged: bool
    fact: str


Columns = Mapping[PrintedColumn, Sequence[Matched]]
Verdicts = Iterator[tuple[PrintedColumn, tuple[bool, str]]]  # whether it is flagged, and the fact


def beyond_chance(z: Sequence[float], constraints: int = 0) -> bool:
    """Whether standard normal values are too large: one of them alone, or all together."""
    alone = 2 * len(z) * ndtr(-np.abs(z).max())
    together = chdtrc(len(z) - constraints, np.square(z).sum())
    return bool(min(alone, together) < ALARM / 2)


def rms(z: Sequence[float]) -> float:
    return float(np.sqrt(np.mean(np.square(z))))
