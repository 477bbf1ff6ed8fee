"""`stressrel replicate`: the data that one replication of a study was given."""

import sys

import click

from stressrel.cli.plugins import plugin_option
from stressrel.report.writers.csv import write_rows


@click.command("replicate", short_help="Print one replication's data.")
@click.argument("spec")
@click.option(
    "--cell",
    default=1,
    metavar="N",
    show_default=True,
    help="The cell's number, as summary.csv and `run --dry-run` give it.",
)
@click.option(
    "--replication",
    default=1,
    metavar="N",
    show_default=True,
    help="The replication's number in that cell.",
)
@click.option("--seed", type=int, metavar="N", help="The run's --seed, if it was given one.")
@plugin_option
def command(spec: str, cell: int, replication: int, seed: int | None) -> None:
    """Print the data of one replication of a study, as CSV for `stressrel fit`.

    SPEC is the study's YAML file. The data are drawn again from the seed, so no run is needed.

    \b
    Example:
      stressrel replicate study.yaml --cell 3 --replication 17 > data.csv
    """
    from stressrel.study.design import load
    from stressrel.study.replicates import replication_rows

    write_rows(sys.stdout, replication_rows(load(spec, seed=seed), cell, replication))
