"""The checks that the values are in one unit, and that no sign shows only a direction."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from stressrel.analysis.result import Check, Findings
from stressrel.model.events import Name, Number, Term
from stressrel.reading.options import decimal_options
from stressrel.text import joined

FAR_APART = 100  # the ratio of two sides' medians
SHARES = np.array([[0.01], [0.5], [0.99]])  # The quantiles at these stand for a known variable.


class Size(NamedTuple):
    """The absolute values of a variable, or of a number in the event."""

    median: float
    least: float
    greatest: float
    title: str


def magnitude(findings: Findings) -> Check | None:
    """Fails if the two sides are a hundred times apart, and their values do not overlap.

    Of sides with several variables, the nearest two are compared. It does not apply to values about
    zero, whose ratio means nothing.
    """
    event = findings._question.event
    if event is None or len(event.terms) != 2:
        return None
    pairs = [sorted(pair) for pair in product(*(_sizes(findings, term) for term in event.terms))]
    if not pairs:
        return None
    small, large = min(pairs, key=lambda pair: pair[1].median / pair[0].median)
    ratio = large.median / small.median
    if ratio < FAR_APART or small.greatest >= large.least:
        return Check("magnitude", True, "Nothing suggests that the sides are in different units.")
    from_file = any(records.source for records in findings._observations.records)
    thousands = (
        f" If a point or a comma in the file separates thousands, say which is the decimal mark "
        f"with {decimal_options()}."
    )
    return Check(
        "magnitude",
        False,
        f"The sides are {float(f'{ratio:.2g}'):,.7g} times apart: {small.title} is about "
        f"{small.median:.4g}, and {large.title} about {large.median:.4g}. If they are in different "
        f"units, R means nothing; convert one of them.{thousands if from_file else ''}",
    )


def _sizes(findings: Findings, term: Term) -> Iterator[Size]:
    """The size of each of the term's variables and numbers that keeps to one side of zero."""
    samples = findings._observations.as_read
    known = {variable.name: variable.distribution for variable in findings._question.known}
    for part in term.walk():
        if isinstance(part, Number):
            values, title = np.array([part.value]), "the event's number"
        elif isinstance(part, Name):
            name, title = part.name, f"the {part.name}"
            values = samples[name].time if name in samples else known[name].quantile(SHARES)
        else:
            continue
        sizes = np.abs(values)
        if np.median(sizes) > 0 and (values.min() >= 0 or values.max() <= 0):
            yield Size(float(np.median(sizes)), float(sizes.min()), float(sizes.max()), title)


def sign(findings: Findings) -> Check:
    """Fails if all the values of a sample are negative, as compressive loads often are."""
    samples = findings._observations.as_read
    negative = [f"the {name}" for name, records in samples.items() if (records.time < 0).all()]
    if not negative:
        return Check("sign", True, "No sample is wholly negative.")
    return Check(
        "sign",
        False,
        f"All values of {joined(negative)} are negative. Here -450 counts as less than -400, so if "
        "the sign only shows a direction, such as compression, the answer is the wrong way round. "
        "Then give every value without its sign.",
    )
