"""`stressrel run`: a simulation study, from its spec to its folder of results."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from stressrel.cli.common import show_tables, tell
from stressrel.cli.plugins import plugin_option
from stressrel.report.writers.text import to_text, wrapped
from stressrel.text import file_name, printable

if TYPE_CHECKING:
    from stressrel.report.study.folder import FinishedRun

MAX_LINES = 60  # of tables on a terminal; a run with more prints a summary


@click.command("run", short_help="Run a simulation study.")
@click.argument("spec")
@click.option(
    "--out",
    metavar="DIR",
    help="The folder for the results. By default, results/NAME for NAME.yaml.",
)
@click.option("--jobs", type=int, metavar="N", help="How many cores to use. By default, all.")
@click.option(
    "--replications",
    metavar="N",
    help="Run N replications of each cell, whatever the spec's replications and precision.",
)
@click.option("--seed", metavar="N", help="Use this seed instead of the spec's.")
@click.option(
    "--study",
    metavar="NAME",
    help="Run only this study of the spec, and add it to what the folder holds.",
)
@click.option(
    "--cluster", metavar="ADDRESS", help="Run on the workers of the Dask scheduler at this address."
)
@click.option(
    "--compare", metavar="FILE.csv", help="Also compare the results with a paper's printed values."
)
@click.option(
    "--save-replicates",
    is_flag=True,
    help="Also write replicates.csv, with a row for each replication and method.",
)
@click.option(
    "--dry-run",
    is_flag=True,
    help="Only list the study's cells, and estimate the time that they will take.",
)
@plugin_option
def command(spec: str, out: str | None, dry_run: bool, **options: Any) -> None:
    """Run the simulation study that SPEC, a YAML file, describes.

    It writes tables, figures and report.html into a folder. If a run is interrupted, give the same
    command again, and it goes on from where it stopped.

    \b
    Example:
      stressrel example kumaraswamy > study.yaml
      stressrel run study.yaml --replications 100
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from stressrel.api.run import execute
    from stressrel.report.study.forecast import forecast_tables
    from stressrel.study.design import load

    adding = options["study"] is not None
    design = load(spec, **{key: options.pop(key) for key in ("study", "replications", "seed")})
    folder = Path(out or Path("results") / file_name(design.name))
    if dry_run:
        show_tables(forecast_tables(design, folder, options["jobs"]), "text")
        for note in design.notes:
            tell("Note", note)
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
    _show(outcome)
    for warning in outcome.result.warnings:
        tell("Warning", warning)
    for note in outcome.result.notes:
        tell("Note", note)
    click.echo(printable(f"The results are in {folder}; open {folder / 'report.html'}."), err=True)


def _show(outcome: "FinishedRun") -> None:
    """Print the tables, or a summary if they would scroll off a terminal."""
    from stressrel.report.comparison.notes import why_columns_differ, written
    from stressrel.report.comparison.tables import verdicts
    from stressrel.report.study.brief import contents, paragraphs

    tables = [table.printed for table in outcome.tables.values()]
    brief = sys.stdout.isatty() and sum(to_text(t).count("\n") for t in tables) > MAX_LINES
    if brief:
        for paragraph in paragraphs(outcome):
            click.echo(f"{wrapped(paragraph)}\n")
        click.echo("\n".join(contents(outcome)))
    else:
        show_tables(tables, "text")
    if outcome.comparisons:
        click.echo()
        show_tables([verdicts(outcome.comparisons)], "text")
        causes = why_columns_differ(outcome.comparisons)
        if brief:
            click.echo(wrapped(f"{causes.lead} See comparison.md."))
        else:
            click.echo(f"\n{written(causes, 'text')}", nl=False)
