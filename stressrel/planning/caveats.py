"""A plan's notes and warnings, on assumptions that its reader may not expect."""

import math
from collections.abc import Iterator

from stressrel.analysis.probabilities import Chance
from stressrel.errors import option
from stressrel.planning.pilot import Pilot, PilotFit
from stressrel.planning.request import Request
from stressrel.planning.result import Plan
from stressrel.planning.scenario import Scenario
from stressrel.spec.known import gumbel_warnings, known_warnings
from stressrel.text import which_extreme

UNANSWERED = 0.01  # the chance of no interval that is worth a warning


def on_family(plan: Plan, unnamed: list[str]) -> str:
    """The note on which family was assumed for the `unnamed` sides."""
    if len(unnamed) < len(plan.parameters):
        return f"No family was named for the {unnamed[0]}, so the exponential was assumed."
    if plan.pilot:
        text = (
            "No family was named, so the truth is the pilot's best model: "
            f"{which_extreme(plan.pilot.model)}."
        )
    else:
        text = "No family was named, so the exponential was assumed."
    if plan.other_families:
        counts = (f"about {n:,} for the {name}" for name, n in plan.other_families.items())
        text += f" In other families the failures needed are {', and '.join(counts)}."
    text += f" Give {option('family', 'NAME')} to plan for another"
    if plan.method == "averaged" or plan.zero_failure:
        return f"{text}."
    return (
        f"{text}. If the fit will name no family, give {option('method', 'averaged')}; such a test "
        "needs more failures."
    )


def on_estimate(pilot: Pilot, request: Request) -> str:
    """The note that the pilot's estimates are taken for the truth."""
    lower, upper = (Chance(limit, 1 - limit) for limit in (pilot.lower, pilot.upper))
    limits = f"{lower} to {upper}".replace(">", "above").replace("<", "below")
    text = "A pilot's estimate is itself uncertain, which the plan does not allow for: " + (
        "this one is too small to give an interval."
        if math.isnan(pilot.lower)
        else f"its {100 * request.level:g}% interval for R is {limits}."
    )
    if request.reliability is None:
        return f"{text} To be safer, assume a lower R with {option('reliability', 'R')}."
    return text


def on_pilot(plan: Plan, fitted: PilotFit, scenario: Scenario) -> Iterator[str]:
    """Warnings where the plan assumes more than the pilot shows."""
    pilot = fitted.pilot
    if plan.target is not None and not pilot.lower > plan.target:
        yield (
            "The pilot's two-sided interval for R reaches below the target. If the true R is that "
            "low, no test is likely to meet the target."
        )
    guessed = dict.fromkeys(
        name
        for planned, piloted in zip(scenario.model.variables, fitted.model.variables, strict=True)
        for name, _ in planned.fixed
        if name not in dict(piloted.fixed)
    )
    if guessed:
        names = " and ".join(guessed)
        yield f"The plan takes the {names} as known, but the pilot only estimates it."


def on_sides(request: Request, scenario: Scenario) -> Iterator[str]:
    """Warnings where a side is probably not stated as it was meant."""
    yield from known_warnings(scenario.model.known, scenario.reliability.event)
    family = scenario.model.family_by_name.get("strength")
    if family and not request.unnamed(["strength"]):
        yield from gumbel_warnings("strength", [family])


def on_tests(plan: Plan, scenario: Scenario) -> Iterator[str]:
    """Warnings where a test may deliver less than its figures suggest."""
    for name in () if scenario.method.averages else scenario.model.common:
        stress, strength = (side.values[name] for side in scenario.truth)
        if abs(stress - strength)[0] > 1e-9:
            yield (
                f"The sides differ in their {name}, but the analysis takes it as common, so its "
                f"bound may be wrong. {option('fit', 'separate')} allows for that."
            )
    for test in filter(None, (plan.needed, *plan.schemes)):
        if test.unanswered >= UNANSWERED:
            yield (
                f"In {test.unanswered:.0%} of the tests by '{test.scheme}' the data give no "
                "interval. Such a test counts as missing the target, and its length counts as 1."
            )
    if plan.zero_failure and plan.zero_failure.chance < plan.power:
        yield (
            f"The chance of passing is below the {100 * plan.power:g}% power asked for. A test "
            "that runs to failures can reach it."
        )
