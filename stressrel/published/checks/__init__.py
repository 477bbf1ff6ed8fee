"""Checks of printed values against theory and against each other. They simulate nothing."""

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
# Too little scatter is no cause, since it moves no column away from ours.
IMPLIED: dict[str, CauseKind] = {
    "exact theory": "theory",
    "invariance": "table",
    "length against MSE": "table",
}
# A spec's own choices of these may be a plugin's.
PLAIN = {"methods": ["mle"], "estimands": [RELIABILITY.name], "options": {}}


@quiet
def check_print(pairs: Sequence[tuple[Printed, Figure]], spec: Mapping[str, Any]) -> list[Finding]:
    """A finding for each check and each column to which it applies. `spec` is the resolved one."""
    cells = _cells(spec, {figure.study for _, figure in pairs})
    columns: dict[PrintedColumn, list[Matched]] = {}
    for printed, figure in pairs:
        cell = cells.get(figure.names) if figure.estimand == RELIABILITY.name else None
        columns.setdefault(printed.column, []).append(Matched(printed, figure, cell))
    return [
        Finding(name, column, *outcome)
        for name, check in CHECKS.items()
        for column, outcome in check(columns)
    ]


def _cells(spec: Mapping[str, Any], studies: set[str]) -> dict[CellNames, Cell]:
    """Those to which theory applies: not of a wrong model, nor of a plugin's family."""
    cells: dict[CellNames, Cell] = {}
    for name, study in spec.get("studies", {}).items():
        if name in studies:
            with suppress(InputError):
                design = load({"studies": {name: study | PLAIN}})
                cells |= {c.names: c for c in design.cells if not c.experiment.wrong_model}
    return cells


def implied_cause(column: PrintedColumn, findings: Iterable[Finding]) -> Cause:
    """For a column whose cause nobody has stated."""
    facts = {each.check: each.fact for each in findings if each.column == column and each.flagged}
    causes = (Cause(column, kind, facts[name]) for name, kind in IMPLIED.items() if name in facts)
    return next(causes, Cause(column, "unexplained", ""))
