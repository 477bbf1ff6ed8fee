"""Whether a planned test measures times or loads, which decides only the words for it."""

from stressrel.model.model import Model

TIME_UNITS = {
    *("ms", "s", "sec", "second", "min", "minute", "h", "hr", "hour", "d", "day", "wk", "week"),
    *("month", "y", "yr", "year", "cycle", "rev", "revolution"),
}


def measures_times(model: Model, unit: str | None) -> bool:
    """A pilot's unit settles it. Without one, we take two positive samples for a life test."""
    if unit:
        return any({word, word.removesuffix("s")} & TIME_UNITS for word in unit.lower().split())
    return not model.known and all(family.axis.support[0] >= 0 for family in model.families)
