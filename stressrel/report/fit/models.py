"""The models of an average, in words and tables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from stressrel.analysis.choice import LEADING
from stressrel.analysis.probabilities import Chance
from stressrel.analysis.result import Candidate, Findings
from stressrel.report.probabilities import row
from stressrel.report.table import Cell, Table, plain_number
from stressrel.text import counted, which_extreme

NAMED = 0.1  # the weight from which a family is named


def averaging(result: Findings) -> Iterator[tuple[str, str]]:
    """What was averaged, each statement under a heading."""
    yield "Model", f"an average of {counted(len(result.models), 'model')}, weighted by their fit"
    families = dict.fromkeys(name for model in result.models for name in _families(result, model))
    freedom = f"; each {'variable' if result.event else 'side'} may take its own"
    yield (
        "Families",
        which_extreme(", ".join(families)) + (freedom if len(result.samples) > 1 else ""),
    )
    shares = []
    for index, variable in enumerate(result.samples):
        weights = defaultdict[str, float](float)
        for model in result.models:
            weights[_families(result, model)[index]] += model.weight
        named = [
            f"{name} {share:.0%}"
            for name, share in sorted(weights.items(), key=lambda pair: -pair[1])
            if share >= NAMED
        ]
        shares.append(f"{variable}: {', '.join(named)}")
    yield "Weights", "; ".join(shares)


def _families(result: Findings, model: Candidate) -> list[str]:
    """Each sampled variable's family. A model gives one name if they all have the same."""
    names = model.family.split("/")
    return names if len(names) > 1 else names * len(result.samples)


def name_of(result: Findings, model: Candidate) -> str:
    """A model's short name, such as "normal/weibull" or "normal, common sd"."""
    return model.model if model.sharing == "common" else "/".join(_families(result, model))


def leading(result: Findings) -> Table:
    """The models that have the most weight, and the most cautious of those that matter."""
    models = sorted(result.models, key=lambda model: -model.weight)
    if result.reliability is None:
        return _table(result, "Leading models", models[:LEADING], "")
    note = "R and its bound are what each model would give alone."
    if len(result.samples) > 1:
        names = "/".join(result.samples)
        note += f" The families are those of {names}." if result.event else f" A pair is {names}."
    bounded = (model for model in models if not math.isnan(model.lower_bound))
    return _table(result, "Leading models", bounded, note)


def ranking(result: Findings) -> Table:
    return _table(result, "All models", result.models, by_reason("Not averaged", result.left_out))


def _table(result: Findings, title: str, models: Iterable[Candidate], note: str) -> Table:
    def cells(model: Candidate) -> list[Cell]:
        name = name_of(result, model)
        fit: list[Cell] = [name, plain_number(model.weight, ".1%"), plain_number(model.aicc, ".1f")]
        estimate = Chance(model.estimate, model.failure_probability)
        bound = Chance(model.lower_bound, model.failure_upper_bound, "≥")
        return [*fit, *row([estimate, bound])] if result.reliability else fit

    headings = ["Weight", "AICc", *(["R", "Bound"] if result.reliability else [])]
    columns = [("", heading) for heading in headings]
    rows = list(map(cells, models))
    return Table(title, ["Model"], columns, rows, _with_extreme(note, rows))


def _with_extreme(note: str, rows: Iterable[Sequence[Cell]]) -> str:
    """Add which extreme a Gumbel is, if a row names one. Its name there has no room for that."""
    named = any(which_extreme(str(cells[0])) != str(cells[0]) for cells in rows)
    return f"{note} Here gumbel is the largest extreme value.".lstrip() if named else note


def by_reason(heading: str, reasons: Mapping[str, str]) -> str:
    """A sentence that lists names, with those together that have the same reason."""
    parts = [
        f"{', '.join(name for name in reasons if reasons[name] == why)} ({why})"
        for why in dict.fromkeys(reasons.values())
    ]
    return f"{heading}: {'; '.join(parts)}." if parts else ""
