"""`stressrel fit`: R, or one sample's percentiles, from data files."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

import stressrel
from stressrel.analysis.progress import listening
from stressrel.cli.common import (
    assignments,
    command_line,
    event_options,
    exit_as_missed,
    format_option,
    known_options,
    known_values,
    level_option,
    model_options,
    seed_option,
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
    help="The family to fit, such as weibull, normal, lognormal, gamma, gumbel (the largest "
    "extreme value), smallest_extreme, weibull3 or scipy.NAME. The samples have the same shape or "
    "sd, unless you add --separate. If you name no family, the answer is an average over several.",
)
@click.option(
    "--families",
    metavar="NAME,…",
    help="Compare these families, which may include your own, and average over them alone.",
)
@model_options
@known_options
@click.option(
    "--target",
    type=float,
    metavar="R",
    help="The R that the one-sided lower bound must reach. The exit status is 3 if it does not.",
)
@click.option(
    "--percentile",
    multiple=True,
    metavar="P",
    help="Also give bounds on this percentile, such as 5. It is that of the only sample, or else "
    "of the strength.",
)
@click.option(
    "--by",
    metavar="COLUMN",
    help="Fit each group of rows that have the same value in this column. The target is met only "
    "if every group meets it.",
)
@click.option(
    "--paired",
    is_flag=True,
    help="Each row has one unit's stress and strength. Fit their difference, the margin.",
)
@click.option("--strict", is_flag=True, help="Exit with the status 3 if any check fails.")
@event_options
@click.option(
    "--separate",
    is_flag=True,
    help="Give each sample its own shape or sd, as a load and a strength usually need.",
)
@click.option(
    "--common",
    metavar="NAME,…",
    help="The parameters that the samples share. All others are separate.",
)
@click.option(
    "--known",
    multiple=True,
    metavar="NAME=X",
    help="Fix a parameter at a known value: shape=2 for every sample, or stress.shape=2 for one.",
)
@click.option("--shape", type=float, metavar="X", help="The shape, if it is known.")
@click.option("--location", type=float, metavar="X", help="A known location, for rayleigh.")
@click.option("--sd", type=float, metavar="X", help="A known sd, for normal.")
@click.option(
    "--sdlog", type=float, metavar="X", help="A known sd of the logarithm, for lognormal."
)
@click.option("--scale", type=float, metavar="X", help="A known scale, for generalized_rayleigh.")
@click.option(
    "--threshold", default=0.0, metavar="X", help="Subtract X from every value before the fit."
)
@click.option(
    "--scheme",
    multiple=True,
    metavar="[NAME=]SCHEME",
    help="How a sample was censored, such as stress='{units: 30, failures: 20, stop: 2}'. By "
    "default, this is inferred from the data.",
)
@click.option(
    "--method",
    "methods",
    multiple=True,
    metavar="NAME",
    help="Run and list this method, such as boot_t. Repeat it for more, or give all.",
)
@click.option(
    "--prior",
    multiple=True,
    metavar="[KEY=]A,B",
    help="A gamma prior with shape A and rate B, for the parameter KEY or else for all. "
    "KEY=normal(MEAN,SD) gives a normal prior.",
)
@click.option(
    "--loss",
    multiple=True,
    metavar="KEY=X",
    help="A constant of a Bayes estimate's loss. KEY is linex, entropy, or k or l for "
    "bayes_weighted.",
)
@click.option(
    "--option",
    multiple=True,
    metavar="METHOD.KEY=X",
    help="Pass an option to a method of your own.",
)
@level_option
@click.option(
    "--bootstrap",
    type=click.Choice(["parametric", "nonparametric"]),
    default="parametric",
    metavar="KIND",
    help="parametric (the default) or nonparametric.",
)
@click.option(
    "--bootstrap-estimator",
    default="mle",
    metavar="NAME",
    help="The estimator that the bootstrap runs on each resample. By default, mle.",
)
@click.option(
    "--resamples",
    default=2000,
    metavar="N",
    show_default=True,
    help="How many resamples the bootstrap draws.",
)
@seed_option("The seed of the resamples and posterior draws.")
@format_option
@report_options
@click.option(
    "--plots", metavar="DIR", help="Also save the figures in this folder, as PNG and SVG."
)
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
    """Estimate R = P(stress < strength) from data, with a lower confidence bound.

    Give one FILE with both samples, or one for each. A file is CSV, TSV or xlsx, and - stands for
    standard input. It has either a row for each unit, or a column for each sample:

    \b
        sample,time,status        stress,strength
        stress,2.1,1              2.1,4.4
        strength,4.4,1            3.4,9.0+
        strength,9.0,0            5.2,<3

    A status of 0, or a value like 9.0+, marks a unit that had not failed by then. For failures
    that are known only to lie in an interval, use the columns lower and upper.

    If the stress or the strength is known, the file holds only the other sample. One sample with
    nothing known gives its parameters and basis values instead of R. With --event, the variables
    are the file's samples, by their labels or columns.

    \b
    Examples:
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

    if form == "text":
        show_answer(summary.answer(result), summary.statements(result))
        show_tables(tables.shown(result, form, with_methods), form)
        return
    if form == "csv":
        show_tables([tables.for_csv(result)], form)
    else:  # Markdown and LaTeX hold only tables, so the answer goes into the first one's note.
        first, *rest = tables.shown(result, form, with_methods)
        note = " ".join(filter(None, [*summary.answer(result), first.note]))
        show_tables([replace(first, note=note), *rest], form)
    for note in result.notes:
        tell("Note", note)
