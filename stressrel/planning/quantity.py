"""Whether a planned test measures times or loads, which decides only the words for it."""

from stressrel.model.model import Model
from stressrel.reading.names import fold
from stressrel.reading.units import TIMES

# These measure a life too, but the reader does not look for them in headers or cells.
OTHER_LIVES = {"y", "rev", "revs", "revolution", "revolutions"}


def measures_times(model: Model, unit: str | None) -> bool:
    """A pilot's unit decides it. Without one, we take two positive samples for a life test."""
    if unit:
        return any(word in TIMES or word in OTHER_LIVES for word in map(fold, unit.split()))
    return not model.known and all(family.axis.support[0] >= 0 for family in model.families)
