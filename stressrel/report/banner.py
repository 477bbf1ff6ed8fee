"""The coloured heading of an answer, on a page or in a notebook."""

from collections.abc import Sequence
from typing import NamedTuple

from stressrel.model.target import Target
from stressrel.text import counted

RED, AMBER, GREEN, GREY = "#b00020", "#e69f00", "#00795a", "#666666"
INK = "#1c1c1c"  # the colour of a page's text


class Banner(NamedTuple):
    """The heading above an answer. Only a missed target is red."""

    heading: str  # empty if there is nothing to judge
    colour: str
    ink: str = "#ffffff"  # the colour of the heading's text


def banner_for(
    target: Target | None, failed_checks: Sequence[str], warnings: Sequence[str]
) -> Banner:
    failed = f"{counted(len(failed_checks), 'check')} failed"
    if target and not target.met:
        return Banner("✗ Target not met" + (f", and {failed}" if failed_checks else ""), RED)
    if failed_checks:
        return Banner(f"Target met, but {failed}" if target else failed, AMBER, INK)
    if target:
        provisos = f", with {counted(len(warnings), 'warning')}" if warnings else ""
        return Banner(f"✓ Target met{provisos}", GREEN)
    return Banner("", AMBER if warnings else GREY)
