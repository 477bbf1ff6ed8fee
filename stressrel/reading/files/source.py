"""One input: its bytes, what is wanted from it, and the errors and notes that name it."""

import hashlib
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, Protocol, SupportsInt

from stressrel.errors import InputError
from stressrel.reading import limits
from stressrel.reading.options import ReadOptions

Row = tuple[int, list[str]]  # a line number and that line's cells


class Frame(Protocol):
    """A data frame of pandas, polars or another library that narwhals knows."""

    @property
    def columns(self) -> Any: ...


def is_frame(value: object) -> bool:
    return hasattr(type(value), "columns") and not isinstance(value, Mapping)


@dataclass
class Source:
    """A file, standard input or a data frame. Notes gather here while it is read."""

    path: str | None  # None for a data frame
    options: ReadOptions
    # The sides that are wanted from it. There are none if it is one of several files, each with one
    # sample, or if `variables` are wanted.
    sides: tuple[str, ...]
    frame: Any = field(default=None, repr=False, compare=False)
    # The label to look for, for each of an event's variables that is wanted from it.
    variables: Mapping[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    checksum: str = ""  # once it is loaded
    selection: str = ""  # the conditions of `where` in words, once they are applied
    # If a workbook's formulas were never calculated: the last row with one, in each column.
    uncalculated: dict[int, int] = field(default_factory=dict)

    @property
    def name(self) -> str:
        if self.path is None:
            return f"the {self.sides[0]} data frame" if len(self.sides) == 1 else "the data frame"
        return "standard input" if self.path == "-" else self.path

    @property
    def labels(self) -> dict[str, str]:
        """The labels that pick its samples, by side."""
        return self.options.labels if self.sides else {}

    @property
    def line_word(self) -> str:
        return "row" if self.path is None else "line"

    def lines(self, numbers: Iterable[SupportsInt]) -> str:
        """Name some lines in a message, as in "lines 3, 5"."""
        shown = _first_few(str(int(number)) for number in numbers)
        return f"{self.line_word}{'s' if ',' in shown else ''} {shown}"

    def error(self, message: str, line: SupportsInt | None = None) -> InputError:
        place = self.name if line is None else f"{self.name}, {self.lines([line])}"
        return InputError(f"{place}: {message}")

    def too_large(self, limit: int, things: str, line: SupportsInt | None = None) -> InputError:
        return self.error(limits.exceeded(limit, things), line)

    def note(self, remark: str) -> None:
        self.notes.append(f"In {self.name}, {remark}.")

    def load(self) -> bytes:
        try:
            if self.path not in (None, "-"):
                with open(self.name, "rb") as file:
                    data = file.read(limits.BYTES + 1)
            elif sys.stdin is None:
                data = b""
            else:
                data = sys.stdin.buffer.read(limits.BYTES + 1)
        except IsADirectoryError:
            raise self.error("this is a folder; name the data file in it") from None
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or str(error)
            raise self.error(f"{cause.lower()}; check the path") from None
        if len(data) > limits.BYTES:
            raise self.too_large(limits.BYTES, "bytes")
        self.checksum = hashlib.sha256(data).hexdigest()
        return data


def quote(*texts: str) -> str:
    """Show the user's text in a message, cut short where it is long."""
    return _first_few(repr(text if len(text) <= 60 else f"{text[:57]}...") for text in texts)


def _first_few(items: Iterable[str], most: int = 8) -> str:
    few = list(islice(items, most + 1))
    return ", ".join(few if len(few) <= most else [*few[:most], "..."])
