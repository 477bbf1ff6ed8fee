"""Tables in Markdown."""

import re

from stressrel.report.table import Number, Table
from stressrel.text import printable


def escape(text: str) -> str:
    """Escape Markdown's signs. An underscore inside a word means nothing, so it is left alone."""
    return re.sub(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))


def to_markdown(table: Table) -> str:
    rule = ["--:" if numeric else "---" for numeric in table.numeric]
    rows = [
        [str(cell) if isinstance(cell, Number) else escape(cell) for cell in row]
        for row in table.rows
    ]
    lines = [f"| {' | '.join(row)} |" for row in ([*map(escape, table.headings)], rule, *rows)]
    title = f"### {escape(table.title)}" if table.title else ""
    parts = [title, "\n".join(lines), escape(table.note)]
    return "\n\n".join(filter(None, parts)) + "\n"
