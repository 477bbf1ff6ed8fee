"""The options of a fit, checked, and the model that they name."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from stressrel.analysis.observations import Observations
from stressrel.analysis.question import Question
from stressrel.distributions.family import Family
from stressrel.errors import InputError, option
from stressrel.inference.setting import Bootstrap
from stressrel.model.events import SINGLE
from stressrel.model.model import Model
from stressrel.model.priors import FLAT
from stressrel.spec.document import Document
from stressrel.spec.fields import Count, Level, Number, Probability, Seed, listed, number
from stressrel.spec.inference import EstimatorName, LossSpec, PriorSpec
from stressrel.spec.known import Loads
from stressrel.spec.model import FamilyChoice, Names, SystemSpec, model_of_values
from stressrel.spec.options import OwnOptions

# Each of these options gives the known value of a family's shared parameter.
SHORTHANDS = ("shape", "location", "sd", "sdlog", "scale")
MAX_PERCENTILES = 100


def _shares(percents: Any) -> dict[str, float]:
    """Each percent as it was typed, with the share that it stands for."""
    if hasattr(percents, "tolist"):  # NumPy's arrays and numbers
        percents = percents.tolist()
    shares = {}
    for percent in listed(percents):
        if not 0 < (share := number(percent) / 100) < 1:
            raise InputError(f"must lie between 0 and 100, not {number(percent):g}")
        shares[str(percent)] = share
    if len(shares) > MAX_PERCENTILES:
        raise InputError(f"is limited to {MAX_PERCENTILES} values")
    return shares


class Request(FamilyChoice):
    """The fields are the keywords of `stressrel.fit`."""

    event: str | None
    given: Annotated[list[str], BeforeValidator(listed)]
    let: dict[str, Any]
    known_stress: Any
    known_strength: Any
    percentile: Annotated[dict[str, float], PlainValidator(_shares)]
    shape: Number | None
    location: Number | None
    sd: Number | None
    sdlog: Number | None
    scale: Number | None
    separate: bool
    common: Names | None
    known: dict[str, Number]
    threshold: Number
    system: SystemSpec
    loads: Loads
    target: Probability | None
    methods: Annotated[list[str], BeforeValidator(listed)]
    prior: PriorSpec
    loss: LossSpec
    options: OwnOptions
    level: Level
    bootstrap: Bootstrap
    bootstrap_estimator: EstimatorName
    resamples: Annotated[Count, Field(ge=20, le=1_000_000)]
    seed: Seed

    def question(self) -> Question:
        system = self.system.build(self.loads)
        with Document("", None).locating():
            return Question.read(
                self.event, self.given, self.let, self.known_stress, self.known_strength, system
            )

    def check_suits(self, question: Question) -> None:
        """Refuse an option that would have no effect on this question."""
        if self.percentile and not question.percentile_variable:
            raise InputError(
                f"{option('percentile')} describes the only sampled variable or else the strength, "
                "and this event has neither; fit that variable's sample alone"
            )
        if question.event:
            return
        about_r = {
            "target": self.target is not None,
            "loads": self.loads > 1,
            "system": self.system.build() != SINGLE,
            "method": self.methods,
            "prior": self.prior.build() != FLAT,
            "loss": self.loss != LossSpec(),
            "option": self.options,
            "bootstrap-estimator": self.bootstrap_estimator != "mle",
        }
        if flag := next((flag for flag, is_given in about_r.items() if is_given), None):
            raise InputError(
                f"the data hold one sample, which has no R, so {option(flag)} has no use; give "
                f"both samples, or state the other side with {option('known-stress', 'SIDE')} or "
                f"{option('known-strength', 'SIDE')}"
            )

    def named_model(self, observations: Observations) -> Model | None:
        """The model that the options name. None if they name no family."""
        shorthands = {key: value for key in SHORTHANDS if (value := getattr(self, key)) is not None}
        if (families := self.families(observations.names)) is None:
            others = (key for key in ("baseline", "common", "known") if getattr(self, key))
            if needing := [*shorthands, *others]:
                raise InputError(
                    f"{option(needing[0])} belongs to a family; give {option('family')} too"
                )
            return None
        exclusive = [*shorthands, *(["separate"] if self.separate else [])]
        if self.separate and self.common:
            exclusive.append("common")
        if len(exclusive) > 1:
            flags = " and ".join(map(option, exclusive))
            raise InputError(f"{flags} contradict each other; give one")
        for name in shorthands:
            _check_shorthand(name, families)
            if name in self.known:
                raise InputError(f"the {name} is given twice; give it once")
        with Document("", None).locating():
            model = model_of_values(
                Model.build(families, known=observations.known),
                [] if self.separate else self.common,
                shorthands | self.known,
            )
        observations.check_support(model)
        return model


def _check_shorthand(name: str, families: Mapping[str, Family]) -> None:
    family, *others = families.values()
    if any(other is not family for other in others):
        samples = "both samples" if len(families) == 2 else "all samples"
        remedy = option("known", f"{next(iter(families))}.{name}=X")
        raise InputError(f"{option(name)} needs one family for {samples}; write it like {remedy}")
    if name != (family.shared or name) or name not in family.names:
        remedy = (
            f"its known parameter is {option(family.shared)}" if family.shared else "leave it out"
        )
        raise InputError(f"{option(name)} does not apply to the {family.name} family; {remedy}")
