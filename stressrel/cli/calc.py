"""stressrel calc"""

from typing import Any

import click

import stressrel
from stressrel.cli.common import (
    assignments,
    command_line,
    exit_if_missed,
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
@click.option("--event", metavar="TEXT", help="In place of stress < strength, like 'a + b < c'.")
@click.option("--let", multiple=True, metavar="NAME=SIDE", help="One of the event's variables.")
@click.option("--given", multiple=True, metavar="TEXT", help="A condition, like 'strength > 45'.")
@click.option(
    "--target",
    type=float,
    metavar="R",
    help="The R required; the exit status is 3 if it is missed.",
)
@loads_option
@system_option
@format_option
@report_options
@click.option("--plots", metavar="DIR", help="Also save the interference plot there.")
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

    A SIDE is a number, or family(name=value, …). A family of two parameters also takes mean with
    sd or cov. threshold shifts it, and min and max then truncate it. gumbel is the largest extreme
    value, which suits loads; the smallest is smallest_extreme.

    \b
    stressrel calc --stress 'gumbel(mean=36, sd=4)' \\
                   --strength 'weibull(scale=70, shape=9)' --target 0.999
    stressrel calc --event 'dead + wind < 80' --let 'dead=normal(mean=20, sd=2)' \\
                   --let 'wind=gumbel(mean=36, sd=4)'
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
    exit_if_missed(result.target)
