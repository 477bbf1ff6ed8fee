"""Keep a command working when its output lacks a character, is closed, or is on a full disk."""

import codecs
import errno
import io
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import click

from stressrel.cli.common import tell
from stressrel.text import spelled


def _spell_in_ascii(error: UnicodeError) -> tuple[str, int]:
    """A codec's error handler, which writes ≥ as >= where the encoding lacks it."""
    assert isinstance(error, UnicodeEncodeError)
    return spelled(error.object[error.start : error.end], "ascii"), error.end


class _Warnings(logging.Handler):
    """Prints what the library logs, in the same form as any other warning."""

    def emit(self, record: logging.LogRecord) -> None:
        tell("Warning", record.getMessage())


@contextmanager
def standard_streams() -> Iterator[None]:
    """Prepare standard output and error for a command, and report it if they run out of space."""
    codecs.register_error("stressrel", _spell_in_ascii)
    for name in ("stdout", "stderr"):
        # A user who closed the stream wants only the files and the exit status. We open the null
        # device, or one of our files could take the free descriptor and get the workers' output.
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
            os.set_inheritable(getattr(sys, name).fileno(), True)
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):  # Redirected on Windows, it may be in cp1252.
            stream.reconfigure(errors="stressrel")
    logger, handler = logging.getLogger("stressrel"), _Warnings()
    logger.addHandler(handler)
    try:
        yield
    except OSError as error:
        # Only a full standard stream is handled here. An error in writing a file has its name.
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or error.filename:
            raise
        with suppress(OSError):
            sys.stdout.close()  # Otherwise Python would try to flush it again as it exits.
        click.echo(f"Error: the output cannot be written ({error.strerror})", err=True)
        sys.exit(1)
    finally:
        logger.removeHandler(handler)
