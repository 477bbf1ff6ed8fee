"""stressrel example"""

from pathlib import Path

import click

import stressrel
from stressrel.errors import InputError, suggest


def _bundled() -> dict[str, Path]:
    package = Path(stressrel.__file__).parent
    # A wheel holds the experiments inside the package, and a checkout beside it.
    root = next(p for p in (package / "experiments", package.parent / "experiments") if p.is_dir())
    files = {
        file.stem: file
        for pattern in ("*.yaml", "data/*.csv")
        for file in sorted(root.glob(pattern))
    }
    return files | {f"published/{file.stem}": file for file in sorted(root.glob("published/*.csv"))}


@click.command("example", short_help="Print a bundled spec or data file.")
@click.argument("name", required=False)
def command(name: str | None) -> None:
    """Print a bundled spec or data file to start from; without a NAME, list them.

    \b
    stressrel example carbon > carbon.csv
    """
    files = _bundled()
    if name is None:
        for key, file in files.items():
            kind = {"data": "data for fit", "published": "printed values for compare"}
            click.echo(f"{key:<30}{kind.get(file.parent.name, 'spec for run')}")
        return
    key = name.removesuffix(".yaml").removesuffix(".csv")
    if key not in files:
        raise InputError(f"there is no example {name!r}; {suggest(key, files)}")
    click.echo(files[key].read_bytes(), nl=False)
