"""The options of a plan, checked one by one and against each other."""

from collections.abc import Sequence
from typing import Annotated, Literal, cast

from pydantic import Field

from stressrel.errors import InputError, option
from stressrel.model.estimands import Reliability
from stressrel.spec.fields import Count, Level, Number, Probability, Seed
from stressrel.spec.known import Loads
from stressrel.spec.model import Assumptions, FamilyChoice, Fit, Names, SystemSpec
from stressrel.spec.removals import MAX_UNITS


class Request(FamilyChoice):
    """The keywords of `stressrel.plan`, which describes them."""

    fit: Fit
    common: Names | None
    known: dict[str, Number]
    method: Literal["matching", "averaged"]
    system: SystemSpec
    loads: Loads
    reliability: Probability | None
    target: Probability | None
    power: Probability
    length: Probability | None
    survive: Number | None
    survivors: Annotated[Count, Field(le=MAX_UNITS)] | None
    level: Level
    replications: Annotated[Count, Field(ge=100, le=1_000_000)]
    seed: Seed

    @property
    def zero_failure(self) -> bool:
        return self.survive is not None or self.survivors is not None

    @property
    def assumptions(self) -> str | Assumptions | None:
        """The options `fit`, `common` and `known`, in the form of a spec's `fit`."""
        if self.common is None and not self.known:
            return cast(str | Assumptions | None, self.fit)
        common = [] if self.fit == "separate" else self.common
        return Assumptions(common=common, known=list(self.known))

    @property
    def estimand(self) -> Reliability:
        """R, for the system and the loads."""
        return Reliability.of(self.system.build(self.loads).event())

    def unnamed(self, sampled: Sequence[str]) -> list[str]:
        """The sampled sides that are given no family."""
        named = {"stress": self.stress_family, "strength": self.strength_family}
        return [side for side in sampled if not (self.family or named[side])]

    def check(self, has_schemes: bool) -> None:
        """Refuse options that contradict each other, or that ask for nothing."""
        stated = {"common": self.common is not None, "known": bool(self.known)}
        for key in filter(stated.get, stated):
            if self.fit is not None and (key, self.fit) != ("known", "separate"):
                raise InputError(
                    f"{option('fit')} and {option(key)} both say what is assumed; give one"
                )
        if self.method == "averaged" and self.assumptions not in (None, "separate"):
            raise InputError(
                "averaged takes no parameter as common or known; leave that out, "
                f"or plan for {option('method', 'matching')}"
            )
        if self.zero_failure:
            self._check_zero_failure(has_schemes)
        elif not (self.target or self.length or has_schemes):
            raise InputError(
                f"there is nothing to plan; give {option('target', 'R')}, "
                f"{option('length', 'X')} or {option('scheme', 'SCHEME')}"
            )

    def _check_zero_failure(self, has_schemes: bool) -> None:
        if self.survive is not None and self.survivors:
            raise InputError(
                f"{option('survive')} and {option('survivors')} determine each other; give one"
            )
        if self.target is None:
            raise InputError(f"a zero-failure test shows a target; give {option('target', 'R')}")
        for given, name in (
            (self.length, option("length")),
            (has_schemes, option("scheme")),
            (self.method == "averaged", option("method", "averaged")),
        ):
            if given:
                raise InputError(f"{name} needs a test with failures; plan that on its own")
