"""A report to sign, with the record of how it was made."""

import os
from collections.abc import Mapping
from datetime import date
from typing import Any

from stressrel import __version__
from stressrel.report.files import write_page
from stressrel.report.page import render


def write_signed(
    template: str,
    path: str | os.PathLike[str],
    *,
    title: str,
    author: str | None,
    command: str,
    seed: int | None = None,
    checksums: Mapping[str, str] = {},
    **content: Any,
) -> None:
    """Fill a template that extends signed.html, and write it.

    `checksums` has the SHA-256 of each data set, by its name. `content` goes to the template.
    """
    today = date.today().isoformat()
    seeded = "" if seed is None else f", with the seed {seed}"
    record = [
        ("Date", today),
        ("Command", command),
        ("Version", f"stressrel {__version__}{seeded}"),
        *(("Data", f"{name}, SHA-256 {checksum}") for name, checksum in checksums.items()),
    ]
    # The first page may be filed by itself, so it says which data it is about.
    sources = (f"{name} (SHA-256 {checksum[:8]}…)" for name, checksum in checksums.items())
    byline = [*filter(None, [author]), today, *sources]
    page = render(template, title=title, author=author, byline=byline, record=record, **content)
    write_page(page, path)
