"""What a terminal shows of a run whose tables are too long: its findings, and a list of files."""

from collections.abc import Iterator

from stressrel.numerics import quiet
from stressrel.report.study.findings import findings
from stressrel.report.study.folder import FinishedRun, table_file
from stressrel.report.study.topics import topics
from stressrel.report.writers.text import wrapped
from stressrel.study.layout import MAIN
from stressrel.study.overview import extent

MAX_TOPICS, MAX_TABLES = 4, 8


@quiet
def paragraphs(outcome: FinishedRun) -> list[str]:
    """The run's title and size, and then the findings of its first few topics."""
    result = outcome.result
    parts = topics(outcome.design.cells, result.figures)
    concluded = [(topic, conclusions) for topic in parts if (conclusions := findings(topic))]
    texts = [f"{result.title}: {extent(result.figures)}."]
    for topic, conclusions in concluded[:MAX_TOPICS]:
        where = "For" if topic.study == MAIN else f"Study {topic.study}, for"
        heading = [f"{where} {topic.subject}."] if len(concluded) > 1 else []
        texts.append(" ".join([*heading, *(conclusion.text for conclusion in conclusions)]))
    if more := len(concluded[MAX_TOPICS:]):
        texts.append(f"report.html has the findings for {more} more.")
    return texts


def contents(outcome: FinishedRun) -> Iterator[str]:
    """The lines that list each table's file and title."""
    yield wrapped("The tables are too long to show here. Pipe the output, or open these files:")
    layouts = outcome.design.layouts
    for layout in layouts[:MAX_TABLES]:
        yield wrapped(f"{table_file(layout.name, 'markdown')}  {layout.title}", "  ", "    ")
    more = f"There are {len(layouts)} in all. " if layouts[MAX_TABLES:] else ""
    yield f"{more}Each is also there as .tex and .csv."
