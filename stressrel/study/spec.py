"""The keys of a study's YAML file. Their docstrings become the JSON Schema's descriptions."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from stressrel.errors import InputError
from stressrel.inference.setting import Options
from stressrel.spec.document import Faults, under
from stressrel.spec.families import FamilySpec
from stressrel.spec.fields import (
    Count,
    Label,
    Level,
    Positive,
    Section,
    Seed,
    accepts,
    as_list,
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
    expand_entries,
    expand_items,
)
from stressrel.spec.model import SystemSpec
from stressrel.spec.options import Values
from stressrel.spec.parameters import ParameterSet
from stressrel.spec.scheme import SchemeSpec, Size
from stressrel.study.fitted import Fit, NameForEach, name_for_each
from stressrel.study.table_spec import Names, TableSpec

MAX_REPLICATIONS = 100_000_000

Replications = Annotated[Count, Field(le=MAX_REPLICATIONS)]


def _size(value: Any) -> Size:
    return validate(Size, {"units": value} if isinstance(value, str | int) else value)


def _size_for_each(value: Any) -> Size | dict[str, Size]:
    """Read one size for all variables, or a mapping from each variable to its size."""
    if not (isinstance(value, Mapping) and value) or value.keys() & Size.model_fields.keys():
        return _size(value)
    sizes, faults = {}, Faults()
    for name, size in value.items():
        with faults.noting(str(name)):
            sizes[str(name)] = _size(size)
    faults.raise_any()
    return sizes


SizeForEach = Annotated[Any, PlainValidator(_size_for_each, Size | int | dict[str, Size | int])]


def _pairs(value: Any) -> Any:
    if value in ("all", "same"):
        return value
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"expected all, same or a list of pairs, not {shown(value)}")
    pairs = []
    for index, pair in enumerate(value):
        with under(index):
            pairs.append(name_for_each(pair))
    return pairs


def _is_one_system(written: Any) -> bool:
    """Whether a list is one system: [2, 4] is 2 out of 4, while [1/4, 2/4] is two systems."""
    return isinstance(written, list | tuple) and all(
        isinstance(item, str | int | float) and "/" not in str(item) for item in written
    )


def _is_one_set_of_conditions(written: Any) -> bool:
    """Whether a list is one set of conditions. Only a list of lists makes several studies."""
    return not any(isinstance(item, list | tuple) for item in as_list(written))


def _refuse_split(value: Any) -> Any:
    """Refuse a text like `normal(mean=1`, which YAML has split at a comma within braces."""
    for text in value.values() if isinstance(value, Mapping) else [value]:
        if isinstance(text, str) and text.count("(") > text.count(")"):
            raise InputError(
                f"{shown(text)} lacks a closing bracket; add it, or if YAML has split the text at "
                "a comma, put it in quotes"
            )
    return value


Quoted = BeforeValidator(_refuse_split)


class Precision(Section):
    """Add replications to each cell until these Monte Carlo errors are reached."""

    coverage: Positive | None = None
    length: Positive | None = None
    bias: Positive | None = None
    mse: Positive | None = None
    max_replications: Replications = 1_000_000


class StudySpec(Section):
    """A grid of cells: each parameter set, at each size, under each pairing of schemes."""

    families: dict[str, FamilySpec] = {}
    """Families of your own, by their formulas."""
    event: Annotated[str | None, Quoted, Listable()] = None
    """R is its probability, like 'low < strength < high'. By default, stress < strength."""
    given: Annotated[
        list[str], BeforeValidator(as_list, list[str] | str), Listable(_is_one_set_of_conditions)
    ] = []
    """Conditions on the event's variables, like 'strength > 45'. The samples ignore them."""
    let: Annotated[dict[str, Label], Quoted, Listable()] = {}
    """The variables that are known, each as a number or like normal(mean=300, sd=20)."""
    variables: Names | None = None
    """For a study without an event or an R, like [life]. It must list its `estimands`."""
    distribution: Annotated[NameForEach | None, Listable()] = None
    """The family, or one for each sampled variable."""
    baseline: Annotated[str | None, Listable()] = None
    """For phr: a distribution of scipy.stats, like gamma(a=2, scale=3)."""
    known_stress: Annotated[Label | None, Listable()] = None
    """A number, or like normal(mean=300, sd=20). The other keys then describe only the strength."""
    known_strength: Annotated[Label | None, Listable()] = None
    """Likewise, when only the stress is sampled."""
    fit: Annotated[Fit, Listable()] = None
    """What the analysis assumes of the shared parameter, which by default is common, or of each."""
    system: Annotated[SystemSpec, accepts(SystemSpec | str), Listable(_is_one_system)] = (
        SystemSpec()
    )
    loads: Annotated[Loads, Listable()] = 1
    """R is the chance of surviving this many independent stresses."""
    replications: Replications = 1000
    precision: Precision | None = None
    seed: Seed = 1
    level: Annotated[Level, Listable()] = 0.95
    parameters: Annotated[
        dict[str, Annotated[ParameterSet, Listable()]], AfterValidator(expand_entries)
    ] = {}
    schemes: Annotated[
        dict[str, Annotated[SchemeSpec, Listable()]], AfterValidator(expand_entries)
    ] = {}
    sizes: Annotated[list[Annotated[SizeForEach, Listable()]], AfterValidator(expand_items)] = []
    """For schemes that give no size of their own. Each is for all variables, or names them."""
    pairs: Annotated[
        Any, PlainValidator(_pairs, list[dict[str, str] | str] | Literal["all", "same"])
    ] = "all"
    """Which schemes meet: all combinations, the same for every variable, or a list by name."""
    priors: dict[str, Annotated[PriorSpec, accepts(PriorSpec | list[float])]] = Field(
        default={"flat": PriorSpec()}, min_length=1
    )
    estimands: Names = ["reliability"]
    """What each method is measured on: reliability, stress.rate, percentile(5) or your own."""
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

    def options_under(self, loss: LossSpec) -> Options:
        """The study's options for its methods, with one choice of the loss."""
        kind, resamples = self.bootstrap.kind, self.bootstrap.resamples
        separate = self.fit == "separate" or getattr(self.fit, "common", None) == []
        return replace(
            build_options(self.level, kind, resamples, self.draws, loss), separate=separate
        )

    def variants(self) -> Iterator[tuple[str, "StudySpec"]]:
        """A study for each choice from its lists, with a name like `level=0.9`.

        Lists under `loss` make no studies. They make variants of the methods that read them.
        """
        fields = {key: choices(value) for key, value in self if key != "loss"}
        for picks, values in combined(fields):
            yield described(picks), self.model_copy(update=values)


class Spec(StudySpec):
    """A stressrel study. The keys at the top are shared, and each of `studies` may replace them."""

    title: str | None = None
    studies: dict[str, StudySpec] = {}
    tables: dict[str, TableSpec] = {}
