"""`--families`: each family fitted to each sample by itself, as papers tabulate them.

For k parameters and n failures, with log L in the user's units,

    AIC = 2k - 2 log L      AICc = AIC + 2k(k + 1) / (n - k - 1)      BIC = k log n - 2 log L

n counts failures and not units, as it does in the average, since a survivor says much less than a
failure does. Standard errors come from the observed information.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from stressrel.analysis.goodness import ad_distance, ks_distance, resampled_tests
from stressrel.analysis.observations import Observations
from stressrel.analysis.progress import announce
from stressrel.analysis.result import FamilyFit
from stressrel.data.sample import Sample
from stressrel.inference.averaging import Average
from stressrel.inference.batch import Inference
from stressrel.inference.estimate import Estimate
from stressrel.inference.selection import aicc, encode, log_likelihood
from stressrel.model.model import Model

Comparison = dict[str, tuple[FamilyFit, ...]]  # by the sampled variables' names


def compare(observations: Observations, inference: Inference, resamples: int) -> Comparison:
    """The fits that exist, with the least AICc first. Empty if no families are named."""
    families, comparison = inference.average.named if inference.average else (), {}
    for index, name in enumerate(observations.names if families else ()):
        in_user_units, fits = observations.in_user_units[index], []
        for family in families:
            if observations.outside(family, index):
                continue
            announce(f"Testing the family {family.name} on the {name}")
            model, schemes = Model.build({name: family}), (inference.setting.schemes[index],)
            setting = replace(inference.setting, model=model, schemes=schemes, reliability=None)
            alone = Inference(setting, encode(model, (in_user_units,)), inference.seed)
            if alone.estimate.exists[0]:
                fits.append(_family_fit(alone, in_user_units, resamples))
        comparison[name] = tuple(sorted(fits, key=lambda fit: (fit.aicc, fit.aic)))
    return comparison


def _family_fit(inference: Inference, in_user_units: Sample, resamples: int) -> FamilyFit:
    estimate, k = inference.estimate, inference.model.parameter_count
    (fitted,) = estimate.distributions
    names = [parameter.name for parameter in fitted.family.parameters]
    maximum = log_likelihood(estimate, (in_user_units,))
    deviance = -2 * float(maximum[0])
    ((ks, ad),) = resampled_tests(
        (in_user_units,), inference, resamples, (ks_distance, ad_distance)
    )
    return FamilyFit(
        family=fitted.family.name,
        estimates={name: float(fitted.natural(name)[0]) for name in names},
        standard_errors={name: _standard_error(estimate, name) for name in names},
        log_likelihood=float(maximum[0]),
        aic=deviance + 2 * k,
        aicc=float(aicc(maximum, k, (in_user_units,))[0]),
        bic=deviance + k * math.log(in_user_units.failures[0]),
        kolmogorov_smirnov=ks,
        anderson_darling=ad,
        distribution=fitted,
    )


def _standard_error(estimate: Estimate, name: str) -> float:
    """NaN for an estimate at the end of its range, which cannot move both ways."""
    slopes = estimate.gradient(lambda distributions: distributions[0].natural(name))
    return math.hypot(*slopes[:, 0]) or math.nan


def comparison_warnings(
    observations: Observations, average: Average, comparison: Comparison
) -> Iterator[str]:
    """Warn of each family that was asked for but is left out for some sample."""
    scored = zip(average.models, average.aicc[:, 0], strict=True)
    averaged = [fitted.model for fitted, score in scored if math.isfinite(score)]
    for index, fits in enumerate(comparison.values()):
        for family in average.named:
            if all(fit.family != family.name for fit in fits):
                cause = observations.outside(family, index) or "its likelihood has no maximum"
            elif all(model.families[index] is not family for model in averaged):
                cause = "in the average, it has too many parameters for so few failures"
            else:
                continue
            yield f"The family {family.name} is left out for {observations.name(index)} ({cause})."
