"""The options that settle what a file leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from stressrel.errors import InputError, option, suggest

# docs/data-files.md says what each role means.
ROLES = (
    *("sample", "time", "status", "censored", "removed", "count", "failures", "repeats"),
    *("lower", "upper", "qualifier", "suspensions", "entry", "rank"),
    *("stress", "strength", "ignore"),
)
DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


@dataclass
class ReadOptions:
    """The keywords of `stressrel.read`, checked. Its docstring describes them."""

    stress: str | None = None
    strength: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    failed: str | None = None
    censored: str | None = None
    where: Mapping[str, object] = field(default_factory=dict)
    ignore_others: bool = False
    by: str | None = None

    def __post_init__(self) -> None:
        # A name such as 2024 may be given as a number.
        self.sheet, self.by = (None if n is None else str(n) for n in (self.sheet, self.by))
        for keyword, value in (("columns", self.columns), ("where", self.where)):
            if not isinstance(value, Mapping):
                raise InputError(f"{keyword}={value!r}: give a mapping, such as {{'a': 'b'}}")
        if self.encoding is not None:
            try:
                "text".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(
                    f"{option('encoding', repr(self.encoding))}: unknown encoding; "
                    "try utf-8, utf-16 or cp1252"
                ) from None
        if self.delimiter is not None:
            self.delimiter = DELIMITER_NAMES.get(self.delimiter.lower(), self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter.isalnum() or self.delimiter in '".\r\n\0':
                raise InputError(
                    f"{option('delimiter', repr(self.delimiter))}: cannot separate columns; "
                    "give one character such as ';', or tab or space"
                )
        if self.decimal not in (None, ".", ","):
            raise InputError(
                f"{option('decimal', repr(self.decimal))}: not a decimal mark; give '.' or ','"
            )
        for role, name in self.named_columns:
            if role not in ROLES:
                raise InputError(
                    f"{column_option(role, name)}: unknown role {role!r}; {suggest(role, ROLES)}"
                )

    @property
    def named_columns(self) -> list[tuple[str, str]]:
        """Each role with each name given for it."""
        return [
            (role.strip().lower(), str(name))
            for role, value in self.columns.items()
            for name in (value if isinstance(value, list | tuple) else [value])
        ]

    @property
    def lists_codes(self) -> bool:
        """Whether the user said which status codes mean failed, or which mean censored."""
        return self.failed is not None or self.censored is not None

    @property
    def selecting(self) -> list[str]:
        """The names of the columns that select or split the rows."""
        return [str(name) for name in (*self.where, self.by) if name is not None]

    @property
    def labels(self) -> dict[str, str]:
        """The label given for each side, if any."""
        given = {"stress": self.stress, "strength": self.strength}
        return {side: str(label) for side, label in given.items() if label is not None}


def column_option(role: str, *names: str) -> str:
    """Spell the option that gives these columns a role, ready to be pasted."""
    return option("column", f"{role}={repr(','.join(names)) if names else 'NAME'}")


def decimal_options() -> str:
    return " or ".join(option("decimal", repr(mark)) for mark in ".,")


def hint_for_one_sample() -> str:
    """Suggest a known stress, which is what a file without a second sample usually needs."""
    return f" (for strengths alone, give {option('known-stress', 'SIDE')})"
