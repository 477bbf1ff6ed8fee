"""A comparison with a paper, in sentences: what the checks found, and why columns differ."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from stressrel.grouping import grouped
from stressrel.published.causes import Cause, CauseKind
from stressrel.published.checks import CHECKS
from stressrel.published.comparison import TableComparison
from stressrel.report.comparison.tables import by_method, cell_by_cell, verdicts
from stressrel.report.writers.markdown import escape, to_markdown
from stressrel.report.writers.text import wrapped
from stressrel.text import counted

KINDS: dict[CauseKind, str] = {
    "reading": "Another reading reproduces it",
    "theory": "Contradicts exact theory",
    "table": "Contradicts the paper's own tables",
    "unexplained": "Unexplained",
}


@dataclass(frozen=True)
class Notes:
    """A section of text: its title, an opening sentence, and a list."""

    title: str
    lead: str
    lines: Sequence[str]


def notes(comparisons: Sequence[TableComparison]) -> list[Notes]:
    """The section on the checks and that on the causes, if anything was compared."""
    return [_checks(comparisons), why_columns_differ(comparisons)] if comparisons else []


def _checks(comparisons: Sequence[TableComparison]) -> Notes:
    findings = [finding for table in comparisons for finding in table.checks]
    made = Counter(finding.check for finding in findings)
    flagged = Counter(finding.check for finding in findings if finding.flagged)
    counts = (
        f"{name} flags {flagged[name]} of {counted(made[name], 'column')}"
        if made[name]
        else f"{name} does not apply"
        for name in CHECKS
    )
    lines = [
        f"Table {finding.column.table}, {finding.column} ({finding.check}). {finding.fact}"
        for finding in findings
        if finding.flagged
    ]
    return Notes("Checks on print", f"Of the checks, {'; '.join(counts)}.", lines)


def why_columns_differ(comparisons: Sequence[TableComparison]) -> Notes:
    causes = [cause for table in comparisons for cause in table.causes]
    total = sum(len(table.columns) for table in comparisons)
    verb = "differs" if len(causes) == 1 else "differ"
    lead = f"Of {counted(total, 'printed column')}, {len(causes) or 'none'} {verb}."
    return Notes("Why columns differ", lead, cause_lines(causes))


def cause_lines(causes: Iterable[Cause]) -> list[str]:
    """One line for the columns of a table that share a cause."""
    shared = grouped(causes, lambda cause: (cause.column.table, cause.kind, cause.note))
    return [
        f"Table {table}, {', '.join(str(c.column) for c in alike)}. {KINDS[kind]}. {note}".strip()
        for (table, kind, note), alike in shared.items()
    ]


def written(part: Notes, form: str) -> str:
    """The section as text, Markdown or LaTeX. A `Table` would not do, as its cells never wrap."""
    if form == "text":
        lines = [part.title, wrapped(part.lead), *(wrapped(line, "- ") for line in part.lines)]
    elif form == "markdown":
        items = [f"- {escape(line)}" for line in part.lines]
        lines = [f"### {part.title}\n", escape(part.lead), *(["", *items] if items else [])]
    else:  # In LaTeX the notes are comments, which an author can put into their own words.
        text = written(part, "text")
        lines = [f"% {line}" for line in text.splitlines()]
    return "\n".join(lines) + "\n"


def comparison_markdown(title: str, comparisons: Sequence[TableComparison]) -> str:
    """The whole of comparison.md."""
    first, *rest = (to_markdown(make(comparisons)) for make in (verdicts, by_method, cell_by_cell))
    sections = (written(part, "markdown") for part in notes(comparisons))
    return "\n".join([f"# {escape(title)}\n", first, *sections, *rest])
