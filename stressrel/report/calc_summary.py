"""R for known variables, in plain words and as a table."""

import math
from collections.abc import Iterator

from stressrel.analysis.interference import Interference
from stressrel.report.margins import distributions as distributions  # for the templates
from stressrel.report.margins import margins, service, verdict
from stressrel.report.probabilities import probability
from stressrel.report.table import Cell, Number, Table, plain_number
from stressrel.text import near_one


def answer(result: Interference) -> Iterator[str]:
    r = result.reliability
    chance = r.failure_probability
    if result.event and math.isinf(r.index):
        yield f"R = {r.estimate:.0f}, to within 1e-300."
    elif r.index == math.inf:
        yield "R = 1: no stress reaches any strength, to within 1e-300."
    elif r.index == -math.inf:
        yield "R = 0: no strength exceeds any stress, to within 1e-300."
    elif chance == 0:
        yield "R = 1: the failure probability is below 1e-300."
    else:
        one_in = format(float(f"{1 / chance:.3g}"), ",.0f" if chance > 1e-12 else "g")
        odds = f", or 1 in {one_in}" if chance < 0.1 else ""
        failure = near_one(chance, r.estimate)
        yield f"R = {probability(r.estimate, chance)}. The failure probability is {failure}{odds}."
    if result.target:
        yield verdict(result.target)


def statements(result: Interference) -> Iterator[tuple[str, str]]:
    """What the answer rests on, and its other forms, each under a heading."""
    yield from _question(result)
    yield from service(result.loads, **result.system)
    yield from margins(result.reliability.index, result.safety_factor)


def _question(result: Interference) -> Iterator[tuple[str, str]]:
    if result.event:
        yield "Event", result.event
    yield from (("Given", condition) for condition in result.given)
    for name, stated in result.known.items():
        yield ("Let", f"{name} = {stated}") if result.event else (name.capitalize(), stated)


def figures(result: Interference) -> Table:
    """All of it in one table, for formats that hold nothing else."""
    r, target = result.reliability, result.target
    rows: list[list[Cell]] = [
        *(list[Cell](statement) for statement in _question(result)),
        ["Loads", plain_number(result.loads, "d")],
        ["System", "{s} of {k}".format(**result.system)],
        ["R", Number(r.estimate, probability(r.estimate, r.failure_probability))],
        ["1 - R", Number(r.failure_probability, probability(r.failure_probability, r.estimate))],
        ["Reliability index", plain_number(r.index)],
        ["Safety factor (ratio of the means)", plain_number(result.safety_factor)],
    ]
    if target:
        rows += [
            ["Target", plain_number(target.reliability, "")],
            ["Met", "yes" if target.met else "no"],
            ["Strength factor", plain_number(target.strength_factor)],
        ]
    title = f"Reliability, R = P({result.event or 'stress < strength'})"
    return Table(title, ["Quantity"], [("", "Value")], rows)
