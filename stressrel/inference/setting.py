"""The model, the schemes and the options of an analysis: all that does not depend on the data."""

from dataclasses import dataclass, field
from typing import Literal

from stressrel.distributions.families import automatic_families
from stressrel.distributions.family import Family
from stressrel.model.estimands import RELIABILITY, Reliability
from stressrel.model.events import System
from stressrel.model.model import Model
from stressrel.model.views import Settings
from stressrel.schemes.base import Scheme

Bootstrap = Literal["parametric", "nonparametric"]


@dataclass(frozen=True)
class Options:
    """The choices that methods read. `Method.options` names those that matter to each."""

    level: float = 0.95
    bootstrap: Bootstrap = "parametric"
    resamples: int = 250
    draws: int = 1000  # from a posterior that has no closed form
    weights: tuple[float, float] = (1.0, 1.0)  # k and l of the weighted loss
    linex: float = 1.0  # c of the LINEX loss
    entropy: float = 1.0  # q of the general entropy loss
    custom: tuple[tuple[str, Settings], ...] = ()  # the options of users' methods, by their names
    separate: bool = False  # whether a choice among families leaves out the common shapes
    # Users' families that join such a choice. They are kept here so that workers get them too.
    automatic: tuple[Family, ...] = field(default_factory=automatic_families)

    def settings_of(self, method: str) -> Settings:
        """The values that were given for the options of a user's method."""
        return dict(self.custom).get(method, ())


@dataclass(frozen=True)
class Setting:
    """All that is fixed before the data are seen."""

    model: Model
    schemes: tuple[Scheme, ...]  # one for each sampled variable
    options: Options = field(default_factory=Options)
    reliability: Reliability | None = RELIABILITY  # None for one sample alone, which has no event

    @property
    def system(self) -> System | None:
        """The system and the loads, if R is that of a stress against a strength."""
        return self.reliability.event.system if self.reliability else None
