"""The options of a fit, checked, and the model that they name."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from stressrel.analysis.observations import Observations
from stressrel.analysis.question import Question
from stressrel.distributions.families import find_families
from stressrel.distributions.family import Family
from stressrel.errors import InputError, flag, option
from stressrel.inference.setting import Bootstrap
from stressrel.model.events import SINGLE
from stressrel.model.model import Model
from stressrel.model.priors import FLAT
from stressrel.numerics.axes import LINEAR
from stressrel.spec.document import Document
from stressrel.spec.fields import Count, Level, Number, Probability, Seed, as_list, number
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
    for percent in as_list(percents):
        if not 0 < (share := number(percent) / 100) < 1:
            raise InputError(f"must lie between 0 and 100, not {number(percent):g}")
        shares[str(percent)] = share
    if len(shares) > MAX_PERCENTILES:
        raise InputError(f"is limited to {MAX_PERCENTILES} values")
    return shares


class Request(FamilyChoice):
    """The fields are the keywords of `stressrel.fit`."""

    where: dict[str, Any]
    ignore_others: bool
    by: str | None
    paired: bool
    strict: bool
    event: str | None
    given: Annotated[list[str], BeforeValidator(as_list)]
    let: dict[str, Any]
    known_stress: Any
    known_strength: Any
    percentile: Annotated[dict[str, float], PlainValidator(_shares)]
    compared: Names | None  # the keyword `families`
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
    methods: Annotated[list[str], BeforeValidator(as_list)]
    prior: PriorSpec
    loss: LossSpec
    options: OwnOptions
    level: Level
    bootstrap: Bootstrap
    bootstrap_estimator: EstimatorName
    resamples: Annotated[Count, Field(ge=20, le=1_000_000)]
    seed: Seed

    def question(self) -> Question:
        if self.paired:
            self._check_suits_pairs()
        system, stress = self.system.build(self.loads), 0 if self.paired else self.known_stress
        with Document("", None).locating():
            return Question.read(
                self.event, self.given, self.let, stress, self.known_strength, system
            )

    def _check_suits_pairs(self) -> None:
        """Refuse options about the stress or the strength alone, of which margins say nothing."""
        about_sides = {
            "event": self.event is not None,
            "given": self.given,
            "let": self.let,
            "known-stress": self.known_stress is not None,
            "known-strength": self.known_strength is not None,
            "loads": self.loads > 1,
            "system": self.system.build() != SINGLE,
            "percentile": self.percentile,
            "threshold": self.threshold,
            "stress-family": self.stress_family,
            "strength-family": self.strength_family,
            "separate": self.separate,
            "common": self.common,
        }
        if name := next((name for name, is_given in about_sides.items() if is_given), None):
            raise InputError(
                f"{flag('paired')} fits only each row's margin, strength less stress, so "
                f"{option(name)} has no use; leave one of them out"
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
        if name := next((name for name, is_given in about_r.items() if is_given), None):
            raise InputError(
                f"the data hold one sample, which has no R, so {option(name)} has no use; give "
                f"both samples, or state the other side with {option('known-stress', 'SIDE')} or "
                f"{option('known-strength', 'SIDE')}"
            )

    def compared_families(self) -> tuple[Family, ...]:
        """The families to compare and to average over. Empty if none are listed."""
        if self.compared is None:
            return ()
        if not self.compared:
            raise InputError(f"{option('families')} names no family; list them like weibull,gamma")
        for key in ("family", "stress_family", "strength_family", "common", "known", *SHORTHANDS):
            if getattr(self, key) not in (None, {}):
                raise InputError(
                    f"{option(key.replace('_', '-'))} describes one model, and "
                    f"{option('families')} compares several; give one of the two"
                )
        families = find_families({name: name for name in self.compared}, self.baseline)
        if self.paired:
            _check_whole_line(families.values())
        return tuple(dict.fromkeys(families.values()))

    def named_model(self, observations: Observations) -> Model | None:
        """The model that the options name. None if it is to be chosen from several."""
        if self.compared is not None:
            return None
        shorthands = {key: value for key in SHORTHANDS if (value := getattr(self, key)) is not None}
        families = self.families(observations.names)
        if self.paired:
            families = families or find_families({"strength": "normal"}, self.baseline)
            _check_whole_line(families.values())
        if families is None:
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


def _check_whole_line(families: Iterable[Family]) -> None:
    for family in families:
        if family.threshold or family.axis.support != LINEAR.support:
            raise InputError(
                f"a margin may be negative, which the {family.name} family rules out; with "
                f"{flag('paired')} give one on the whole line, such as normal, logistic or "
                "smallest_extreme"
            )


def _check_shorthand(name: str, families: Mapping[str, Family]) -> None:
    """Refuse an option like `--shape` unless all samples have one family, which has that shape."""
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
