"""Plan a test: how many failures or survivors it needs, or which scheme serves it best."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from stressrel.analysis.probabilities import Chance, as_stated
from stressrel.distributions.family import Distributions
from stressrel.errors import InputError, option
from stressrel.methods import BUILT_IN
from stressrel.model.model import KnownVariable, Model
from stressrel.numerics import quiet
from stressrel.numerics.memory import keep_freed_memory
from stressrel.numerics.special import expit
from stressrel.planning import caveats
from stressrel.planning.candidates import assess, candidate, ranked
from stressrel.planning.fit_command import fit_command, shared_by_default
from stressrel.planning.other_families import other_families
from stressrel.planning.performance import performance
from stressrel.planning.pilot import PilotFit, fit_pilot
from stressrel.planning.quantity import measures_times
from stressrel.planning.request import Request
from stressrel.planning.result import Plan
from stressrel.planning.scenario import Scenario, Schemes
from stressrel.planning.sizing import Step, failures_needed
from stressrel.planning.truth import (
    is_placed,
    parameter_values,
    stated_truth,
    stated_values,
    with_reliability,
)
from stressrel.planning.zero_failure import zero_failure_test
from stressrel.reading.arrays import Data
from stressrel.sides import SIDES
from stressrel.spec.document import Document, under
from stressrel.spec.fields import validate
from stressrel.spec.known import known_sides
from stressrel.spec.model import model_of_truth, model_of_values
from stressrel.spec.scheme import SchemeText


@quiet
def plan(
    *,
    reliability: float | None = None,
    target: float | None = None,
    power: float = 0.8,
    length: float | None = None,
    level: float = 0.95,
    schemes: Sequence[SchemeText] = (),
    survive: float | None = None,
    survivors: int | None = None,
    known_stress: Any = None,
    known_strength: Any = None,
    loads: int = 1,
    pilot: Data | None = None,
    family: str | None = None,
    stress_family: str | None = None,
    strength_family: str | None = None,
    baseline: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    fit: str | Mapping[str, Sequence[str]] | None = None,
    common: str | Sequence[str] | None = None,
    known: Mapping[str, float] | None = None,
    method: str = "matching",
    system: tuple[int, int] | str = (1, 1),
    replications: int = 4000,
    seed: int = 1,
    progress: Callable[[Step], None] | None = None,
) -> Plan:
    """Find how large a test must be to show that R reaches a target, or rank candidate schemes.

    The plan assumes that the test will be analysed by `fit`. Give at least one of `target`,
    `length` and `schemes`. State the true distributions with `reliability` and `parameters`, or
    have them fitted to a `pilot`.

    Parameters
    ----------
    reliability : float, optional
        The R that you expect. It determines where the strength lies, or where the stress lies if
        the strength is known.
    target : float, optional
        The value that the one-sided lower bound on R must reach.
    power : float
        The chance with which the bound must reach the target.
    length : float, optional
        The greatest mean length that the two-sided interval for R may have.
    level : float
        The confidence level of the bound and of the interval.
    schemes : list of str or dict, optional
        Candidates to rank, each written as in a spec, like `{"units": 30, "failures": 10}`.
    survive : float, optional
        Plan a test without failures, and find how many units must survive this load or time.
    survivors : int, optional
        Plan a test without failures, and find the load or time that this many units must survive.
    known_stress, known_strength : float, str or frozen SciPy distribution, optional
        A side that is not tested, such as `330` or `"normal(mean=300, sd=20)"`.
    loads : int
        R is the chance of surviving this many independent stresses.
    pilot : data, optional
        Earlier data, in any form that `fit` takes as one argument. The distributions that are
        fitted to them are taken as true.
    family, stress_family, strength_family, baseline : str, optional
        They name the families as they do in `fit`. The default is the exponential, or the pilot's
        best model.
    parameters : mapping, optional
        The true values of the other parameters, written as in a spec, like `{"shape": 2}`. A stress
        that is not described has the rate 1, or the mean 0.
    fit : str or mapping, optional
        Whether the analysis takes the shape as "common", "known" or "separate", as in a spec.
    common : str or list of str, optional
        The parameters that the analysis takes as the same in both samples. Give this or `fit`.
    known : mapping, optional
        True values that the analysis will know, like `{"shape": 2}` or `{"stress.shape": 2}`.
    method : {"matching", "averaged"}
        "matching" if the analysis will name the family, and "averaged" if it will not.
    system : (int, int) or str
        `(s, k)` or `"s/k"`, if at least s of k strengths must hold.
    replications : int
        How many times a test is simulated where there is no exact theory.
    seed : int
        The seed of that simulation.
    progress : callable, optional
        It is called again and again during the search for a size. Its argument has the attributes
        `failures`, the number being tried, and `enough`, which is None until that is decided.

    Returns
    -------
    Plan
        Its `needed` is the smallest complete test that meets the goals, `schemes` are the
        candidates in order, and `zero_failure` is the test without failures. They hold if the data
        are analysed as its `fit_command` says.

    Raises
    ------
    InputError
        If the options contradict each other, or no test can meet the goals.

    Examples
    --------
    >>> import stressrel
    >>> needed = stressrel.plan(reliability=0.97, target=0.9, family="exponential").needed
    >>> needed.failures, round(needed.power, 2)
    (8, 0.8)
    """
    arguments = locals() | {"known": known or {}}
    texts = [schemes] if isinstance(schemes, str | Mapping) else schemes
    keep_freed_memory()
    with Document("", None).locating():
        request = validate(Request, {key: arguments[key] for key in Request.model_fields})
        request.check(has_schemes=bool(texts))
        known_side = known_sides(known_stress, known_strength)
        values = stated_values(parameters or {}, request.known)
        fitted = None if pilot is None else fit_pilot(pilot, request, known_side, values)
        scenario, assumed = _scenario(request, known_side, values, fitted)
        candidates = [candidate(text, scenario) for text in texts]
    result = _plan(request, scenario, assumed, candidates, fitted, progress or (lambda _: None))

    notes = list[str]()
    warnings = [*caveats.on_sides(request, scenario), *caveats.on_tests(result, scenario)]
    if fitted:
        notes += [*fitted.notes, caveats.on_estimate(fitted.pilot, request)]
        warnings += [*fitted.warnings, *caveats.on_pilot(result, fitted, scenario)]
    if unnamed := request.unnamed(scenario.model.sampled):
        if result.needed and result.method == "matching" and _plain_exponential(scenario.model):
            others = other_families(scenario, request.power, request.length)
            result = replace(result, other_families=others)
        notes.append(caveats.on_family(result, unnamed))
    return replace(result, warnings=tuple(warnings), notes=tuple(notes))


def _plain_exponential(model: Model) -> bool:
    """Whether every sampled side is exponential, with an unknown rate."""
    return model.family_name == "exponential" and all(side.free for side in model.variables)


def _scenario(
    request: Request,
    known: tuple[KnownVariable, ...],
    values: Mapping[str, float],
    fitted: PilotFit | None,
) -> tuple[Scenario, bool]:
    """The scenario, and whether the user assumed a true R, by the options or by a pilot.

    A zero-failure test needs no such assumption. Without one, its scenario has R at the target.
    """
    reliability = request.estimand
    if fitted:
        sides, truth, assumed = fitted.model, fitted.truth, True
        if request.reliability is not None:
            truth = with_reliability(truth, sides, reliability, request.reliability)
    else:
        sides = _sides(request, known)
        truth, assumed = _stated_truth(request, sides, values)
    if fitted and request.families(sides.sampled) is None and request.assumptions is None:
        model = fitted.model
    else:
        model = model_of_truth(request.assumptions, sides, truth)
    scenario = Scenario(
        truth,
        model,
        reliability,
        request.level,
        request.target,
        request.replications,
        request.seed,
        BUILT_IN[request.method],
        request.assumptions == "separate",
    )
    return scenario, assumed


def _sides(request: Request, known: tuple[KnownVariable, ...]) -> Model:
    """The sides and their families. One that is given no family is exponential."""
    sampled = [side for side in SIDES if all(side != other.name for other in known)]
    with_default = request.model_copy(update={"family": request.family or "exponential"})
    families = with_default.families(sampled)
    assert families is not None
    sides = Model.build(families, known=known)
    with under("known"):  # The model is built only so that a mistake in `known` is named as such.
        model_of_values(sides, [], request.known)
    return sides


def _stated_truth(
    request: Request, sides: Model, values: Mapping[str, float]
) -> tuple[Distributions, bool]:
    """The truth without a pilot, and whether the options state it in full."""
    last = sides.variables[-1]
    assumed = request.reliability is not None or is_placed(values, last)
    if not (assumed or request.zero_failure):
        raise InputError(
            f"the truth is not known; give {option('reliability', 'R')}, "
            f"the {last.name}'s parameters, or {option('pilot', 'FILE')}"
        )
    value = request.reliability if assumed else request.target
    return stated_truth(values, sides, request.estimand, value), assumed


def _plan(
    request: Request,
    scenario: Scenario,
    assumed: bool,
    candidates: list[tuple[str, Schemes]],
    fitted: PilotFit | None,
    progress: Callable[[Step], None],
) -> Plan:
    """Size the test and assess the candidates. The notes and warnings are added afterwards."""
    model, truth, target = scenario.model, scenario.truth, request.target
    reliability = float(expit(scenario.true_logit)) if assumed else math.nan
    if target is not None and 1 - target <= (1 - reliability) * (1 + 1e-7):
        value = Chance(reliability, 1 - reliability).stated()
        if fitted and request.reliability is None:
            value += ", as in the pilot"
        raise InputError(f"no test can show R ≥ {as_stated(target)} if {value}; lower the target")
    needed = survival = None
    if request.zero_failure:
        survival = zero_failure_test(scenario, request.survive, request.survivors)
        survival = survival if assumed else replace(survival, chance=math.nan)
    elif target or request.length:
        failures, expected = failures_needed(scenario, request.power, request.length, progress)
        needed = assess(scenario, "complete", scenario.complete(failures), expected)
    tests = [
        assess(scenario, name, schemes, performance(scenario, schemes))
        for name, schemes in candidates
    ]
    # Whether a complete test is exact does not depend on its size, so 2 stands for any size.
    designs = [schemes for _, schemes in candidates] + ([scenario.complete(2)] if needed else [])
    unit = fitted.unit if fitted else None
    return Plan(
        model=model.family_name if scenario.method.averages else str(model),
        reliability=reliability,
        level=request.level,
        target=target,
        power=request.power,
        length=request.length,
        exact=all(map(scenario.is_exact, designs)),
        needed=needed,
        schemes=ranked(tests),
        zero_failure=survival,
        method=request.method,
        system={"s": request.system.s, "k": request.system.k},
        loads=request.loads,
        known={side.name: side.text for side in model.known},
        parameters=dict(zip(model.sampled, map(parameter_values, truth), strict=True)),
        pilot=fitted.pilot if fitted else None,
        fit_command=fit_command(request, model),
        unit=unit,
        _times=measures_times(model, unit),
        _unnamed=not scenario.method.averages
        and request.unnamed(model.sampled) == [*model.sampled],
        _shared_by_default=shared_by_default(request, model),
    )
