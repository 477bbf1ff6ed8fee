"""Loading a user's own families, methods and estimands."""

import runpy
import sys
from collections.abc import Sequence
from pathlib import Path

import click

PLUGINS = "stressrel.plugins"  # the key of their paths in click's context


def loaded_plugins() -> list[str]:
    """The files that the running command was given with `--plugin`."""
    return list(click.get_current_context().meta[PLUGINS])


def _load_plugins(ctx: click.Context, _: click.Parameter, paths: Sequence[str]) -> None:
    """Run each Python file, and register the families of each YAML file."""
    ctx.meta[PLUGINS] = paths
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
    help="Load your own families, methods or estimands from a Python file, or families from a "
    "YAML file.",
)
