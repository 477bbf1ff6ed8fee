"""`stressrel calc`: R for variables whose distributions are known."""

from typing import Any

import click

import stressrel
from stressrel.cli.common import (
    assignments,
    command_line,
    event_options,
    exit_as_missed,
    format_option,
    loads_option,
    show_answer,
    show_json,
    show_tables,
    system_option,
    tell,
)
from stressrel.cli.plugins import plugin_option
from stressrel.cli.report import check_report_options, report_options


@click.command("calc", short_help="Find R for known distributions.")
@click.option("--stress", metavar="SIDE", help="The stress, or load.")
@click.option("--strength", metavar="SIDE", help="The strength, in the same unit.")
@event_options
@click.option(
    "--target",
    type=float,
    metavar="R",
    help="The R that is required. The exit status is 3 if R is lower.",
)
@loads_option
@system_option
@format_option
@report_options
@click.option("--plots", metavar="DIR", help="Also save the interference plot in this folder.")
@plugin_option
def command(
    form: str,
    report: str | None,
    title: str | None,
    author: str | None,
    plots: str | None,
    **options: Any,
) -> None:
    """Find R for a known stress and a known strength, or for any event of known variables.

    A SIDE is a number, or a distribution such as 'weibull(scale=70, shape=9)'. A family with two
    parameters can also be given by its `mean`, with its `sd` or its `cov` (sd over mean). Add
    `threshold` to shift the distribution, and `min` or `max` to truncate it after that.

    The family gumbel is the largest extreme value, which suits loads. For the smallest, use
    smallest_extreme.

    \b
    Examples:
      stressrel calc --stress 'gumbel(mean=36, sd=4)' \\
          --strength 'weibull(scale=70, shape=9)' --target 0.999
      stressrel calc --event 'dead + wind < 80' \\
          --let 'dead=normal(mean=20, sd=2)' --let 'wind=gumbel(mean=36, sd=4)'
    """
    from stressrel.report import calc_summary as summary

    check_report_options(report, title, author)
    options["let"] = assignments("--let", options["let"])
    result = stressrel.calc(**options)
    if report:
        result.save_report(report, command_line(), title=title, author=author)
    if plots:
        result.save_plots(plots)
    if form == "json":
        show_json(result.to_dict())
    elif form == "text":
        show_answer(summary.answer(result), summary.statements(result))
        show_tables([summary.distributions(result.summaries)], form)
    else:
        show_tables([summary.figures(result)], form)
    for warning in result.warnings:
        tell("Warning", warning)
    if result.target and not result.target.met:
        exit_as_missed()
