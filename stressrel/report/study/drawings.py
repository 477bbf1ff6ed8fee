"""A run's figures as files. They are slow to draw, so that is done on several cores."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from stressrel.numerics import quiet
from stressrel.report.fonts import lacking_warning
from stressrel.report.page import as_uri
from stressrel.report.study.topics import FORMS, Series, Topic
from stressrel.simulation.workers import locally


@dataclass
class Drawings:
    # For the page: each figure's caption and URI, by its topic's title.
    shown: dict[str, list[dict[str, str]]] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)  # by their names
    warnings: tuple[str, ...] = ()


def draw(topics: Sequence[Topic], methods: list[list[Series]], jobs: int | None) -> Drawings:
    """Draw every topic's plots. `methods` has each method's series, which fixes their colours."""
    wanted = [(topic, name) for topic in topics for name in topic.plots()]
    try:
        rendered = dict(locally([partial(_rendered, *job, methods) for job in wanted], jobs))
    except Exception as error:  # A broken matplotlib must not cost a run its results.
        cause = f"{type(error).__name__}: {error}"
        return Drawings(warnings=(f"The figures could not be drawn ({cause}).",))
    drawings, lacking = Drawings(), ""
    for position, (topic, _) in enumerate(wanted):
        if plot := rendered[position]:
            name, caption, files, characters = plot
            lacking += characters
            drawings.files |= {f"{name}.{form}": content for form, content in files.items()}
            caption += f" Saved as {name}.pdf and .svg."
            shown = {"caption": caption, "uri": as_uri(files["svg"])}
            drawings.shown.setdefault(topic.title, []).append(shown)
    if lacking:  # The page needs no such warning, since it takes the browser's fonts.
        logging.getLogger("stressrel").warning(lacking_warning(lacking, "PDF"))
    return drawings


@quiet
def _rendered(
    topic: Topic, name: str, methods: list[list[Series]]
) -> tuple[str, str, dict[str, bytes], str] | None:
    """The plot's name, its caption, its files by format, and the characters that no font has."""
    from stressrel.report.study.plots import study_plot, styles  # matplotlib is slow to import

    plot = study_plot(topic, name, styles(methods))
    return (plot.name, plot.caption, plot.render(*FORMS), plot.lacking) if plot else None
