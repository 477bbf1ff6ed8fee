"""The one table type. Every string in it is plain text, which each writer escapes."""

import math
from collections.abc import Callable, Iterator, Sequence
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

    def with_text(self, change: Callable[[str], str]) -> "Table":
        """The same table, with every string in it changed."""

        def changed(cell: Cell) -> Cell:
            return change(cell) if isinstance(cell, str) else replace(cell, text=change(cell.text))

        return Table(
            change(self.title),
            [change(stub) for stub in self.stubs],
            [(change(group), change(heading)) for group, heading in self.columns],
            [[changed(cell) for cell in row] for row in self.rows],
            change(self.note),
        )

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

    def panels(self, width: int, wrap: float = math.inf) -> Iterator["Table"]:
        """Split the table into parts of at most `width` characters, between groups if they fit.

        A page can `wrap` a row's name to that many characters.
        """
        widths, stubs = [each + 2 for each in self.widths()], len(self.stubs)
        room = width + 2 - sum(min(each, wrap + 2) for each in widths[:stubs])
        cuts, used, start = [0], 0, 0
        for group, span in self.groups():
            own = widths[stubs + start : stubs + start + span]
            blocks = [[each] for each in own] if sum(own) > max(room, width / 2) else [own]
            for block in blocks:
                needed = max(sum(block), cell_len(group) + 2 if block is own else 0)
                if used and used + needed > room:
                    cuts, used = [*cuts, start], 0
                used, start = used + needed, start + len(block)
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


def numbers(values: Sequence[float]) -> list[Number]:
    """Values in one format, with four digits for the largest and enough to show their spread."""
    finite = [each for each in values if math.isfinite(each)] or [0]
    sizes, spread = [abs(each) for each in finite if each] or [1], max(finite) - min(finite)
    top, least = (math.floor(math.log10(x)) for x in (max(sizes), min(*sizes, spread or math.inf)))
    digits = min(max(4, top - least + 2), 12)
    plain = -4 < top < 7 and max(sizes) < 1e4 * min(sizes)
    form = f"z.{max(digits - 1 - top, 0)}f" if plain else ".3e"
    return [plain_number(each, form) for each in values]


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
    suffix = (f"({scaled})" if show_error else "") + (f"e{exponent}" if exponent else "")
    return f"{value / 10.0**exponent:z.{digits}f}{suffix}"
