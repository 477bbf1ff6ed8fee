"""Plan a test: how many failures or survivors it needs, or which scheme serves it best."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from stressrel.errors import InputError, option
from stressrel.methods import BUILT_IN
from stressrel.model.events import SIDES
from stressrel.model.model import Model, true_logit
from stressrel.numerics import quiet
from stressrel.numerics.memory import keep_freed_memory
from stressrel.numerics.special import expit
from stressrel.planning import caveats
from stressrel.planning.candidates import assess, candidate, ranked
from stressrel.planning.other_families import other_families
from stressrel.planning.performance import Scenario, Schemes
from stressrel.planning.pilot import PilotFit, fit_pilot
from stressrel.planning.request import Request
from stressrel.planning.result import Plan
from stressrel.planning.sizing import failures_needed
from stressrel.planning.truth import (
    customary,
    is_placed,
    stated_truth,
    stated_values,
    with_reliability,
)
from stressrel.planning.zero_failure import zero_failure_test
from stressrel.reading.arrays import Data
from stressrel.spec.document import Document, under
from stressrel.spec.fields import validate
from stressrel.spec.known import KnownSides, known_sides
from stressrel.spec.model import model_of_truth, model_of_values
from stressrel.spec.parameters import solved_side
from stressrel.spec.scheme import SchemeText
from stressrel.text import near_one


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
) -> Plan:
    """Find the failures needed to show R ≥ `target` or to reach a `length`, and rank `schemes`.

    The truth assumed is `reliability`, with `parameters` as in a spec for what else the family
    needs, such as {"shape": 2}. A stress that is not described has rate 1, or mean 0. Or it is
    fitted to a `pilot`: data as `fit` takes them in one argument. With `survive` or `survivors`
    the test is one without failures. The keywords mean what the options of `stressrel plan` do.
    """
    arguments = locals() | {"known": known or {}}
    texts = [schemes] if isinstance(schemes, str | Mapping) else schemes
    keep_freed_memory()
    with Document("", None).locating():
        request = validate(Request, {key: arguments[key] for key in Request.model_fields})
        request.check(has_schemes=bool(texts))
        stated = known_sides(known_stress, known_strength)
        values = stated_values(parameters or {}, request.known)
        fitted = None if pilot is None else fit_pilot(pilot, request, stated, values)
        scenario, assumed = _scenario(request, stated, values, fitted)
        candidates = [candidate(text, scenario) for text in texts]
    found = _plan(request, scenario, assumed, candidates, fitted)

    notes, warnings = list[str](), list(caveats.on_tests(found, scenario))
    if fitted:
        notes += [*fitted.notes, caveats.on_estimate(fitted.pilot, request)]
        warnings += [*fitted.warnings, *caveats.on_pilot(found, fitted, scenario)]
    if unnamed := request.unnamed(scenario.model.sampled):
        if found.needed and found.method == "matching" and _plain_exponential(scenario.model):
            others = other_families(scenario, request.power, request.length)
            found = replace(found, other_families=others)
        notes.append(caveats.on_family(found, unnamed))
    return replace(found, warnings=tuple(warnings), notes=tuple(notes))


def _plain_exponential(model: Model) -> bool:
    return model.family_name == "exponential" and model.estimated == model.sampled


def _scenario(
    request: Request, stated: KnownSides, values: Mapping[str, float], fitted: PilotFit | None
) -> tuple[Scenario, bool]:
    """Also whether a truth is assumed. A zero-failure test needs none, and takes R = target."""
    system, reliability = request.system.build(request.loads), request.reliability
    assumed = True
    if fitted:
        truth = fitted.truth
        if reliability is not None:
            truth = with_reliability(truth, fitted.model, reliability)
    else:
        default = {"family": request.family or "exponential"}
        families = request.model_copy(update=default).families(stated)
        assert families is not None
        with under("known"):
            model_of_values(families, [], request.known, system)  # for its checks
        side = solved_side(families)
        assumed = reliability is not None or is_placed(values, families[side], side)
        if not (assumed or request.zero_failure):
            raise InputError(
                f"the truth is not known; give {option('reliability', 'R')}, "
                f"the {SIDES[side]}'s parameters, or {option('pilot', 'FILE')}"
            )
        truth = stated_truth(values, families, system, reliability if assumed else request.target)
    if fitted and request.families(stated) is None and request.assumptions is None:
        model = fitted.model
    else:
        model = model_of_truth(request.assumptions, truth, system)
    scenario = Scenario(
        truth,
        model,
        request.level,
        request.target,
        request.replications,
        request.seed,
        BUILT_IN[request.method],
        request.assumptions == "separate",
    )
    return scenario, assumed


def _plan(
    request: Request,
    scenario: Scenario,
    assumed: bool,
    candidates: list[tuple[str, Schemes]],
    fitted: PilotFit | None,
) -> Plan:
    model, truth, target = scenario.model, scenario.truth, request.target
    reliability = float(expit(true_logit(truth, model.system))) if assumed else math.nan
    if target is not None and 1 - target <= (1 - reliability) * (1 + 1e-7):
        value = near_one(reliability)
        if fitted and request.reliability is None:
            value += ", as in the pilot"
        raise InputError(f"no test can show R ≥ {target} if R is {value}; lower the target")
    needed = survival = None
    if request.zero_failure:
        survival = zero_failure_test(scenario, request.survive, request.survivors)
        survival = survival if assumed else replace(survival, chance=math.nan)
    elif target or request.length:
        failures, found = failures_needed(scenario, request.power, request.length)
        needed = assess(scenario, "complete", scenario.complete(failures), found)
    tests = [assess(scenario, name, each, scenario.precision(each)) for name, each in candidates]
    designs = [each for _, each in candidates] + ([scenario.complete(2)] if needed else [])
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
        system={"s": model.system.s, "k": model.system.k},
        loads=request.loads,
        known={SIDES[i]: truth[i].family.name for i in (0, 1) if i not in model.sampled},
        parameters={SIDES[i]: customary(truth[i]) for i in model.sampled},
        pilot=fitted.pilot if fitted else None,
    )
