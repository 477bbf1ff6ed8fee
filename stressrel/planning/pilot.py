"""A plan's truth, fitted to the data of an earlier test as `fit` would fit them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stressrel.analysis import fit
from stressrel.analysis.answers import Answers
from stressrel.analysis.choice import Choice, choose
from stressrel.analysis.failures import data_warnings, no_maximum
from stressrel.analysis.observations import Observations, SampleSummary
from stressrel.analysis.schemes import infer
from stressrel.distributions.family import Distributions
from stressrel.errors import InputError, option
from stressrel.inference.batch import Inference
from stressrel.inference.selection import encode
from stressrel.inference.setting import Options, Setting
from stressrel.model.model import KnownVariable, Model
from stressrel.model.priors import FLAT
from stressrel.numerics.special import expit
from stressrel.planning.request import Request
from stressrel.reading.arrays import Data
from stressrel.spec.model import Assumptions, model_of_values


@dataclass(frozen=True)
class Pilot:
    """What `fit` finds in the pilot data.

    Attributes
    ----------
    model : str
        The model that was named, or else the one with the least AICc.
    samples : mapping of str to SampleSummary
        The size of each side's sample.
    estimate : float
        The MLE of R in that model.
    lower, upper : float
        The limits of the interval for R that `fit` reports. If no family is named, that is the
        average over families.
    """

    model: str
    samples: Mapping[str, SampleSummary]
    estimate: float
    lower: float
    upper: float


class PilotFit(NamedTuple):
    """The pilot's summary for the result, and what the plan takes from it."""

    pilot: Pilot
    model: Model
    truth: Distributions
    warnings: tuple[str, ...]
    notes: tuple[str, ...]  # on how the data were read
    unit: str | None


def fit_pilot(
    data: Data, request: Request, known: tuple[KnownVariable, ...], values: Mapping[str, float]
) -> PilotFit:
    """Fit the pilot, with the parameters in `values` held fixed."""
    if not known and isinstance(data, list | tuple | np.ndarray):
        raise InputError("a pilot needs both samples; give it like {'stress': …, 'strength': …}")
    observations = Observations.of(data, None, 0, known)
    for index in observations.indices:
        if not observations.failures(index):
            raise _no_truth(f"{observations.name(index)} has no failure")
    choice, in_user_units = _choice(observations, request, values), observations.in_user_units
    options = Options(request.level, draws=fit.DRAWS)
    setting = Setting(choice.model, tuple(map(infer, in_user_units)), options, request.estimand)
    inference = Inference(
        setting, encode(choice.model, in_user_units), request.seed, choice.average
    )
    if np.isnan(z := inference.mle[0]):
        raise _no_truth(no_maximum(observations, inference).cause)
    found = Answers(inference, FLAT).headline()
    samples = observations.summaries()
    pilot = Pilot(str(choice.model), samples, float(expit(z)), found.lower, found.upper)
    warnings = (*choice.warnings, *data_warnings(observations, inference))
    truth = inference.estimate.distributions
    return PilotFit(pilot, choice.model, truth, warnings, observations.notes, observations.unit)


def _choice(observations: Observations, request: Request, values: Mapping[str, float]) -> Choice:
    """The model that is named, or else the best of the average."""
    assumed = request.assumptions
    if (families := request.families(observations.names)) is None:
        if values or request.baseline or isinstance(assumed, Assumptions):
            raise InputError(f"parameters belong to a family; give {option('family')} too")
        return choose(observations, assumed == "separate")
    common = [] if assumed == "separate" else getattr(assumed, "common", None)
    model = model_of_values(Model.build(families, known=observations.known), common, values)
    observations.check_support(model)
    return Choice(model)


def _no_truth(cause: str) -> InputError:
    return InputError(
        f"the pilot gives no estimate: {cause}; "
        f"state the truth by {option('reliability', 'R')} and {option('parameters')} instead"
    )
