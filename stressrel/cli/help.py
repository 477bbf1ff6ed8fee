"""A command's help, with its options in sections."""

from collections.abc import Mapping
from typing import Any

import click


class Sectioned(click.Command):
    """A command whose help lists its options under headings.

    `sections` gives each heading the names of its options, separated by spaces. The remaining
    options come last, under "Other".
    """

    def __init__(self, *args: Any, sections: Mapping[str, str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.sections = sections

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = (option for option in self.get_params(ctx) if isinstance(option, click.Option))
        rows = {option.name: row for option in options if (row := option.get_help_record(ctx))}
        sections = {
            heading: [rows.pop(name) for name in names.split()]
            for heading, names in self.sections.items()
        }
        for heading, listed in (sections | {"Other": list(rows.values())}).items():
            with formatter.section(heading):
                formatter.write_dl(listed)
