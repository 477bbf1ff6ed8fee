"""A test plan in plain words and a table."""

import math
from collections.abc import Iterator
from dataclasses import replace

from stressrel.planning.candidates import PlannedTest
from stressrel.planning.result import Plan
from stressrel.report.margins import service
from stressrel.report.table import Cell, Number, Table, measured, plain_number
from stressrel.text import counted, near_one, sentence

LONG_NAME = 16  # characters, beyond which a row would not fit a terminal


def _percent(share: float) -> str:
    return f"{100 * share:g}%"


def advice(plan: Plan) -> str:
    """The answer, in a sentence or two."""
    level, truth = _percent(plan.level), f"R = {near_one(plan.reliability)}"
    shown = f"R ≥ {plan.target} at {level} confidence"
    if test := plan.zero_failure:
        units = counted(test.units, "unit")
        text = f"To show {shown}, {units} must survive {test.survive:.12g} without a failure."
        if math.isnan(test.chance):
            return text
        return f"{text} If {truth}, the chance of that is {test.chance:.3g}."
    text = f"Assuming {truth} ({plan.model})"
    if plan.needed is None:
        return f"{text}, the {level} interval performs as follows."
    goals = []
    if plan.target:
        goals.append(f"to show {shown} with {_percent(plan.power)} power")
    if plan.length:
        goals.append(f"for a {level} interval of mean length {plan.length}")
    failures = counted(plan.needed.failures, "failure")
    return f"{text}, it takes {failures} in {_samples(plan)} {', and '.join(goals)}."


def _samples(plan: Plan) -> str:
    return f"the {next(iter(plan.parameters))} sample" if plan.known else "each sample"


def statements(plan: Plan) -> Iterator[tuple[str, str]]:
    """What the plan rests on, as pairs of a heading and a text."""
    if pilot := plan.pilot:
        sizes = "; ".join(
            f"{side}{'' if sample.label.lower() == side else f' ({sample.label})'}: "
            f"{counted(sample.failed, 'failure')} of {counted(sample.units, 'unit')}"
            for side, sample in pilot.samples.items()
        )
        taken = "the parameters below"
        if not math.isclose(1 - pilot.estimate, 1 - plan.reliability):
            taken += ", but for one that is moved to give the R assumed"
        found = f"Its fit ({pilot.model}) has R = {near_one(pilot.estimate)} and {taken}."
        yield "Pilot", f"{sentence(sizes)} {found}"
    for side in ("stress", "strength"):
        if side in plan.known:
            yield side.title(), f"Known: {plan.known[side]}"
        else:
            values = ", ".join(f"{name} {x:.5g}" for name, x in plan.parameters[side].items())
            yield side.title(), values + (" at the target" if math.isnan(plan.reliability) else "")
    yield from service(plan.loads, **plan.system)
    if plan.method == "averaged":
        yield "Analysis", "averaged, as by fit with no family named"
    else:
        yield "Analysis", f"{plan.method} ({plan.model})"
    yield from (("Note", note) for note in plan.notes)


def numbered(plan: Plan) -> tuple[Plan, list[tuple[str, str]]]:
    """The plan with numbers for its schemes if their names are long, and the key to them."""
    if all(len(test.scheme) <= LONG_NAME for test in plan.schemes):
        return plan, []
    key = [(f"Scheme {rank}", test.scheme) for rank, test in enumerate(plan.schemes, 1)]
    schemes = (replace(test, scheme=str(rank)) for rank, test in enumerate(plan.schemes, 1))
    return replace(plan, schemes=tuple(schemes)), key


def planned_tests(plan: Plan) -> Table:
    """The test that is needed, and then the candidates."""
    if survival := plan.zero_failure:
        cells = (survival.units, "d"), (survival.survive, ".12g"), (survival.chance, ".3g")
        headings = [("", name) for name in ("Units", "Must survive", "Chance of passing")]
        title = f"A zero-failure test of R ≥ {plan.target} at {_percent(plan.level)} confidence"
        return Table(title, [], headings, [[plain_number(*cell) for cell in cells]], plan.model)

    tests = [*filter(None, [plan.needed]), *plan.schemes]
    timed = [test for test in plan.schemes if not math.isnan(test.time)]
    starred = [test for test in timed if test.efficient and len(timed) > 1]
    columns: dict[tuple[str, str], list[Cell]] = {
        ("", "Units"): [plain_number(test.units, "d") for test in tests],
        ("", "Failures"): [plain_number(test.failures, "d") for test in tests],
        ("", "Length"): [_simulated(test.length, test.length_mcse, 4) for test in tests],
    }
    if plan.target:
        columns["", "Power"] = [_simulated(test.power, test.power_mcse, 3) for test in tests]
    if not all(math.isnan(test.time) for test in tests):
        columns |= _by_side(plan, tests, "Mean test time", "time")
    notes = [
        "Length and power are exact."
        if plan.exact
        else "In parentheses, the Monte Carlo error in the last digits."
    ]
    if any(getattr(t, f"{side}_failures") != t.failures for t in tests for side in plan.parameters):
        columns |= _by_side(plan, tests, "Mean failures", "failures")
        notes.append("Failures are those planned; a test that ends at a time sees another number.")
    if starred:
        notes.append("* No other candidate is both as precise and as quick.")
    names = [f"{test.scheme} *" if test in starred else test.scheme for test in tests]
    rows = list(zip(names, *columns.values(), strict=True))
    return Table(f"Tests, for {_samples(plan)}", ["Scheme"], list(columns), rows, " ".join(notes))


def _simulated(value: float | None, error: float | None, decimals: int) -> Cell:
    return "" if value is None else Number(value, measured(value, error or 0, decimals))


def _by_side(
    plan: Plan, tests: list[PlannedTest], group: str, field: str
) -> dict[tuple[str, str], list[Cell]]:
    """A column for each sampled side, of a field such as `stress_time`."""
    return {
        (group, side.title()): [plain_number(getattr(t, f"{side}_{field}"), ".3g") for t in tests]
        for side in plan.parameters
    }
