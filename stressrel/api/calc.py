"""`calc`: R for known variables, and the ways to show it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import BeforeValidator

from stressrel.analysis.interference import Interference, known_reliability, reliability_warnings
from stressrel.analysis.question import stated_variables
from stressrel.distributions.moments import Summary
from stressrel.distributions.overlap import NOT_CONVERGED
from stressrel.distributions.wrappers import Constant
from stressrel.errors import InputError, option
from stressrel.model.events import SINGLE, Event, Named
from stressrel.model.model import KnownVariable
from stressrel.model.target import Target
from stressrel.numerics import quiet
from stressrel.report import calc_summary
from stressrel.report.notebook import Answer
from stressrel.spec.document import Document
from stressrel.spec.events import read_event
from stressrel.spec.fields import Probability, Section, as_list, validate
from stressrel.spec.known import Loads, known_warnings
from stressrel.spec.model import SystemSpec

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CalcResult(Interference, Answer):
    """What `calc` found.

    The fields are those of the command's JSON. At a prompt or in a notebook the result shows its
    answer and its warnings.

    Attributes
    ----------
    reliability : KnownReliability
        R, the failure probability and the reliability index.
    target : Target or None
        Whether R reaches the target. None if no target was given.
    warnings : tuple of str
        Reasons to doubt the answer.
    safety_factor : float
        The mean strength over the mean of one stress. NaN unless the event has the form a < b and
        both means are positive.
    summaries : mapping of str to Summary
        The mean, sd and percentiles of each variable.
    known : mapping of str to str
        Each variable, as it was stated.
    event : str or None
        The event that was given. None for the default, stress < strength.
    given : tuple of str
        The conditions on the variables.
    system : mapping of str to int
        At least `system["s"]` of `system["k"]` strengths must hold.
    loads : int
        How many independent stresses must be survived.
    """

    _summary = calc_summary

    def plot(self) -> "Figure":
        """Draw the densities, and the tails in which R is decided.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from stressrel.report.interference_plot import interference_plots

        if not (plots := interference_plots(self)):
            raise InputError("these values are too extreme to draw; use other units")
        return plots[0].figure

    def save_plots(self, folder: str | os.PathLike[str]) -> None:
        """Save the figure of `plot` as PNG and SVG.

        Parameters
        ----------
        folder : path
            It is made if it does not exist. A file that stressrel did not make is never replaced.
        """
        from stressrel.report.files import write_plots
        from stressrel.report.interference_plot import interference_plots

        write_plots(interference_plots(self), folder)

    def save_report(
        self,
        path: str | os.PathLike[str],
        command: str | None = None,
        *,
        title: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write one self-contained HTML page with the result and its figure.

        Parameters
        ----------
        path : path
            The file to write. A file that stressrel did not make is never replaced.
        command : str, optional
            The command that gave the result, which the page then names.
        title, author : str, optional
            They are shown at the head of the page.
        """
        from stressrel.report.interference_plot import interference_plots
        from stressrel.report.signed import write_signed

        write_signed(
            "calc.html",
            path,
            title=title or "Stress-strength reliability",
            author=author,
            command=command or "stressrel.calc, from Python",
            result=self,
            summary=calc_summary,
            plots=interference_plots(self),
        )


class Request(Section):
    """The keywords of `calc`, checked."""

    target: Probability | None
    loads: Loads
    system: SystemSpec
    event: str | None
    let: dict[str, Any]
    given: Annotated[list[str], BeforeValidator(as_list)]


@quiet
def calc(
    stress: Any = None,
    strength: Any = None,
    *,
    event: str | None = None,
    let: Mapping[str, Any] | None = None,
    given: str | Sequence[str] = (),
    target: float | None = None,
    loads: int = 1,
    system: tuple[int, int] | str = (1, 1),
) -> CalcResult:
    """Find R, the probability of an event whose variables are all known.

    Parameters
    ----------
    stress, strength : float, str or frozen SciPy distribution
        Each is a number, a text like `"weibull(mean=70, cov=0.1)"`, or a frozen distribution of
        `scipy.stats`.
    event : str, optional
        The event whose probability is R, such as `"dead + wind < beam"` or `"low < strength <
        high"`. By default it is `"stress < strength"`.
    let : mapping, optional
        The event's variables by name, each stated as the stress is.
    given : str or list of str, optional
        Conditions on the variables, such as `"strength > 45"` after a proof test.
    target : float, optional
        The R that is required. The result says whether it is met, and by what factor the strength
        must be multiplied to just meet it.
    loads : int
        R is the chance of surviving this many independent stresses. It cannot be given with
        `event`.
    system : (int, int) or str
        `(s, k)` or `"s/k"`, if at least s of k strengths must hold. It cannot be given with
        `event`.

    Returns
    -------
    CalcResult
        R and 1 - R, the margins, and each variable's mean, sd and percentiles.

    Raises
    ------
    InputError
        If a variable is missing or wrongly stated, or if the integral for R does not converge.

    Examples
    --------
    >>> import stressrel
    >>> result = stressrel.calc("normal(mean=30, sd=3)", "normal(mean=40, sd=4)")
    >>> round(result.reliability.estimate, 5), round(result.reliability.index, 5)
    (0.97725, 2.0)
    """
    with Document("", None).locating():
        options = {"target": target, "loads": loads, "system": system, "event": event}
        request = validate(Request, options | {"given": given, "let": let or {}})
        parsed = read_event(request.event, request.given, request.system.build(request.loads))
        known = _all_variables(parsed, {"stress": stress, "strength": strength}, request.let)
    variables = {variable.name: variable.distribution for variable in known}
    if all(isinstance(distribution, Constant) for distribution in variables.values()):
        example = option("strength", "'normal(mean=400, sd=20)'")
        raise InputError(
            "numbers alone leave nothing to chance; give a variable a spread"
            if event
            else f"two numbers leave nothing to chance; give one a spread, like {example}"
        )
    if np.isnan(z := float(parsed.logit(variables)[0])):
        raise InputError(f"{NOT_CONVERGED}; check the values, or use other units")

    reliability = known_reliability(z)
    verdict = None if request.target is None else _verdict(request.target, z, parsed, variables)
    # A system's safety factor is that of one strength against one stress.
    single = parsed if event else replace(SINGLE.event(), given=parsed.given)
    return CalcResult(
        known={variable.name: variable.text for variable in known},
        system={"s": request.system.s, "k": request.system.k},
        loads=request.loads,
        reliability=reliability,
        safety_factor=single.safety_factor(variables),
        target=verdict,
        summaries={name: Summary.of(distribution) for name, distribution in variables.items()},
        warnings=(
            *known_warnings(known, parsed),
            *reliability_warnings(reliability, parsed),
            *(verdict.warnings() if verdict else ()),
        ),
        event=parsed.chain if event else None,
        given=tuple(map(str, parsed.given)),
        _event=parsed,
        _variables=variables,
    )


def _all_variables(
    event: Event, sides: Mapping[str, Any], let: Mapping[str, Any]
) -> tuple[KnownVariable, ...]:
    """The event's variables, every one of which must be stated."""
    known = stated_variables(event, sides, let)
    for name in event.names:
        if all(variable.name != name for variable in known):
            remedy = option(name, "SIDE") if name in sides else option("let", f"{name}=SIDE")
            raise InputError(f"the variable {name} is not stated; give {remedy}")
    return known


def _verdict(goal: float, z: float, event: Event, variables: Named) -> Target:
    if len(event.terms) == 3:
        return Target.without_factor(goal, z)
    return Target.judge(goal, lambda c: float(event.with_last_term_scaled(c).logit(variables)[0]))
