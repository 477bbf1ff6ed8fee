"""stressrel fit"""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import stressrel
from stressrel.analysis.progress import listening
from stressrel.cli.common import (
    assignments,
    command_line,
    exit_as_missed,
    format_option,
    known_options,
    known_values,
    level_option,
    model_options,
    show_answer,
    show_json,
    show_tables,
    showing_progress,
    tell,
)
from stressrel.cli.data import READING, data_options, read_for_fit
from stressrel.cli.help import Sectioned
from stressrel.cli.plugins import plugin_option
from stressrel.cli.report import check_report_options, report_options

if TYPE_CHECKING:
    from stressrel.api.fit import FitResult

SECTIONS = {
    "The question": "known_stress known_strength target strict by paired percentile level loads "
    "system event let given",
    "The model": "family families stress_family strength_family separate common known shape "
    "location sd sdlog scale threshold baseline plugin",
    "Reading the file": " ".join(READING),
    "Output": "form report title author plots",
    "Methods": "methods scheme prior loss option bootstrap bootstrap_estimator resamples seed",
}


@click.command("fit", cls=Sectioned, sections=SECTIONS, short_help="Estimate R from data.")
@click.argument("files", nargs=-1, required=True, metavar="FILE…")
@click.option(
    "--family",
    metavar="NAME",
    help="Such as weibull, normal, lognormal, gamma, gumbel, weibull3 or scipy.NAME; an unknown "
    "name lists them all. gumbel is the largest extreme value; for the smallest, give "
    "smallest_extreme. The samples share its shape or sd unless you add --separate. By default, an "
    "average over models.",
)
@click.option(
    "--families",
    metavar="NAME,…",
    help="Compare these families, your own included, and average over exactly them.",
)
@model_options
@known_options
@click.option(
    "--target",
    type=float,
    metavar="R",
    help="The R that the one-sided bound must reach; the exit status is 3 if it does not.",
)
@click.option(
    "--percentile",
    multiple=True,
    metavar="P",
    help="Also bound this percentile, such as 5, of the only sample or else of the strength.",
)
@click.option(
    "--by",
    metavar="COLUMN",
    help="Answer for each group of this column. The target is met only if every group meets it.",
)
@click.option(
    "--paired", is_flag=True, help="Each row is one unit: fit its margin, strength less stress."
)
@click.option("--strict", is_flag=True, help="The exit status is also 3 if a check fails.")
@click.option("--event", metavar="TEXT", help="In place of stress < strength, like 'a + b < c'.")
@click.option("--let", multiple=True, metavar="NAME=SIDE", help="A known variable of the event.")
@click.option("--given", multiple=True, metavar="TEXT", help="A condition, like 'strength > 45'.")
@click.option(
    "--separate",
    is_flag=True,
    help="Give each sample its own shape or sd, as a load and a strength usually need.",
)
@click.option("--common", metavar="NAME,…", help="Exactly these parameters are shared.")
@click.option(
    "--known",
    multiple=True,
    metavar="NAME=X",
    help="A known parameter; stress.NAME=X for one variable.",
)
@click.option("--shape", type=float, help="The shape, if it is known.")
@click.option("--location", type=float, help="Likewise for rayleigh.")
@click.option("--sd", type=float, help="Likewise for normal.")
@click.option("--sdlog", type=float, help="Likewise for lognormal.")
@click.option("--scale", type=float, help="Likewise for generalized_rayleigh.")
@click.option("--threshold", default=0.0, help="A known amount to take off every time.")
@click.option(
    "--scheme",
    multiple=True,
    metavar="NAME=SCHEME",
    help="The test's plan, like stress='{units: 30, failures: 20, stop: 2}'.",
)
@click.option("--method", "methods", multiple=True, metavar="NAME", help="A method to run, or all.")
@click.option(
    "--prior",
    multiple=True,
    metavar="[KEY=]A,B",
    help="A gamma prior, or normal(MEAN,SD), on a parameter; without a key, on all.",
)
@click.option(
    "--loss", multiple=True, metavar="KEY=X", help="k and l of bayes_weighted, linex, or entropy."
)
@click.option(
    "--option", multiple=True, metavar="METHOD.KEY=X", help="An option of a method of your own."
)
@level_option
@click.option(
    "--bootstrap",
    type=click.Choice(["parametric", "nonparametric"]),
    default="parametric",
    metavar="KIND",
    help="parametric, the default, or nonparametric.",
)
@click.option(
    "--bootstrap-estimator",
    default="mle",
    metavar="NAME",
    help="The estimator that the bootstrap repeats, if not mle.",
)
@click.option("--resamples", default=2000, show_default=True, help="Of the bootstrap.")
@click.option("--seed", default=1, show_default=True, help="For resamples and posterior draws.")
@format_option
@report_options
@click.option("--plots", metavar="DIR", help="Also save the figures there.")
@data_options
@plugin_option
def command(
    files: tuple[str, ...],
    form: str,
    report: str | None,
    title: str | None,
    author: str | None,
    plots: str | None,
    **options: Any,
) -> None:
    """Estimate R from data: one file with both samples, or one for each.

    FILE is CSV, TSV or xlsx, or - for standard input. It has a row for each unit, or a column for
    each sample. With a known side it holds just the other sample. One sample alone gives its
    parameters and basis values. An event's variables are the file's groups or columns.

    \b
        sample,time,status        stress,strength
        stress,2.1,1              2.1,4.4
        strength,4.4,1            3.4,9.0+
        strength,9.0,0            5.2,<3

    A status of 0, or 9.0+, is censored. Columns lower and upper give an interval.

    \b
    stressrel fit carbon.csv --stress 20mm --report carbon.html
    stressrel fit strengths.csv --known-stress 330 --target 0.999
    stressrel fit strengths.csv --percentile 5
    stressrel fit parts.csv --event 'low < mid < high'
    """
    check_report_options(report, title, author)
    options["let"] = assignments("--let", options["let"])
    data, sampled = read_for_fit(files, options)
    options["schemes"] = assignments("--scheme", options.pop("scheme"), bare=sampled)
    options["prior"] = assignments("--prior", options["prior"], bare=("others",))
    options["known"] = known_values(options["known"])
    options["loss"] = assignments("--loss", options["loss"])
    options["options"] = {}
    for key, value in assignments("--option", options.pop("option")).items():
        method, _, name = key.partition(".")
        options["options"].setdefault(method, {})[name] = value
    with showing_progress() as show, listening(show):
        result = stressrel.fit(data, **options)
        if report:
            show("Writing the report")
            result.save_report(report, command_line(), title=title, author=author)
        if plots:
            show("Saving the figures")
            result.save_plots(plots)
    if form == "json":
        show_json(result.to_dict())
    else:
        _show(result, form, with_methods=bool(options["methods"]))
    for warning in result.warnings:
        tell("Warning", warning)
    if not result.accepted:
        exit_as_missed()


def _show(result: "FitResult", form: str, with_methods: bool) -> None:
    from stressrel.report.fit import summary, tables

    shown = tables.shown(result, form, with_methods)
    if form == "text":
        show_answer(summary.answer(result), summary.statements(result))
        show_tables(shown, form)
        return
    if form == "csv":
        show_tables([tables.for_csv(result)], form)
    else:
        first, *rest = shown
        note = " ".join(filter(None, [*summary.answer(result), first.note]))
        show_tables([replace(first, note=note), *rest], form)
    for note in result.notes:
        tell("Note", note)
