"""stressrel run"""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from stressrel.cli.common import show_tables, tell
from stressrel.cli.plugins import plugin_option
from stressrel.report.table import Cell, Table, plain_number
from stressrel.text import counted, file_name, printable

if TYPE_CHECKING:
    from stressrel.study.design import Design

UNITS = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}


@click.command("run", short_help="Run a simulation study.")
@click.argument("spec")
@click.option("--out", metavar="DIR", help="Where to write. By default, results/<spec name>.")
@click.option("--jobs", type=int, help="How many cores to use. By default, all.")
@click.option(
    "--replications", metavar="N", help="In place of the spec's replications and precision."
)
@click.option("--seed", metavar="N", help="In place of the spec's seed.")
@click.option("--study", metavar="NAME", help="Run only this study, and add it to the folder.")
@click.option("--cluster", metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
@click.option("--compare", metavar="FILE.csv", help="Also compare with these published values.")
@click.option(
    "--save-replicates", is_flag=True, help="Also write a row for each replication and method."
)
@click.option("--dry-run", is_flag=True, help="Only list the cells and estimate the time.")
@plugin_option
def command(spec: str, out: str | None, dry_run: bool, **options: Any) -> None:
    """Run the simulation study in a YAML file, or go on with an interrupted one.

    \b
    stressrel run experiments/kumaraswamy.yaml
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from stressrel.api.run import execute
    from stressrel.report.comparison.notes import why_columns_differ, written
    from stressrel.report.comparison.tables import verdicts
    from stressrel.study.design import load

    adding = options["study"] is not None
    design = load(spec, **{key: options.pop(key) for key in ("study", "replications", "seed")})
    folder = Path(out or Path("results") / file_name(design.name))
    if dry_run:
        show_tables([_forecast(design, folder, options["jobs"])], "text")
        return

    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns,
        console=console,
        transient=True,
        disable=not console.is_terminal,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task("Replications", total=None)
        outcome = execute(
            design,
            folder,
            adding=adding,
            progress=lambda done, total: bar.update(task, completed=done, total=total),
            **options,
        )
    show_tables(outcome.tables.values(), "text")
    if outcome.comparisons:
        click.echo()
        show_tables([verdicts(outcome.comparisons)], "text")
        click.echo(f"\n{written(why_columns_differ(outcome.comparisons), 'text')}", nl=False)
    for warning in outcome.result.warnings:
        tell("Warning", warning)
    click.echo(printable(f"The results are in {folder}; open {folder / 'report.html'}."), err=True)


def _forecast(design: "Design", folder: Path, jobs: int | None) -> Table:
    """The table of --dry-run: each cell, with the time that its missing work will take."""
    from joblib import cpu_count

    from stressrel.simulation.checkpoints import Checkpoints
    from stressrel.study.runner import forecast

    cells = list(forecast(design.cells, Checkpoints(folder)))
    by_side = all(cell.has_two_sides for cell in design.cells)
    rows: list[list[Cell]] = [
        [
            plain_number(cell.number, "d"),
            *(cell.names if by_side else (cell.study, cell.parameters, cell.schemes)),
            plain_number(count, ",d"),
            plain_number(seconds, ".1f"),
        ]
        for cell, count, seconds in cells
    ]
    cores = min(jobs, cpu_count()) if jobs and jobs > 0 else cpu_count()
    seconds = sum(seconds for _, _, seconds in cells) / cores
    unit = next((name for name, size in UNITS.items() if seconds >= 2 * size), "second")
    time = counted(seconds / UNITS[unit], unit)
    note = (
        f"{counted(len(cells), 'cell')}. The work not yet saved will take about {time} "
        f"on {counted(cores, 'core')}."
    )
    if any(cell.spec.precision for cell in design.cells):
        note += " A precision may add replications."
    schemes = ("Stress", "Strength") if by_side else ("Schemes",)
    columns = [("", name) for name in ("Study", "Set", *schemes, "Replications", "Seconds")]
    return Table(design.title, ["Cell"], columns, rows, note)
