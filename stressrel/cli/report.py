"""The options for a page to sign."""

import click

from stressrel.cli.common import Command
from stressrel.errors import InputError


def report_options(command: Command) -> Command:
    """Add `--report`, `--title` and `--author`."""
    for option in (
        click.option("--author", metavar="NAME", help="Who prepared that page."),
        click.option("--title", metavar="TEXT", help="The title of that page."),
        click.option("--report", metavar="FILE.html", help="Also write one self-contained page."),
    ):
        command = option(command)
    return command


def check_report_options(report: str | None, title: str | None, author: str | None) -> None:
    if (title or author) and not report:
        name = "--title" if title else "--author"
        raise InputError(f"{name} goes on the report; give --report FILE.html too")
