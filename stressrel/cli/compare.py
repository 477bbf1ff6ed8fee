"""`stressrel compare`: a finished run beside the values that a paper prints."""

import click

import stressrel
from stressrel.cli.common import format_option, show_json, show_tables


@click.command("compare", short_help="Compare a run with a paper's printed values.")
@click.argument("folder")
@click.argument("published")
@click.option("--brief", is_flag=True, help="Leave out the table of every cell.")
@format_option
def command(folder: str, published: str, brief: bool, form: str) -> None:
    """Compare a finished run with a paper's printed values, cell by cell.

    FOLDER is the one that `stressrel run` wrote, and PUBLISHED is a CSV file of the printed values.

    The printed values are also checked against theory and against each other, and each column that
    differs gets a cause. To give your own causes for NAME.csv, put them in NAME.causes.yaml beside
    it.

    \b
    Example:
      stressrel compare results/phr experiments/published/phr.csv
    """
    from stressrel.plain import plain
    from stressrel.report.comparison.notes import notes, written
    from stressrel.report.comparison.tables import by_method, cell_by_cell, verdicts

    comparisons = stressrel.compare(folder, published)
    if form == "json":
        scores = ("verdict", "close", "rms", "largest")  # properties, which `plain` leaves out
        show_json(
            [
                plain({name: getattr(table, name) for name in scores}) | plain(table)
                for table in comparisons
            ]
        )
        return
    parts = [by_method, verdicts] if brief else [cell_by_cell, by_method, verdicts]
    show_tables([part(comparisons) for part in (parts[:1] if form == "csv" else parts)], form)
    if form != "csv":
        for section in notes(comparisons):
            click.echo(f"\n{written(section, form)}", nl=False)
