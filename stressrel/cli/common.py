"""Options and printing that commands share."""

import json
import shlex
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import click

from stressrel.errors import InputError
from stressrel.report.table import Table
from stressrel.report.writers import WRITERS
from stressrel.report.writers.text import wrapped
from stressrel.text import fits, printable, spelled

TARGET_MISSED = 3  # the exit status
PATIENCE = 2.0  # seconds of work before a command starts to show its progress
ARGUMENTS = "stressrel.arguments"  # the key of the command line's arguments in click's context

Command = TypeVar("Command", bound=Callable[..., Any])


format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "csv", "markdown", "latex"]),
    default="text",
    metavar="FORMAT",
    help="text (the default), json, csv, markdown or latex.",
)
level_option = click.option(
    "--level", default=0.95, metavar="X", show_default=True, help="The confidence level."
)
system_option = click.option(
    "--system",
    default="1/1",
    metavar="S/K",
    help="R is for a system of K components, of which at least S must withstand the stress.",
)
loads_option = click.option(
    "--loads", default="1", metavar="N", help="R is the chance of surviving N independent stresses."
)


def seed_option(text: str) -> Callable[[Command], Command]:
    return click.option("--seed", default=1, metavar="N", show_default=True, help=text)


def combined(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """One decorator that adds all these options, which the help lists in this order."""

    def add(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return add


known_options = combined(
    click.option(
        "--known-stress",
        metavar="SIDE",
        help="A stress that is known instead of sampled: a number, or a distribution such as "
        "'normal(mean=300, sd=20)'.",
    ),
    click.option(
        "--known-strength", metavar="SIDE", help="A known strength, written in the same way."
    ),
    loads_option,
)
model_options = combined(
    click.option("--stress-family", metavar="NAME", help="The family of the stress alone."),
    click.option("--strength-family", metavar="NAME", help="The family of the strength alone."),
    click.option(
        "--baseline",
        metavar="TEXT",
        help="The baseline of the family phr (proportional hazards): a distribution of "
        "scipy.stats, such as 'gamma(a=2)'.",
    ),
    system_option,
)
event_options = combined(
    click.option(
        "--event",
        metavar="TEXT",
        help="R is the probability of this event, such as 'a + b < c'. By default, "
        "stress < strength.",
    ),
    click.option(
        "--let",
        multiple=True,
        metavar="NAME=SIDE",
        help="A known variable of the event, such as 'a=normal(mean=20, sd=2)'. Repeat it for "
        "each one.",
    ),
    click.option(
        "--given",
        multiple=True,
        metavar="TEXT",
        help="Make R conditional on this, such as 'strength > 45' after a proof test.",
    ),
)


def assignments(option: str, items: Iterable[str], bare: Sequence[str] = ()) -> dict[str, str]:
    """Read KEY=VALUE items. One without a key is the default for the keys in `bare`."""
    given: dict[str, str] = {}
    for item in items:
        key, equals, value = item.partition("=")
        if not (equals or bare):
            raise InputError(f"{option} {item}: write it as KEY=VALUE")
        key, value = (key.strip(), value) if equals else ("", item)
        if key in given:
            raise InputError(f"{option} {key} is given twice; give it once")
        given[key] = value
    return dict.fromkeys(bare, given.pop("")) | given if "" in given else given


def known_values(items: Iterable[str]) -> dict[str, str]:
    """Read the items of `--known`, each of which may list several values with commas."""
    return assignments("--known", (part for item in items for part in item.split(",")))


def command_line() -> str:
    """The command that is running, quoted so that a shell could run it again."""
    return shlex.join(["stressrel", *click.get_current_context().meta[ARGUMENTS]])


def tell(label: str, message: str, wrap: bool = True) -> None:
    """Write "label: message" to standard error."""
    text = wrapped(message, f"{label}: ", "  ") if wrap else f"{label}: {printable(message)}"
    click.echo(text, err=True)


def show_answer(answer: Iterable[str], statements: Iterable[tuple[str, str]]) -> None:
    """Print the answer's sentences, and then each statement beside its heading."""
    headed = (wrapped(text, f"{heading:<11}") for heading, text in statements)
    click.echo("\n".join([*map(wrapped, answer), "", *headed, ""]))


def show_tables(tables: Iterable[Table], form: str) -> None:
    """Print tables in the format `form`, even if standard output lacks some of their characters."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if form == "text":  # Spell first, so that the columns are measured as they are printed.
        tables = (table.with_text(lambda text: spelled(text, encoding)) for table in tables)
    text = "\n".join(WRITERS[form](table) for table in tables)
    if form in ("csv", "latex") and not fits(text, encoding):  # A program needs the exact labels.
        click.echo(text.encode("utf-8", "backslashreplace"), nl=False)
    else:
        click.echo(text, nl=False)


def exit_as_missed() -> None:
    sys.stdout.flush()  # If the output cannot be written, the exit status must say that instead.
    click.get_current_context().exit(TARGET_MISSED)


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """Yield a function to call with the name of each step. A terminal shows it after `PATIENCE`."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn("line"),
        TextColumn("{task.description}", markup=False),
        TimeElapsedColumn(),
    )
    progress = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    task, timer = progress.add_task("", total=None), threading.Timer(PATIENCE, progress.start)
    timer.start()
    try:
        yield lambda step: progress.update(task, description=printable(step))
    finally:
        timer.cancel()
        timer.join()
        if progress.live.is_started:
            progress.stop()


def show_json(data: Any) -> None:
    click.echo(json.dumps(data, indent=2, allow_nan=False))
