"""The errors that a user can meet, and helpers that word them.

An `InputError` is a fault in what the user gave, and ends a command with the status 2. A `RunError`
has an outside cause, and ends it with 1. Any other exception is a bug.
"""

import re
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import SequenceMatcher, get_close_matches
from pathlib import Path

MISSPELT = 0.75  # Words that share three letters in four are taken for the same word.
ON_COMMAND_LINE = ContextVar("on_command_line", default=False)
# These options are repeated on the command line. In Python each is one keyword, with a mapping.
MAPPINGS = {
    "let": "let",
    "column": "columns",
    "scheme": "schemes",
    "known": "known",
    "where": "where",
    "prior": "prior",
}


class InputError(ValueError):
    """A mistake in the data, the spec or the options that stressrel was given.

    The message says what is wrong and how to mend it, with the file and line if there are any. It
    is a `ValueError`. A command prints the message, and exits with the status 2.

    Examples
    --------
    >>> import stressrel
    >>> try:
    ...     stressrel.fit([1, 2, 3], [4, 6, 8], family="weibul")
    ... except stressrel.InputError as error:
    ...     print("did you mean 'weibull'?" in str(error))
    True
    """


class SeveralMistakes(InputError):
    """Several mistakes at once. The arguments are a heading, and then a message for each."""

    def __str__(self) -> str:
        return "\n  ".join(self.args)


class RunError(RuntimeError):
    """A study stopped for an outside reason, such as a dead worker or a full disk.

    If the run has an output folder, the replications that were finished stay there. Once the cause
    is mended, the same call or command goes on from them. It is a `RuntimeError`. A command prints
    the message, and exits with the status 1.
    """


def option(name: str, value: str = "") -> str:
    """Spell an option as its user writes it: `--stress LABEL`, or in Python `stress=LABEL`."""
    if ON_COMMAND_LINE.get():
        return f"--{name} {value}".strip()
    keyword = MAPPINGS.get(name, name.replace("-", "_"))
    key, equals, item = value.partition("=")
    if equals and name in MAPPINGS:
        return f"{keyword}={{{key!r}: {item}}}"
    return f"{keyword}={value}"


def flag(name: str) -> str:
    """Spell an option that takes no value: `--separate`, or in Python `separate=True`."""
    return option(name, "" if ON_COMMAND_LINE.get() else "True")


def suggest(word: object, choices: Iterable[str]) -> str:
    """Return the remedy for an unknown word: the choice that it stands for, or all of them."""
    choices = list(choices)
    if meant := meant_by(word, choices):
        return f"did you mean {meant!r}?"
    return f"choose from {', '.join(choices)}" if choices else "none is defined"


def meant_by(word: object, choices: Iterable[str]) -> str | None:
    """The choice that the word misspells, or is a part of: `linex` stands for `bayes_linex`.

    A mere likeness is not enough. For example, whoever writes `lse` does not mean `mle`.
    """
    typed, spellings = str(word).lower(), {choice.lower(): choice for choice in choices}
    if typed in spellings:
        return spellings[typed]
    containing = [choice for choice in spellings if typed in choice.split("_")]
    if len(containing) == 1:
        return spellings[containing[0]]
    for choice in get_close_matches(typed, spellings):
        shuffled = sorted(typed) == sorted(choice)
        shortened = choice.startswith(typed) or typed.startswith(choice)
        if shuffled or shortened or _likeness(choice, typed) >= MISSPELT:
            return spellings[choice]
    return None


def _likeness(first: str, second: str) -> float:
    """How alike two words are, from 0 to 1.

    Parts that both have are left out, so that `max_failures` is not taken for `min_failures`.
    """
    common = set(first.split("_")) & set(second.split("_"))
    rest = ("".join(p for p in word.split("_") if p not in common) for word in (first, second))
    return SequenceMatcher(None, next(rest), next(rest)).ratio()


@contextmanager
def users_code(
    name: str, function: object, options: Iterable[tuple[str, object]]
) -> Iterator[None]:
    """Turn a failure of a user's function into one message, with its options and its line.

    `name` is what the message calls the function, and `options` are the pairs of a keyword and a
    value that it was given. In Python, the traceback of the original exception is shown too.
    """
    try:
        yield
    except (InputError, MemoryError, OSError):  # The last two are not the function's fault.
        raise
    except Exception as error:
        file = getattr(getattr(function, "__code__", None), "co_filename", "")
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == file]
        place = f" at line {lines[-1]} of {Path(file).name}" if lines else ""
        given = dict(options)
        values = ", ".join(f"{key}={value!r}" for key, value in given.items())
        remedy = "check the function, and that it suits the model and its options"
        if words := [v for v in given.values() if isinstance(v, str) and re.search(r"\d", v)]:
            remedy = f"{words[0]!r} is passed as text, so if it is a number, write it like 0.5"
        raise InputError(
            f"{name}{f' with {values}' if values else ''} failed{place} "
            f"({type(error).__name__}: {error}); {remedy}"
        ) from error
