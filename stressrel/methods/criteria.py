"""The estimates by minimum distance and by moments. Each is the estimand at a fit of its own."""

from stressrel.inference.batch import Inference, once
from stressrel.inference.criteria import distances
from stressrel.inference.criteria.fitting import CriterionFit, GroupFitter, closest
from stressrel.inference.criteria.moments import match_moments
from stressrel.inference.setting import Setting
from stressrel.methods import needs
from stressrel.methods.registry import Kind, Method, Need, add
from stressrel.numerics import Array

NO_MINIMUM = "no minimum of the distance was found for these data"
NO_SOLUTION = "no parameters were found that give the sample's moments"


@once
def _fit(inference: Inference, fitter: GroupFitter) -> CriterionFit:
    """Fit by a criterion, starting at the MLE, or for a resample at the fit of its own data set."""
    if origin := inference.origin:
        fitted = _fit(origin.inference, fitter).distributions
        near = tuple(distribution.take(origin.parents) for distribution in fitted)
    else:
        near = inference.estimate.distributions
    return CriterionFit.by(fitter, inference.model, inference.samples, near, inference.rough)


def _by_order(setting: Setting) -> str | None:
    """Least squares needs a scheme that fixes the mean and the variance of F at each failure."""
    suited = all(scheme.right_censored and scheme.order_only for scheme in needs.schemes(setting))
    return None if suited else "needs complete samples, or Type-II censoring, progressive or not"


def _nothing_common(setting: Setting) -> str | None:
    if common := setting.model.common:
        return f"needs each sample fitted alone, but their {' and '.join(common)} is common"
    return None


def _register(name: str, fitter: GroupFitter, failure: str, *wanted: Need) -> None:
    """Add the estimator that fits with `fitter`. `failure` says why it may give no answer."""

    def fit(inference: Inference) -> CriterionFit:
        return _fit(inference, fitter)

    def estimate(inference: Inference) -> Array:
        return fit(inference).value(inference.estimand)

    add(Method(name, Kind.ESTIMATE, estimate, wanted, failure=failure, quick=False, fit=fit))


_register("lse", closest(distances.least_squares), NO_MINIMUM, _by_order)
_register("wlse", closest(distances.weighted_least_squares), NO_MINIMUM, _by_order)
_register("cvm", closest(distances.cramer_von_mises), NO_MINIMUM, needs.complete)
_register("ad", closest(distances.AndersonDarling), NO_MINIMUM, needs.complete)
_register("moments", match_moments, NO_SOLUTION, needs.complete, _nothing_common)
