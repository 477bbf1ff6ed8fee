"""The options for the HTML report of `fit` and `calc`."""

import click

from stressrel.cli.common import combined
from stressrel.errors import InputError

report_options = combined(
    click.option("--report", metavar="FILE.html", help="Also write a report, as one HTML file."),
    click.option("--title", metavar="TEXT", help="The report's title."),
    click.option("--author", metavar="NAME", help="The report's author."),
)


def check_report_options(report: str | None, title: str | None, author: str | None) -> None:
    if (title or author) and not report:
        name = "--title" if title else "--author"
        raise InputError(f"{name} goes on the report; give --report FILE.html too")
