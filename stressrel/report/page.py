"""Fill an HTML template. Every value is escaped."""

import base64
from functools import cache
from typing import Any

import jinja2

from stressrel import __version__
from stressrel.text import printable


def as_uri(svg: bytes) -> str:
    """The image as a data URI, so that a page needs no other file."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg).decode()


def render(template: str, **content: Any) -> str:
    return _environment().get_template(template).render(version=__version__, **content)


@cache  # It keeps the compiled templates.
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("stressrel.report"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters["printable"] = printable
    return environment
