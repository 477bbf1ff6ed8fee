"""The one table type, and the formats of the numbers in it.

A `Table` holds plain text and numbers, and knows no output format. The writers in `writers/` turn
it into text, Markdown, LaTeX or CSV, and escape every string as they do so.

                     ── mle ──     a group of columns
    Set  Scheme      bias   mse    two stubs, which name a row, and two headings
    p    complete    0.01  0.02    a row has a cell for each stub, and then for each column
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from rich.cells import cell_len

from stressrel.text import printable

GAP = 2  # characters between columns


@dataclass(frozen=True)
class Number:
    """A value, and how it is printed. CSV takes the value and not the text."""

    value: float
    text: str
    mcse: float | None = None  # the Monte Carlo error, if it was simulated
    failed: int = 0  # the replications that gave no answer

    def __str__(self) -> str:
        return self.text + (f" [{self.failed}]" if self.failed else "")


Cell = str | Number


@dataclass(frozen=True)
class Typesetting:
    """The parts of a table that only the LaTeX writer uses. In these, $…$ is mathematics."""

    label: str = ""  # by default, it is made from the title
    title: str = ""  # in place of the plain one
    headings: Mapping[str, str] = field(default_factory=dict)  # each in place of its plain key
    stub: int | None = None  # which stub has those headings, if they are not above the columns
    names: Collection[str] = ()  # Those that are symbols, like Θ1 or r1, get subscripts.


@dataclass(frozen=True)
class Table:
    title: str
    stubs: Sequence[str]  # the headings of the columns that name a row
    columns: Sequence[tuple[str, str]]  # each other column's group, or "", and its heading
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    typesetting: Typesetting = field(default_factory=Typesetting)

    @property
    def grouped(self) -> bool:
        return any(group for group, _ in self.columns)

    @property
    def headings(self) -> list[str]:
        """Each column's heading on one line."""
        return [*self.stubs, *(" ".join(filter(None, column)) for column in self.columns)]

    @property
    def numeric(self) -> list[bool]:
        """For each stub and column, whether it holds a number, and so is aligned to the right."""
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
            self.typesetting,
        )

    def groups(self) -> list[tuple[str, int]]:
        """Each group of adjacent columns, with its span. An ungrouped column stands alone."""
        runs: list[tuple[str, int]] = []
        for group, _ in self.columns:
            continues = bool(group) and bool(runs) and runs[-1][0] == group
            runs.append((group, runs.pop()[1] + 1 if continues else 1))
        return runs

    def shown_rows(self) -> Iterator[tuple[bool, list[str]]]:
        """For each row, whether it opens a section, and its cells as text.

        A stub that repeats the row above is left blank, unless it is the last stub. A new value of
        the first stub opens a section, if the sections have two rows or more on average.
        """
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
        """The width of each stub and column, in a terminal's characters."""
        headings = [*self.stubs, *(heading for _, heading in self.columns)]
        columns = zip(map(printable, headings), *(row for _, row in self.shown_rows()), strict=True)
        return [max(map(cell_len, column)) for column in columns]

    def panels(self, width: int, wrap: float = math.inf) -> Iterator["Table"]:
        """Split the table into panels of at most `width` characters, which all repeat the stubs.

        A group of columns stays together if it fits. A stub counts as at most `wrap` characters
        wide, since a page can wrap long names.
        """
        stubs, cuts = len(self.stubs), self._cuts(width, wrap)
        for first, last in pairwise(cuts):
            yield replace(
                self,
                title=f"{self.title} (continued)" if first else self.title,
                columns=self.columns[first:last],
                rows=[[*row[:stubs], *row[stubs + first : stubs + last]] for row in self.rows],
                note=self.note if last == cuts[-1] else "",
            )

    def _cuts(self, width: int, wrap: float) -> list[int]:
        """The column at which each panel starts, and finally the number of columns."""
        widths, stubs = [size + GAP for size in self.widths()], len(self.stubs)
        room = width + GAP - sum(min(size, wrap + GAP) for size in widths[:stubs])
        cuts, used, start = [0], 0, 0
        for group, span in self.groups():
            sizes = widths[stubs + start : stubs + start + span]
            if sum(sizes) > max(room, width / 2):  # The group is too wide to keep together.
                blocks = [(1, size) for size in sizes]
            else:
                blocks = [(span, max(sum(sizes), cell_len(group) + GAP))]
            for count, needed in blocks:
                if used and used + needed > room:
                    cuts, used = [*cuts, start], 0
                used, start = used + needed, start + count
        return [*cuts, start]


def plain_number(value: float, form: str = ".5g") -> Number:
    """A number in the given format, or a dash if it is not finite."""
    return Number(value, format(value, form) if math.isfinite(value) else "–")


def numbers(values: Sequence[float]) -> list[Number]:
    """Format values alike, with four digits for the largest, or more to tell them apart."""
    finite = [value for value in values if math.isfinite(value)] or [0]
    sizes, spread = [abs(value) for value in finite if value] or [1], max(finite) - min(finite)
    top, least = (math.floor(math.log10(x)) for x in (max(sizes), min(*sizes, spread or math.inf)))
    digits = min(max(4, top - least + 2), 12)
    plain = -4 < top < 7 and max(sizes) < 1e4 * min(sizes)
    form = f"z.{max(digits - 1 - top, 0)}f" if plain else ".3e"
    return [plain_number(value, form) for value in values]


def to_places(value: float, error: float, decimals: int, show_error: bool = True) -> str:
    """As `measured`, but with exactly `decimals` places. An error too small for them is (0)."""
    if not math.isfinite(value):
        return measured(value, error, decimals)
    known = show_error and math.isfinite(error) and error > 0
    return f"{value:z.{decimals}f}" + (f"({error * 10**decimals:.0f})" if known else "")


def measured(value: float, error: float, decimals: int, show_error: bool = True) -> str:
    """A value with its error in the last digits: 0.0224(6) is 0.0224 ± 0.0006.

    It gets more than `decimals` places if its error needs them, and an exponent if it is very
    small.
    """
    if not math.isfinite(value):
        return "–" if math.isnan(value) else str(value)
    if not (math.isfinite(error) and error > 0):
        return f"{value:.{decimals}f}"
    place = -math.floor(math.log10(error))  # the decimal place of the error's first digit
    exponent = (
        math.floor(math.log10(max(abs(value), error))) if place > 7 and abs(value) < 1e-4 else 0
    )
    digits = min(max(place + exponent, 0 if exponent else decimals), 9)
    scaled = max(round(error * 10.0 ** (digits - exponent)), 1)
    suffix = (f"({scaled})" if show_error else "") + (f"e{exponent}" if exponent else "")
    return f"{value / 10.0**exponent:z.{digits}f}{suffix}"
