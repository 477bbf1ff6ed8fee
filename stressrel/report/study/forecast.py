"""What `--dry-run` prints: each cell, with the time that its missing work will take."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from joblib import cpu_count

from stressrel.grouping import grouped
from stressrel.report.table import Number, Table, plain_number
from stressrel.simulation.checkpoints import Checkpoints
from stressrel.study.cell import Cell
from stressrel.study.design import Design
from stressrel.study.layout import MAIN
from stressrel.study.runner import forecast
from stressrel.text import counted

UNITS = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}

Work = tuple[Cell, int, float]  # a cell, its replications, and the seconds that they still need


def forecast_tables(design: Design, folder: Path, jobs: int | None) -> list[Table]:
    """A table for each study, since studies may differ in their variables."""
    work = list(forecast(design.cells, Checkpoints(folder)))
    *tables, last = (
        _table(design.title if study == MAIN else f"Study {study}", some)
        for study, some in grouped(work, lambda item: item[0].study).items()
    )
    cores = min(jobs, cpu_count()) if jobs and jobs > 0 else cpu_count()
    seconds = sum(seconds for _, _, seconds in work) / cores
    unit = next((name for name, size in UNITS.items() if seconds >= 2 * size), "second")
    time = counted(seconds / UNITS[unit], unit)
    note = (
        f"{counted(len(work), 'cell')}. The work not yet saved will take about {time} "
        f"on {counted(cores, 'core')}."
    )
    if any(cell.spec.precision for cell in design.cells):
        note += " Reaching the spec's precision may take more replications."
    return [*tables, replace(last, note=note)]


def _table(title: str, work: Sequence[Work]) -> Table:
    variables = list(work[0][0].scheme_keys)
    columns = [("", "Set"), *(("Scheme", name) for name in variables), ("", "Seconds")]
    rows: list[list[str | Number]] = [
        [
            plain_number(cell.number, "d"),
            cell.parameters,
            *(cell.scheme_names[name] for name in variables),
            plain_number(seconds, ".1f"),
        ]
        for cell, _, seconds in work
    ]
    return Table(f"{title}: {counted(work[0][1], 'replication')} a cell", ["Cell"], columns, rows)
