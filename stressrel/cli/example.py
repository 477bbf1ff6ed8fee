"""`stressrel example`: print a spec or a data file that comes with the package."""

from pathlib import Path

import click

import stressrel
from stressrel.errors import InputError, suggest

KINDS = {
    "*.yaml": "spec for run",
    "data/*.csv": "data for fit",
    "published/*.csv": "printed values for compare",
    "published/*.causes.yaml": "why some of those differ",
}


def _bundled() -> dict[str, tuple[Path, str]]:
    """Each example's file and what it is for, by its name."""
    package = Path(stressrel.__file__).parent
    # A wheel holds the experiments inside the package, and a checkout beside it.
    root = next(p for p in (package / "experiments", package.parent / "experiments") if p.is_dir())
    return {
        f"{'published/' if file.parent.name == 'published' else ''}{file.stem}": (file, kind)
        for pattern, kind in KINDS.items()
        for file in sorted(root.glob(pattern))
    }


@click.command("example", short_help="Print a bundled spec or data file.")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """Print a bundled spec or data file to start from. Without a NAME, list them.

    \b
    Example:
      stressrel example carbon > carbon.csv
    """
    files = _bundled()
    if name is None:
        for key, (_, kind) in files.items():
            click.echo(f"{key:<32}{kind}")
        return
    key = name.removesuffix(".yaml").removesuffix(".csv")
    if key not in files:
        raise InputError(f"there is no example {name!r}; {suggest(key, files)}")
    click.echo(files[key][0].read_bytes(), nl=False)
