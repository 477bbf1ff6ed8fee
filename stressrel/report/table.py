"""The one table type. Every string in it is plain text, which each writer escapes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rich.cells import cell_len

from stressrel.text import printable


@dataclass(frozen=True)
class Number:
    """A value, and how it is printed. CSV takes the value, with its error and failures if any."""

    value: float
    text: str
    mcse: float | None = None
    failed: int = 0

    def __str__(self) -> str:
        return self.text + (f" [{self.failed}]" if self.failed else "")


Cell = str | Number


@dataclass(frozen=True)
class Table:
    title: str
    stubs: Sequence[str]  # the headings of the columns that name a row
    columns: Sequence[tuple[str, str]]  # the others': a group, which may be empty, and a heading
    rows: Sequence[Sequence[Cell]]
    note: str = ""

    @property
    def grouped(self) -> bool:
        return any(group for group, _ in self.columns)

    @property
    def headings(self) -> list[str]:
        """Each column's heading on one line."""
        return [*self.stubs, *(" ".join(filter(None, column)) for column in self.columns)]

    @property
    def numeric(self) -> list[bool]:
        count = len(self.stubs) + len(self.columns)
        return [any(isinstance(row[i], Number) for row in self.rows) for i in range(count)]

    def groups(self) -> list[tuple[str, int]]:
        """Each run of columns under one group, and its length."""
        runs: list[tuple[str, int]] = []
        for group, _ in self.columns:
            continues = bool(group) and bool(runs) and runs[-1][0] == group
            runs.append((group, runs.pop()[1] + 1 if continues else 1))
        return runs

    def shown_rows(self) -> Iterator[tuple[bool, list[str]]]:
        """Each row as text, without repeated outer labels, and whether it opens a section."""
        outer, previous = max(len(self.stubs) - 1, 0), list[Cell]()
        sections = outer > 0 and 2 * len({row[0] for row in self.rows}) <= len(self.rows)
        for row in self.rows:
            same = 0
            while same < min(outer, len(previous)) and row[same] == previous[same]:
                same += 1
            opens = sections and bool(previous) and same == 0
            yield opens, [""] * same + [printable(str(cell)) for cell in row[same:]]
            previous = list(row)

    def widths(self) -> list[int]:
        headings = [*self.stubs, *(heading for _, heading in self.columns)]
        columns = zip(map(printable, headings), *(row for _, row in self.shown_rows()), strict=True)
        return [max(map(cell_len, column)) for column in columns]

    def panels(self, width: int) -> Iterator["Table"]:
        """Split the table between groups, into parts of at most `width` characters."""
        widths, stubs = [each + 2 for each in self.widths()], len(self.stubs)
        cuts, used, start = [0], 0, 0
        for group, span in self.groups():
            needed = max(sum(widths[stubs + start : stubs + start + span]), cell_len(group) + 2)
            if used and sum(widths[:stubs]) + used + needed - 2 > width:
                cuts, used = [*cuts, start], 0
            used, start = used + needed, start + span
        for first, last in zip(cuts, [*cuts[1:], start], strict=True):
            yield replace(
                self,
                title=f"{self.title} (continued)" if first else self.title,
                columns=self.columns[first:last],
                rows=[[*row[:stubs], *row[stubs + first : stubs + last]] for row in self.rows],
                note=self.note if last == start else "",
            )


def plain_number(value: float, form: str = ".5g") -> Number:
    return Number(value, format(value, form) if math.isfinite(value) else "–")


def small(value: float) -> str:
    """A probability, to four decimals, or to four digits once it is small."""
    if math.isnan(value):
        return "–"
    return f"{value:.4f}" if value >= 0.001 else f"{value:.3e}" if value else "0"


def probability(value: float, complement: float | None = None) -> str:
    """A probability that is never rounded up to 1: it gets more digits as it nears it."""
    rest = 1 - value if complement is None else complement
    if not 0 < rest < 0.001:
        return small(value)
    return f"1 - {rest:.3e}" if rest < 1e-7 else f"{value:.{2 - math.floor(math.log10(rest))}f}"


def measured(value: float, error: float, decimals: int, show_error: bool = True) -> str:
    """0.0224(6) is 0.0224 with an error of 0.0006. Small values get the digits that they need."""
    if not math.isfinite(value):
        return "–" if math.isnan(value) else str(value)
    if not (math.isfinite(error) and error > 0):
        return f"{value:.{decimals}f}"
    place = -math.floor(math.log10(error))
    exponent = (
        math.floor(math.log10(max(abs(value), error))) if place > 7 and abs(value) < 1e-4 else 0
    )
    digits = min(max(place + exponent, 0 if exponent else decimals), 9)
    scaled = max(round(error * 10.0 ** (digits - exponent)), 1)
    suffix = f"({scaled})" * show_error + f"e{exponent}" * bool(exponent)
    return f"{value / 10.0**exponent:z.{digits}f}{suffix}"
