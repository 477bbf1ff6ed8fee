"""The commands, which only parse options and print results.

A command imports what it needs when it runs, so that the help and the other commands start quickly.
"""

import sys
from typing import Any

import click

from stressrel import __version__
from stressrel.cli import calc, censor, compare, example, fit, plan, replicate, run, schema
from stressrel.cli.common import ARGUMENTS, tell
from stressrel.cli.streams import standard_streams
from stressrel.errors import ON_COMMAND_LINE, InputError, RunError, SeveralMistakes
from stressrel.report.writers.text import wrapped
from stressrel.text import printable


class Commands(click.Group):
    """The group of all commands. It turns an expected failure into a message and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # The help starts with `fit`, and not in the alphabet's order.

    def main(self, *args: Any, **kwargs: Any) -> Any:
        with standard_streams():
            return super().main(*args, **kwargs)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta[ARGUMENTS] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> None:
        token = ON_COMMAND_LINE.set(True)
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except (InputError, RunError) as error:
            _show_error(error)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            tell("Error", "there is not enough memory; split the work, or use a larger machine")
            ctx.exit(1)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)
        finally:
            ON_COMMAND_LINE.reset(token)


def _show_error(error: Exception) -> None:
    # In a pipe each message stays on one line, for scripts that search it.
    wrap = sys.stderr.isatty()
    heading, *mistakes = error.args if isinstance(error, SeveralMistakes) else [str(error)]
    tell("Error", heading, wrap)
    for text in mistakes:
        click.echo(wrapped(text, "  ", "      ") if wrap else f"  {printable(text)}", err=True)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="stressrel")
def main() -> None:
    """Stress-strength reliability, R = P(stress < strength), from censored life tests.

    Each command has its own --help. To try one on the data that come with stressrel:

    \b
      stressrel example carbon > carbon.csv
      stressrel fit carbon.csv --stress 20mm

    The exit status is 0 for success, 1 for an outside failure such as a full disk, 2 for a mistake
    in the input, and 3 for a target that is not met.
    """


for module in (fit, calc, run, plan, compare, censor, replicate, example, schema):
    main.add_command(module.command)
