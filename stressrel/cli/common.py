"""Options and printing that commands share."""

import json
import shlex
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, TypeVar

import click

from stressrel.errors import InputError
from stressrel.report.table import Table
from stressrel.report.writers import WRITERS
from stressrel.report.writers.text import wrapped
from stressrel.text import fits, printable, spelled

if TYPE_CHECKING:
    from stressrel.model.target import Target

TARGET_MISSED = 3  # the exit status
PATIENCE = 2.0  # the seconds for which a command may work without showing its progress
ARGUMENTS = "stressrel.arguments"  # the key of the command line's arguments in click's context

Command = TypeVar("Command", bound=Callable[..., Any])


format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["text", "json", "csv", "markdown", "latex"]),
    default="text",
    metavar="FORMAT",
    help="text, the default; json, csv, markdown or latex.",
)
level_option = click.option(
    "--level", default=0.95, show_default=True, help="The confidence level."
)
system_option = click.option(
    "--system", default="1/1", metavar="S/K", help="At least S of K strengths must hold."
)
loads_option = click.option(
    "--loads", default="1", metavar="N", help="R is the chance of surviving N independent stresses."
)


def known_options(command: Command) -> Command:
    """Add the options for a known side, and `--loads`."""
    for option in (
        loads_option,
        click.option(
            "--known-strength", metavar="SIDE", help="Likewise, when the stress is sampled."
        ),
        click.option(
            "--known-stress",
            metavar="SIDE",
            help="A stress that is not sampled: a number, or like 'normal(mean=300, sd=20)'.",
        ),
    ):
        command = option(command)
    return command


def model_options(command: Command) -> Command:
    """Add the options for each side's family, and `--system`."""
    for option in (
        system_option,
        click.option(
            "--baseline", metavar="TEXT", help="For phr: from scipy.stats, like 'gamma(a=2)'."
        ),
        click.option("--strength-family", metavar="NAME", help="The strength's own family."),
        click.option("--stress-family", metavar="NAME", help="The stress's own family."),
    ):
        command = option(command)
    return command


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
    return shlex.join(["stressrel", *click.get_current_context().meta[ARGUMENTS]])


def tell(label: str, message: str, wrap: bool = True) -> None:
    """Write to standard error."""
    text = wrapped(message, f"{label}: ", "  ") if wrap else f"{label}: {printable(message)}"
    click.echo(text, err=True)


def show_answer(answer: Iterable[str], statements: Iterable[tuple[str, str]]) -> None:
    """Print the answer's sentences, and then each statement beside its heading."""
    headed = (wrapped(text, f"{heading:<11}") for heading, text in statements)
    click.echo("\n".join([*map(wrapped, answer), "", *headed, ""]))


def show_tables(tables: Iterable[Table], form: str) -> None:
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    if form == "text":  # Spell first, so that the columns are measured as they are printed.
        tables = (table.with_text(lambda text: spelled(text, encoding)) for table in tables)
    text = "\n".join(WRITERS[form](table) for table in tables)
    if form in ("csv", "latex") and not fits(text, encoding):  # A program needs the exact labels.
        click.echo(text.encode("utf-8", "backslashreplace"), nl=False)
    else:
        click.echo(text, nl=False)


def exit_if_missed(target: "Target | None") -> None:
    if target and not target.met:
        exit_as_missed()


def exit_as_missed() -> None:
    sys.stdout.flush()  # A full disk must not pass for a verdict.
    click.get_current_context().exit(TARGET_MISSED)


@contextmanager
def showing_progress() -> Iterator[Callable[[str], None]]:
    """Give a function that names the present step. A terminal shows it once the work is slow."""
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
