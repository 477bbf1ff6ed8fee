"""A writer for each format of a table."""

from collections.abc import Callable

from stressrel.report.table import Table
from stressrel.report.writers.csv import to_csv
from stressrel.report.writers.latex import to_latex
from stressrel.report.writers.markdown import to_markdown
from stressrel.report.writers.text import to_text

WRITERS: dict[str, Callable[[Table], str]] = {
    "text": to_text,
    "markdown": to_markdown,
    "latex": to_latex,
    "csv": to_csv,
}
