"""Tables for the terminal, in panels that fit its width."""

import shutil
import textwrap

from rich.cells import cell_len

from stressrel.report.table import Table
from stressrel.text import printable

GAP = "  "


def terminal_width() -> int:
    return max(shutil.get_terminal_size((80, 24)).columns, 40)


def wrapped(text: str, first: str = "", rest: str | None = None) -> str:
    """Wrap text to the terminal. `first` starts the first line, and `rest` the others."""
    indent = " " * len(first) if rest is None else rest
    width = min(terminal_width(), 100)
    return textwrap.fill(
        printable(text),
        width,
        initial_indent=first,
        subsequent_indent=indent,
        break_on_hyphens=False,
    )


def to_text(table: Table) -> str:
    return "\n".join(map(_panel, table.panels(terminal_width())))


def _padded(text: str, width: int, right: bool) -> str:
    padding = " " * (width - cell_len(text))
    return padding + text if right else text + padding


def _panel(table: Table) -> str:
    widths, numeric, position = table.widths(), table.numeric, len(table.stubs)
    groups = [" " * width for width in widths[:position]]
    for group, span in table.groups():
        room = sum(widths[position : position + span]) + len(GAP) * (span - 1)
        label = printable(group)
        # A group's label that is wider than its columns widens the first of them.
        widths[position] += max(cell_len(label) - room, 0)
        fill = "─" if group and span > 1 else " "
        groups.append(
            f" {label} ".center(room, fill) if cell_len(label) + 4 <= room else label.rjust(room)
        )
        position += span

    def line(cells: list[str]) -> str:
        return GAP.join(map(_padded, cells, widths, numeric)).rstrip()

    rule = "─" * (sum(widths) + len(GAP) * (len(widths) - 1))
    lines = [wrapped(table.title), rule, *([GAP.join(groups).rstrip()] if table.grouped else [])]
    lines += [
        line([printable(text) for text in (*table.stubs, *(name for _, name in table.columns))]),
        rule,
    ]
    for opens, row in table.shown_rows():
        if opens:
            lines.append("")
        lines.append(line(row))
    return "\n".join([*lines, rule, *([wrapped(table.note)] if table.note else [])]) + "\n"
