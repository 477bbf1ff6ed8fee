"""The keys of a study's YAML file. Their docstrings become the JSON Schema's descriptions."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, PlainValidator

from stressrel.errors import InputError
from stressrel.inference.setting import Options
from stressrel.spec.document import under
from stressrel.spec.families import FamilySpec
from stressrel.spec.fields import (
    Count,
    Label,
    Level,
    Positive,
    Section,
    Seed,
    also,
    shown,
    validate,
)
from stressrel.spec.inference import BootstrapSpec, LossSpec, PriorSpec, build_options
from stressrel.spec.known import Loads
from stressrel.spec.lists import (
    Listable,
    choices,
    combined,
    described,
    spread_entries,
    spread_items,
)
from stressrel.spec.model import SystemSpec
from stressrel.spec.options import Values
from stressrel.spec.parameters import ParameterSet
from stressrel.spec.scheme import SchemeSpec, Size
from stressrel.study.fitted import Fit, Sides
from stressrel.study.table_spec import Names, TableSpec

MAX_REPLICATIONS = 100_000_000

Replications = Annotated[Count, Field(le=MAX_REPLICATIONS)]


class Sizes(Section):
    """The size of each sample. One size alone stands for both, and a number for their units."""

    stress: Size
    strength: Size

    @classmethod
    def expand(cls, value: Any) -> Any:
        if isinstance(value, str | int):
            value = {"units": value}
        if isinstance(value, Mapping) and not value.keys() & cls.model_fields.keys():
            return dict.fromkeys(cls.model_fields, validate(Size, value))
        return value


def _pairs(value: Any) -> Any:
    if value in ("all", "same"):
        return value
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"expected all, same or a list of pairs, not {shown(value)}")
    pairs = []
    for index, pair in enumerate(value):
        with under(index):
            pairs.append(validate(Sides, pair))
    return pairs


def _is_one_system(written: Any) -> bool:
    """[2, 4] is 2 out of 4, while [1/4, 2/4] is two systems."""
    return isinstance(written, list | tuple) and all(
        isinstance(each, str | int | float) and "/" not in str(each) for each in written
    )


class Precision(Section):
    """Add replications to each cell until these Monte Carlo errors are reached."""

    coverage: Positive | None = None
    length: Positive | None = None
    bias: Positive | None = None
    mse: Positive | None = None
    max_replications: Replications = 1_000_000


class StudySpec(Section):
    """A grid of cells: each parameter set, at each size, under each pair of schemes."""

    families: dict[str, FamilySpec] = {}
    """Families of your own, by their formulas."""
    distribution: Annotated[Annotated[Sides, also(Sides | str)] | None, Listable()] = None
    """The family, or one for each side."""
    baseline: Annotated[str | None, Listable()] = None
    """For phr: a distribution of scipy.stats, like gamma(a=2, scale=3)."""
    known_stress: Annotated[Label | None, Listable()] = None
    """A number, or like normal(mean=300, sd=20). The other keys then describe only the strength."""
    known_strength: Annotated[Label | None, Listable()] = None
    """Likewise, when only the stress is sampled."""
    fit: Annotated[Fit, Listable()] = None
    """What the analysis assumes of the shared parameter, which by default is common, or of each."""
    system: Annotated[SystemSpec, also(SystemSpec | str), Listable(_is_one_system)] = SystemSpec()
    loads: Annotated[Loads, Listable()] = 1
    """R is the chance of surviving this many independent stresses."""
    replications: Replications = 1000
    precision: Precision | None = None
    seed: Seed = 1
    level: Annotated[Level, Listable()] = 0.95
    parameters: Annotated[
        dict[str, Annotated[ParameterSet, Listable()]], AfterValidator(spread_entries)
    ] = {}
    schemes: Annotated[
        dict[str, Annotated[SchemeSpec, Listable()]], AfterValidator(spread_entries)
    ] = {}
    sizes: Annotated[
        list[Annotated[Sizes, also(Sizes | Size | int), Listable()]], AfterValidator(spread_items)
    ] = []
    """For schemes that give no size of their own."""
    pairs: Annotated[Any, PlainValidator(_pairs, list[Sides | str] | Literal["all", "same"])] = (
        "all"
    )
    """Which schemes meet: all, the same on both sides, or a list."""
    priors: dict[str, Annotated[PriorSpec, also(PriorSpec | list[float])]] = Field(
        default={"flat": PriorSpec()}, min_length=1
    )
    estimands: Names = ["reliability"]
    """What each method is measured on: reliability, a parameter like stress.rate, or your own."""
    methods: list[str] = []
    """The Bayesian ones run once for each prior."""
    options: dict[str, Annotated[Values, Listable()]] = {}
    """For methods and estimands of your own, by name."""
    bootstrap: Annotated[BootstrapSpec, Listable()] = BootstrapSpec()
    draws: Annotated[Count, Field(ge=100, le=10_000), Listable()] = 1000
    """From each posterior that has no closed form."""
    loss: Annotated[LossSpec, Listable()] = LossSpec()
    tails: bool = False
    """Also report how often an interval lies wholly below and wholly above the truth."""
    group: str | None = None
    """Studies of one group share their default tables, and answer to its name."""

    @property
    def known(self) -> tuple[str | None, str | None]:
        return self.known_stress, self.known_strength

    def options_under(self, loss: LossSpec) -> Options:
        kind, resamples = self.bootstrap.kind, self.bootstrap.resamples
        separate = self.fit == "separate" or getattr(self.fit, "common", None) == []
        return replace(
            build_options(self.level, kind, resamples, self.draws, loss), separate=separate
        )

    def variants(self) -> Iterator[tuple[str, "StudySpec"]]:
        """A study for each choice from its lists. Those of `loss` vary only their own methods."""
        listed = {key: choices(value) for key, value in self if key != "loss"}
        for picks, values in combined(listed):
            yield described(picks), self.model_copy(update=values)


class Spec(StudySpec):
    """A stressrel study. The keys at the top are shared, and each of `studies` may replace them."""

    title: str | None = None
    studies: dict[str, StudySpec] = {}
    tables: dict[str, TableSpec] = {}
