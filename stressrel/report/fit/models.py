"""The models of an average, in words and tables."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

from stressrel.analysis.result import Candidate, Findings
from stressrel.report.probabilities import Chance, row
from stressrel.report.table import Cell, Table, plain_number
from stressrel.text import counted

NAMED = 0.1  # the weight from which a family is named
COLUMNS = [("", name) for name in ("Weight", "AICc", "R", "Bound")]


def averaging(result: Findings) -> Iterator[tuple[str, str]]:
    """What was averaged, each statement under a heading."""
    families = dict.fromkeys(name for each in result.models for name in each.family.split("/"))
    yield "Model", f"an average of {counted(len(result.models), 'model')}, weighted by their fit"
    yield "Families", ", ".join(families) + ("" if result.known else "; each side may take its own")
    shares = []
    for side in result.samples:
        index = 0 if side == "stress" else -1
        weights = defaultdict[str, float](float)
        for each in result.models:
            weights[each.family.split("/")[index]] += each.weight
        named = [
            f"{name} {share:.0%}"
            for name, share in sorted(weights.items(), key=lambda pair: -pair[1])
            if share >= NAMED
        ]
        shares.append(f"{side}: {', '.join(named)}")
    yield "Weights", "; ".join(shares)


def leading(result: Findings) -> Table:
    models = sorted(
        (m for m in result.models if not math.isnan(m.lower_bound)), key=lambda m: -m.weight
    )
    note = "R and its bound are what each model would give alone."
    if not result.known:
        note += " A pair is stress/strength."
    return Table("Leading models", ["Model"], COLUMNS, _rows(result, models), note)


def ranking(result: Findings) -> Table:
    note = by_reason("Not averaged", result.left_out)
    return Table("All models", ["Model"], COLUMNS, _rows(result, result.models), note)


def _rows(result: Findings, models: Iterable[Candidate]) -> list[list[Cell]]:
    def name(model: Candidate) -> str:
        if model.sharing == "common":
            return model.model
        alike = not result.known and "/" not in model.family
        return f"{model.family}/{model.family}" if alike else model.family

    def chances(m: Candidate) -> list[Chance]:
        bound = Chance(m.lower_bound, m.failure_upper_bound, "≥")
        return [Chance(m.estimate, m.failure_probability), bound]

    return [
        [name(m), plain_number(m.weight, ".1%"), plain_number(m.aicc, ".1f"), *row(chances(m))]
        for m in models
    ]


def by_reason(heading: str, reasons: Mapping[str, str]) -> str:
    parts = [
        f"{', '.join(name for name in reasons if reasons[name] == why)} ({why})"
        for why in dict.fromkeys(reasons.values())
    ]
    return f"{heading}: {'; '.join(parts)}." if parts else ""
