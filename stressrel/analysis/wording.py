"""Pieces of the messages of a fit."""

from stressrel.errors import ON_COMMAND_LINE, option


def flag(name: str) -> str:
    """Spell an option that takes no value: `--separate`, or in Python `separate=True`."""
    return option(name, "" if ON_COMMAND_LINE.get() else "True")


def family_option(samples: int, family: str = "NAME") -> str:
    """How to name a family for so many samples, without making them share its shape."""
    named = option("family", family)
    return f"{named} with {flag('separate')}" if samples > 1 else named
