"""`stressrel plan`: how large a test must be, and which scheme serves it best."""

import math
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from itertools import pairwise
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
    show_answer,
    show_json,
    show_tables,
    tell,
)
from stressrel.cli.data import READING, data_options, read_sampled
from stressrel.cli.help import Sectioned
from stressrel.cli.plugins import plugin_option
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
}


@click.command(
    "plan", cls=Sectioned, sections=SECTIONS, short_help="Find how large a test must be."
)
@click.option("--target", type=float, metavar="R", help="What the one-sided bound must reach.")
@click.option("--power", default=0.8, metavar="P", show_default=True, help="The chance of that.")
@click.option("--length", type=float, metavar="X", help="The most for the interval's mean length.")
@level_option
@click.option(
    "--scheme",
    "schemes",
    multiple=True,
    metavar="SCHEME",
    help="A candidate, like 'units: 30, failures: 10'. Repeat it to rank several.",
)
@click.option(
    "--survive",
    type=float,
    metavar="X",
    help="A zero-failure test: how many units must survive this load or time?",
)
@click.option("--survivors", metavar="N", help="Or what load or time must N units survive?")
@click.option("--reliability", type=float, metavar="R", help="The R that you expect.")
@click.option(
    "--family", metavar="NAME", help="As in fit. By default exponential, or a pilot's best."
)
@click.option(
    "--parameters",
    metavar="YAML",
    default="{}",
    help="The rest of the truth, as in a spec: 'shape: 2'.",
)
@click.option(
    "--pilot",
    multiple=True,
    metavar="FILE",
    help="Data to fit the truth to. Repeat it if each sample has a file.",
)
@known_options
@model_options
@click.option(
    "--method",
    default="matching",
    metavar="NAME",
    help="matching, the default, as fit with a family; or averaged, as fit without one.",
)
@click.option(
    "--known",
    multiple=True,
    metavar="NAME=X",
    help="A true value that the analysis will know; stress.NAME=X for one side.",
)
@click.option("--common", metavar="NAME,…", help="Exactly these are taken as the same in both.")
@click.option(
    "--fit",
    metavar="WORD|YAML",
    help="Or as in a spec: the shape is common, known or separate; "
    "or 'common: [shape], known: [threshold]'.",
)
@data_options
@click.option(
    "--replications",
    default=4000,
    metavar="N",
    show_default=True,
    help="Where there is no exact theory.",
)
@click.option("--seed", default=1, metavar="N", show_default=True, help="Of those replications.")
@format_option
@plugin_option
def command(parameters: str, pilot: tuple[str, ...], form: str, **options: Any) -> None:
    """Find how many failures a test needs, or how many survivors, and rank schemes.

    \b
    stressrel plan --reliability 0.97 --target 0.9
    stressrel plan --pilot trial.csv --family weibull --target 0.9
    stressrel plan --known-stress 6 --family weibull --known shape=3 \\
        --target 0.99 --survive 12
    """
    from stressrel.spec.document import inline

    data = read_sampled(pilot, options) if pilot else None
    for name in READING:
        if options.pop(name, None):
            raise InputError(f"--{name} says how to read a pilot; give --pilot FILE too")
    if ":" in (options["fit"] or ""):
        options["fit"] = inline(options["fit"], "--fit")
    options["known"] = known_values(options["known"])
    truth = inline(parameters, "--parameters")
    with _progress(is_slow=options["method"] == "averaged") as progress:
        plan = stressrel.plan(parameters=truth, pilot=data, progress=progress, **options)
    if form == "json":
        show_json(plan.to_dict())
    else:
        assumes = options["known"] or options["common"] or options["fit"] not in (None, "separate")
        _show(plan, form, can_average=not assumes)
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
    conditions = summary.conditions(plan, _plugins(), averaged)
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
    """The command on lines that fit the terminal, and that a shell joins again."""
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


def _plugins() -> list[str]:
    """The files that this command loads by `--plugin`, which `fit` will need too."""
    words = shlex.split(command_line().replace(" --plugin=", " --plugin "))
    return [path for option, path in pairwise(words) if option == "--plugin"]
