"""Loading a user's own families, methods and estimands."""

import runpy
import sys
from collections.abc import Sequence
from pathlib import Path

import click


def _load_plugins(_: click.Context, __: click.Parameter, paths: Sequence[str]) -> None:
    """Run each Python file, and register the families of each YAML file."""
    for path in paths:
        if Path(path).suffix.lower() in (".yaml", ".yml"):
            from stressrel.spec.families import register_file

            register_file(path)
            continue
        # The plugin may import its neighbours. Its folder comes last, so that it hides no library,
        # and stays on the path, since a function may import as it runs.
        if (folder := str(Path(path).resolve().parent)) not in sys.path:
            sys.path.append(folder)
        runpy.run_path(path)


plugin_option = click.option(
    "--plugin",
    multiple=True,
    type=click.Path(exists=True, dir_okay=False),
    callback=_load_plugins,
    expose_value=False,
    help="Your own families, methods or estimands: a Python file to run first, or YAML families.",
)
