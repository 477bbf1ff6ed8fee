"""`calc`: R for two known sides, and the ways to show it."""

import os
from typing import TYPE_CHECKING, Any

import numpy as np

from stressrel.analysis.interference import Interference, KnownReliability
from stressrel.distributions.known import Constant
from stressrel.distributions.moments import Summary, safety_factor
from stressrel.distributions.overlap import NOT_CONVERGED
from stressrel.errors import InputError, option
from stressrel.model.events import SIDES
from stressrel.model.model import true_logit
from stressrel.model.target import Target
from stressrel.numerics import quiet
from stressrel.report import calc_summary
from stressrel.report.notebook import Answer
from stressrel.spec.document import Document, under
from stressrel.spec.fields import Probability, Section, validate
from stressrel.spec.known import Loads, known_side
from stressrel.spec.model import SystemSpec

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CalcResult(Interference, Answer):
    """What `calc` found. Its fields are those of the command's JSON."""

    _summary = calc_summary

    def plot(self) -> "Figure":
        """The two densities, and the tails in which R is decided."""
        from stressrel.report.interference_plot import interference_plots

        if not (plots := interference_plots(self)):
            raise InputError("these values are too extreme to draw; use other units")
        return plots[0].figure

    def save_plots(self, folder: str | os.PathLike[str]) -> None:
        """Save that figure as PNG and SVG."""
        from stressrel.report.files import write_plots
        from stressrel.report.interference_plot import interference_plots

        write_plots(interference_plots(self), folder)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained page."""
        from stressrel.report.files import write_page
        from stressrel.report.interference_plot import interference_plots
        from stressrel.report.page import render

        plots = interference_plots(self)
        write_page(render("calc.html", result=self, summary=calc_summary, plots=plots), path)


class Request(Section):
    target: Probability | None
    loads: Loads
    system: SystemSpec


@quiet
def calc(
    stress: Any,
    strength: Any,
    *,
    target: float | None = None,
    loads: int = 1,
    system: tuple[int, int] | str = (1, 1),
) -> CalcResult:
    """Find R = P(stress < strength) for two known sides.

    Each is a number, a text like "weibull(mean=70, cov=0.1)" or a frozen distribution of
    scipy.stats. R is the chance of surviving `loads` independent stresses, and is judged against
    `target`.
    """
    with Document("", None).locating():
        request = validate(Request, {"target": target, "loads": loads, "system": system})
        known = {}
        for side, given in zip(SIDES, (stress, strength), strict=True):
            with under(side):
                known[side] = known_side(given)
    if all(isinstance(family, Constant) for family in known.values()):
        example = option("strength", "'normal(mean=400, sd=20)'")
        raise InputError(f"two numbers leave nothing to chance; give one a spread, like {example}")
    sides = tuple(family.member for family in known.values())
    whole = request.system.build(request.loads)

    def logit_at(factor: float) -> float:
        return true_logit((sides[0], known["strength"].moved(factor).member), whole)

    if np.isnan(z := logit_at(1)):
        raise InputError(f"{NOT_CONVERGED}; check the values, or use other units")
    reliability = KnownReliability.of(z)
    summaries = dict(zip(SIDES, map(Summary.of, sides), strict=True))
    verdict = None if request.target is None else Target.judge(request.target, logit_at)
    return CalcResult(
        known={side: family.name for side, family in known.items()},
        system={"s": whole.s, "k": whole.k},
        loads=request.loads,
        reliability=reliability,
        safety_factor=safety_factor(*summaries.values()),
        target=verdict,
        summaries=summaries,
        warnings=(*reliability.warnings(), *(verdict.warnings() if verdict else ())),
        _sides=sides,
    )
