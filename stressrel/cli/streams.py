"""Standard output and error, where they lack a character, are closed or are full."""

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


def _plainly(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return spelled(error.object[error.start : error.end], "ascii"), error.end


class _Warnings(logging.Handler):
    """Shows what the library logs like any other warning."""

    def emit(self, record: logging.LogRecord) -> None:
        tell("Warning", record.getMessage())


@contextmanager
def standard_streams() -> Iterator[None]:
    codecs.register_error("stressrel", _plainly)
    for name in ("stdout", "stderr"):
        # Whoever closed it wants only the files and the exit status. Opening another also keeps
        # a file of ours from taking its descriptor, to which workers would then print.
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
            os.set_inheritable(getattr(sys, name).fileno(), True)
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):  # as in cp1252, when redirected on Windows
            stream.reconfigure(errors="stressrel")
    logger, handler = logging.getLogger("stressrel"), _Warnings()
    logger.addHandler(handler)
    try:
        yield
    except OSError as error:
        # Files of our own are guarded where they are written.
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or error.filename:
            raise
        with suppress(OSError):
            sys.stdout.close()  # or Python would try the rest again as it exits
        click.echo(f"Error: the output cannot be written ({error.strerror})", err=True)
        sys.exit(1)
    finally:
        logger.removeHandler(handler)
