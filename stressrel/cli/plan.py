"""`stressrel plan`: how large a test must be, and which scheme serves it best."""

import math
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, Any

import click

import stressrel
from stressrel.cli.common import (
    command_line,
    format_option,
    known_options,
    known_values,
    level_option,
    model_options,
    seed_option,
    show_answer,
    show_json,
    show_tables,
    tell,
)
from stressrel.cli.data import READING, data_options, read_sampled
from stressrel.cli.help import Sectioned
from stressrel.cli.plugins import loaded_plugins, plugin_option
from stressrel.errors import InputError
from stressrel.report.writers.text import terminal_width, wrapped
from stressrel.text import printable

if TYPE_CHECKING:
    from stressrel.planning.result import Plan
    from stressrel.planning.sizing import Step

SECTIONS = {
    "The goal": "target power length level",
    "The test": "schemes survive survivors",
    "The truth assumed": "reliability family parameters pilot known_stress known_strength loads "
    "system stress_family strength_family baseline",
    "The analysis": "method known common fit",
    "Reading a pilot": " ".join(READING),
    "Simulation, where there is no exact theory": "replications seed",
}


@click.command(
    "plan", cls=Sectioned, sections=SECTIONS, short_help="Find how large a test must be."
)
@click.option(
    "--target", type=float, metavar="R", help="The R that the one-sided lower bound must reach."
)
@click.option(
    "--power",
    default=0.8,
    metavar="P",
    show_default=True,
    help="The chance with which it must do so.",
)
@click.option(
    "--length",
    type=float,
    metavar="X",
    help="The largest mean length that the interval for R may have.",
)
@level_option
@click.option(
    "--scheme",
    "schemes",
    multiple=True,
    metavar="SCHEME",
    help="A scheme to assess, such as 'units: 30, failures: 10'. Repeat it to rank several.",
)
@click.option(
    "--survive",
    type=float,
    metavar="X",
    help="Plan a zero-failure test: find how many units must survive this load or time.",
)
@click.option(
    "--survivors",
    metavar="N",
    help="Plan a zero-failure test: find the load or time that N units must survive.",
)
@click.option("--reliability", type=float, metavar="R", help="The true R that you expect.")
@click.option(
    "--family",
    metavar="NAME",
    help="The family, as in fit. By default exponential, or the one that fits the pilot best.",
)
@click.option(
    "--parameters",
    metavar="YAML",
    default="{}",
    help="The other true parameters, such as 'shape: 2', written as in a study's spec.",
)
@click.option(
    "--pilot",
    multiple=True,
    metavar="FILE",
    help="Take the truth from a fit to these data. Repeat it if each sample has a file.",
)
@known_options
@model_options
@click.option(
    "--method",
    default="matching",
    metavar="NAME",
    help="How the test will be analysed: matching (the default) if fit will be given a family, or "
    "averaged if it will not.",
)
@click.option(
    "--known",
    multiple=True,
    metavar="NAME=X",
    help="A parameter that the analysis will know: shape=2 for both samples, or stress.shape=2 for "
    "one.",
)
@click.option(
    "--common",
    metavar="NAME,…",
    help="The parameters that the samples share. All others are separate.",
)
@click.option(
    "--fit",
    metavar="WORD|YAML",
    help="Instead of --known and --common: whether the shape is common, known or separate. It "
    "also takes lists, such as 'common: [shape], known: [threshold]'.",
)
@data_options
@click.option(
    "--replications",
    default=4000,
    metavar="N",
    show_default=True,
    help="How many times to simulate each test.",
)
@seed_option("The seed of the simulation.")
@format_option
@plugin_option
def command(parameters: str, pilot: tuple[str, ...], form: str, **options: Any) -> None:
    """Find how large a test must be, or rank censoring schemes.

    State a goal with --target or --length, and the truth that you expect with --reliability or
    --pilot. The answer is the number of failures that each sample needs. For a test in which no
    unit may fail, give --survive or --survivors.

    \b
    Examples:
      stressrel plan --reliability 0.97 --target 0.9
      stressrel plan --pilot trial.csv --family weibull --target 0.9
      stressrel plan --known-stress 6 --family weibull --known shape=3 \\
          --target 0.99 --survive 12
    """
    from stressrel.spec.document import inline

    data = read_sampled(pilot, options) if pilot else None
    for name in READING:
        if options.pop(name, None):
            flag = f"--{name.replace('_', '-')}"
            raise InputError(f"{flag} says how to read a pilot; give --pilot FILE too")
    if ":" in (options["fit"] or ""):
        options["fit"] = inline(options["fit"], "--fit")
    options["known"] = known_values(options["known"])
    truth = inline(parameters, "--parameters")
    with _progress(is_slow=options["method"] == "averaged") as progress:
        plan = stressrel.plan(parameters=truth, pilot=data, progress=progress, **options)
    if form == "json":
        show_json(plan.to_dict())
    else:
        # An average over families takes no parameter as known or common.
        fixed = options["known"] or options["common"] or options["fit"] not in (None, "separate")
        _show(plan, form, can_average=not fixed)
    for warning in plan.warnings:
        tell("Warning", warning)


@contextmanager
def _progress(is_slow: bool) -> Iterator[Callable[["Step"], None]]:
    """A terminal shows the size being tried. A slow search also leaves a line for each size."""
    from rich.console import Console

    from stressrel.report.plan_summary import step_taken

    console = Console(stderr=True, highlight=False)
    status = console.status("Trying tests, which can take minutes")

    def show(step: "Step") -> None:
        if math.isinf(step.found.replications):  # An exact figure takes no time.
            return
        status.update(step_taken(step))
        if is_slow and step.enough is not None:
            console.print(step_taken(step))

    with status if console.is_terminal else nullcontext():
        yield show


def _show(plan: "Plan", form: str, can_average: bool) -> None:
    from stressrel.report import plan_summary as summary

    averaged = f"{command_line()} --method averaged" if can_average else None
    conditions = summary.conditions(plan, loaded_plugins(), averaged)
    if form != "text":
        show_tables([summary.for_csv(plan) if form == "csv" else summary.planned_tests(plan)], form)
        for text, line in conditions:
            tell("Note", f"{text} {line}".strip(), wrap=not line)
        for note in plan.notes:
            tell("Note", note)
        return
    plan, key = summary.numbered(plan)
    click.echo(wrapped(summary.advice(plan)))
    for text, line in conditions:
        click.echo("\n".join([wrapped(text), *([_continued(line)] if line else [])]))
    show_answer([], [*summary.statements(plan), *key])
    if not plan.zero_failure:
        show_tables([summary.planned_tests(plan)], form)


def _continued(command: str) -> str:
    """Break a command into lines that fit the terminal, with backslashes between them."""
    parts = [""]  # An option stays on one line with its value.
    for word in shlex.split(command):
        parts += [""] if word.startswith("--") else []
        parts[-1] += f" {printable(shlex.quote(word))}"
    lines = [" "]
    for part in parts:
        if len(lines[-1] + part) > terminal_width() - 2:
            lines.append("     ")
        lines[-1] += part
    return " \\\n".join(lines)
