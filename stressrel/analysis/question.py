"""What a fit is asked: the event whose probability is R, and which of its variables are known.

With `--threshold t`, the fit works with every value less t. The event must then be restated in
those values, so that it keeps its meaning. A maximum or a comparison is unchanged by such a shift,
but a number and a condition move with it, and a sum of k terms moves k times.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from stressrel.errors import InputError, option
from stressrel.model.estimands import Reliability
from stressrel.model.events import Copies, Event, Number, Ranked, System, Term, Total
from stressrel.model.model import KnownVariable
from stressrel.sides import SIDES
from stressrel.spec.document import under
from stressrel.spec.events import check_conditions, known_variables, read_event
from stressrel.spec.known import BOTH_KNOWN, known_variable


@dataclass(frozen=True)
class Question:
    event: Event | None  # None for one sample alone
    known: tuple[KnownVariable, ...] = ()
    is_written: bool = False  # whether the user gave an event in place of the default one

    @classmethod
    def read(
        cls,
        event: str | None,
        given: Sequence[str],
        let: Mapping[str, Any],
        known_stress: Any,
        known_strength: Any,
        system: System,
    ) -> "Question":
        """The arguments are the options of `fit` that have the same names."""
        parsed = read_event(event, given, system)
        sides = {"stress": known_stress, "strength": known_strength}
        known = stated_variables(parsed, sides, let, prefix="known_")
        if len(known) < len(parsed.names):
            return cls(parsed, known, is_written=event is not None)
        if parsed.names == SIDES:
            raise InputError(BOTH_KNOWN)
        raise InputError("with every variable known there is nothing to estimate; calc gives R")

    @property
    def names(self) -> tuple[str, ...]:
        """All the variables, in the event's order. One sample alone is taken for the strength."""
        return self.event.names if self.event else ("strength",)

    @property
    def sampled(self) -> tuple[str, ...]:
        known = {variable.name for variable in self.known}
        return tuple(name for name in self.names if name not in known)

    @property
    def is_default(self) -> bool:
        """Whether the options say nothing of the variables, so that the data may be one sample."""
        return not (self.is_written or self.known or (self.event and self.event.given))

    @property
    def has_margins(self) -> bool:
        """Whether the event is a < b, so that its terms are a stress and a strength."""
        return self.event is not None and len(self.event.terms) == 2

    @property
    def strength(self) -> str | None:
        """The sampled variable that has basis values: the only one in the b of a < b."""
        if self.event is None:
            return self.sampled[0]
        names = self.event.terms[-1].names
        return (
            names[0] if self.has_margins and len(names) == 1 and names[0] in self.sampled else None
        )

    @property
    def percentile_variable(self) -> str | None:
        """The variable that `--percentile` describes."""
        if len(self.sampled) == 1:
            return self.sampled[0]
        return self.strength or ("strength" if "strength" in self.sampled else None)

    def is_load(self, name: str) -> bool:
        """Whether R falls as the variable rises. Its values are then measured, and do not fail."""
        return self.event is not None and self.event.direction(name) < 0

    def reliability(self, threshold: float) -> Reliability | None:
        """R, in terms of the values less the threshold."""
        if self.event is None:
            return None
        if not threshold:
            return Reliability.of(self.event)
        terms = tuple(_lowered(term, threshold) for term in self.event.terms)
        given = tuple(
            replace(condition, low=condition.low - threshold, high=condition.high - threshold)
            for condition in self.event.given
        )
        return Reliability.of(Event(terms, given))


ONE_SAMPLE = Question(None)


def stated_variables(
    event: Event, sides: Mapping[str, Any], let: Mapping[str, Any], prefix: str = ""
) -> tuple[KnownVariable, ...]:
    """The variables that are stated by `let` or by a side's own option, in the event's order.

    `sides` has None for a side whose option is not given. A message calls that option by `prefix`
    and the side's name, as in "known_stress".
    """
    known = {variable.name: variable for variable in known_variables(event, let)}
    for side, stated in sides.items():
        if stated is None:
            continue
        with under(prefix + side):
            if side in known:
                raise InputError(f"is also stated by {option('let')}; state it once")
            if side not in event.names:
                example = option("let", f"{event.names[0]}=330")
                raise InputError(f"is no variable of the event; state its variables like {example}")
            known[side] = known_variable(side, stated)
        with under("given"):
            check_conditions(event, [known[side]])
    return tuple(known[name] for name in event.names if name in known)


def _lowered(term: Term, amount: float) -> Term:
    """The term less an amount, written in variables that are each less that amount."""
    parts = tuple(_lowered(part, amount) for part in term.parts)
    match term:
        case Number():
            return Number(term.value - amount)
        case Total():
            return Total((*parts, Number((len(parts) - 1) * amount)))
        case Ranked():
            return replace(term, terms=parts)
        case Copies():
            return replace(term, term=parts[0])
    return term
