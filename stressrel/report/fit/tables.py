"""One fit in tables."""

import math
from dataclasses import replace

from stressrel.analysis.result import Findings
from stressrel.model.events import SIDES
from stressrel.report.fit.models import by_reason
from stressrel.report.margins import distributions
from stressrel.report.probabilities import Chance, row
from stressrel.report.table import Cell, Number, Table, numbers, plain_number

ESTIMATE_AND_LIMITS = [("", name) for name in ("Estimate", "Lower", "Upper")]


def chances(result: Findings) -> list[Chance]:
    """R: the estimate, the two limits and the one-sided bound."""
    r = result.reliability
    return [
        Chance(r.estimate, r.failure_probability),
        Chance(r.lower, r.failure_upper),
        Chance(r.upper, r.failure_lower),
        Chance(r.lower_bound, r.failure_upper_bound, "≥"),
    ]


def headline(result: Findings, note: str = "") -> Table:
    estimate, lower, upper, bound = own = chances(result)
    failure = [each.opposite for each in (estimate, upper, lower, bound)]
    rows: list[list[Cell]] = [["R", *row(own)], ["1 - R", *row(failure)]]
    level = f"{100 * result.reliability.level:g}%"
    interval = f"{level} {result.reliability.interval or 'interval'}"
    columns = [
        ("", "Estimate"),
        (interval, "Lower"),
        (interval, "Upper"),
        ("", f"{level} one-sided"),
    ]
    return Table("Reliability, R = P(stress < strength)", [""], columns, rows, note)


def _parameters(result: Findings, title: str) -> Table:
    """Under their customary names. The JSON has the others too."""
    model, rows = result._inference.model, list[list[Cell]]()
    for index in model.sampled:
        side, family = SIDES[index], model.families[index]
        common = {family.position(name): name for name in model.common}
        for position, parameter in enumerate(family.parameters):
            if position in common and index == 0:
                continue
            name = common.get(position, parameter.name)
            limits = result.parameter_intervals[side].get(name, ())
            cells: list[Cell] = [*numbers([result.parameters[side][name], *limits]), "", ""]
            rows.append(["both" if position in common else side, name, *cells[:3]])
    rows.sort(key=lambda cells: (*SIDES, "both").index(str(cells[0])))
    level = f"{100 * result.reliability.level:g}%"
    note = f"The limits are at {level}. The log-likelihood is {result.log_likelihood:.4f}."
    return Table(title, ["", ""], ESTIMATE_AND_LIMITS, rows, note)


def fitted(result: Findings) -> list[Table]:
    """The parameters and the distributions, if there is an MLE."""
    if not math.isfinite(result.log_likelihood):
        return []
    whose = " of the best model" if result.models else ""
    return [
        _parameters(result, f"Parameters{whose}"),
        distributions(result.summaries, f"Distributions{whose}"),
    ]


def methods(result: Findings) -> Table:
    def cells(*values: float) -> list[Number]:
        return row([Chance(value, 1 - value) for value in values])

    rows: list[list[Cell]] = [[name, *cells(r), "", ""] for name, r in result.estimates.items()]
    rows += [[name, "", *cells(*limits)] for name, limits in result.intervals.items()]
    if result.posterior_sd is not None:
        rows.append(["bayes_sd", *cells(result.posterior_sd), "", ""])
    if result.shape_interval is not None:
        rows.append(["exact_shape", "", *numbers(result.shape_interval)])
    note = by_reason("Unavailable", result.unavailable)
    return Table("Methods", ["Method"], ESTIMATE_AND_LIMITS, rows, note)


def methods_in_context(result: Findings) -> Table:
    """For CSV, which holds one table: each row also carries the model, the sizes and the bound."""
    r, table = result.reliability, methods(result)
    context: dict[str, Cell] = {"Model": result.model}
    for side in SIDES:
        sample, name = result.samples.get(side), side.capitalize()
        context[f"{name} units"] = plain_number(sample.units, "d") if sample else ""
        context[f"{name} censored"] = plain_number(sample.censored, "d") if sample else ""
    context |= {
        "Level": plain_number(r.level),
        "Reported interval": r.interval or "",
        "Reported lower bound": plain_number(r.lower_bound),
    }
    if result.target:
        context |= {
            "Target": plain_number(result.target.reliability),
            "Met": "yes" if result.target.met else "no",
            "Strength factor": plain_number(result.target.strength_factor),
        }
    columns = [*table.columns, *(("", name) for name in context)]
    return replace(table, columns=columns, rows=[[*own, *context.values()] for own in table.rows])
