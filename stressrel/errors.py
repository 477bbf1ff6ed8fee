"""The errors that a user can meet."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A fault in the user's data, spec or options. The message names cause and remedy."""


class RunError(RuntimeError):
    """A study that stopped for an outside reason, such as a dead worker or a full disk."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """Return the remedy for an unknown word: the nearest choice, or all of them."""
    choices = list(choices)
    if nearest := get_close_matches(str(word).lower(), choices, n=1):
        return f"did you mean {nearest[0]!r}?"
    return f"choose from {', '.join(choices)}" if choices else "none is defined"
