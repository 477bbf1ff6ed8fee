"""Checks of a paper's printed values against theory and against each other.

They run no simulation. A column that one of them flags is wrong whatever our run gives, which
explains why it differs from ours. They are made only for studies of a stress against a strength.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from stressrel.errors import InputError
from stressrel.model.estimands import RELIABILITY
from stressrel.numerics import quiet
from stressrel.published.causes import Cause, CauseKind, PrintedColumn
from stressrel.published.checks.common import Finding, Matched
from stressrel.published.checks.invariance import equal_where_invariant
from stressrel.published.checks.length import length_against_mse
from stressrel.published.checks.scatter import coverage_scatter
from stressrel.published.checks.theory import exact_theory
from stressrel.published.printed import Printed
from stressrel.study.cell import Cell, CellNames
from stressrel.study.design import load
from stressrel.study.summary import Figure

__all__ = ["CHECKS", "Finding", "check_print", "implied_cause"]

CHECKS = {
    "exact theory": exact_theory,
    "scatter": coverage_scatter,
    "length against MSE": length_against_mse,
    "invariance": equal_where_invariant,
}
# The cause that each check implies. Too little scatter implies none: it makes no column differ.
IMPLIED: dict[str, CauseKind] = {
    "exact theory": "theory",
    "invariance": "table",
    "length against MSE": "table",
}
# A study's cells are rebuilt with these keys, since its own methods and estimands may need a plugin
# that is not loaded.
BUILT_IN_ONLY = {"methods": ["mle"], "estimands": [RELIABILITY.name], "options": {}}


@quiet
def check_print(pairs: Sequence[tuple[Printed, Figure]], spec: Mapping[str, Any]) -> list[Finding]:
    """A finding for each check and each column to which it applies.

    `pairs` are the printed values with our figures, and `spec` is the one that the run saved.
    """
    studies = spec.get("studies", {})
    pairs = [pair for pair in pairs if _has_two_sides(studies.get(pair[1].study, {}))]
    cells = _cells(studies, {figure.study for _, figure in pairs})
    columns: dict[PrintedColumn, list[Matched]] = {}
    for printed, figure in pairs:
        cell = cells.get(figure.names) if figure.estimand == RELIABILITY.name else None
        columns.setdefault(printed.column, []).append(Matched(printed, figure, cell))
    return [
        Finding(name, column, *outcome)
        for name, check in CHECKS.items()
        for column, outcome in check(columns)
    ]


def _has_two_sides(study: Mapping[str, Any]) -> bool:
    """Whether the study's R is that of a stress against a strength, or against a system."""
    event = (study.get("event") or "stress < strength").replace(" ", "")
    return event == "stress<strength" and not (study.get("given") or study.get("variables"))


def _cells(studies: Mapping[str, Any], wanted: set[str]) -> dict[CellNames, Cell]:
    """The cells of the wanted studies, except those with a wrong model or a plugin's family."""
    cells: dict[CellNames, Cell] = {}
    for name, study in studies.items():
        if name in wanted:
            with suppress(InputError):
                design = load({"studies": {name: study | BUILT_IN_ONLY}})
                cells |= {c.names: c for c in design.cells if not c.experiment.wrong_model}
    return cells


def implied_cause(column: PrintedColumn, findings: Iterable[Finding]) -> Cause:
    """The cause that the checks imply, for a column whose cause nobody has stated."""
    facts = {f.check: f.fact for f in findings if f.column == column and f.flagged}
    causes = (Cause(column, kind, facts[name]) for name, kind in IMPLIED.items() if name in facts)
    return next(causes, Cause(column, "unexplained", ""))
