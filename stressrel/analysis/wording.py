"""Pieces of the messages of a fit."""

from decimal import ROUND_CEILING, Context

from stressrel.errors import ON_COMMAND_LINE, option


def flag(name: str) -> str:
    """Spell an option that takes no value: `--separate`, or in Python `separate=True`."""
    return option(name, "" if ON_COMMAND_LINE.get() else "True")


def family_option(samples: int, family: str = "NAME") -> str:
    """How to name a family for so many samples, without making them share its shape."""
    named = option("family", family)
    return f"{named} with {flag('separate')}" if samples > 1 else named


def rounded_up(bound: float) -> str:
    """An upper bound to three digits, which still holds as it is printed."""
    return f"{float(Context(3, ROUND_CEILING).create_decimal(bound)):g}"
