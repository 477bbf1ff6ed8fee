"""What it takes to check a page later."""

from collections.abc import Iterator
from datetime import date

from stressrel import __version__


def record(command: str, seed: int | None = None) -> Iterator[tuple[str, str]]:
    """When and how a page was made, each under a heading."""
    yield "Date", date.today().isoformat()
    yield "Command", command
    yield (
        "Version",
        f"stressrel {__version__}" + ("" if seed is None else f", with the seed {seed}"),
    )
