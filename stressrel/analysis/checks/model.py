"""The checks of the model: its common shape, and its fit."""

import math

from stressrel.analysis.probabilities import NEGLIGIBLE, failure_in_words
from stressrel.analysis.result import Check, Findings
from stressrel.errors import flag, option
from stressrel.text import which_extreme

SIGNIFICANT = 0.05
MUCH_HIGHER = 3.0  # times the bound on the failure probability


def common_shape(findings: Findings) -> Check | None:
    """Fails if the data reject a shared shape, or if it is shared by default and that matters.

    It does not apply to an average over models, which allows for separate shapes already.
    """
    names, test = " and ".join(findings._inference.model.common), findings.common_shape_test
    if not names or findings.models:
        return None
    rejected = test is not None and test.p_value < SIGNIFICANT
    matters = _separate_shapes_matter(findings)
    if test is None and not findings.shared_by_default:
        return None

    sentences = []
    if test and (rejected or not matters):
        verb = "reject" if rejected else "do not reject"
        sentences.append(f"The data {verb} a common {names} (p = {test.p_value:.2g}).")
    if findings.shared_by_default:
        sentences.append(
            f"The {names} is shared only by default. Without that, {_separate_bound(findings)}."
        )
    elif rejected:
        sentences.append("R and its bound may therefore be wrong.")
    if rejected or matters:
        sentences.append(f"To give each sample its own, use {flag('separate')}.")
    return Check("common_shape", not (rejected or matters), " ".join(sentences))


def _separate_shapes_matter(findings: Findings) -> bool:
    shared, separate = findings.reliability, findings.with_separate_shapes
    if shared is None or separate is None or math.isnan(shared.lower_bound):
        return False
    ceiling = max(MUCH_HIGHER * shared.failure_upper_bound, NEGLIGIBLE)
    if math.isnan(separate.lower_bound) or separate.failure_upper_bound > ceiling:
        return True
    return _changes_verdict(findings)


def _changes_verdict(findings: Findings) -> bool:
    target, separate = findings.target, findings.with_separate_shapes
    return bool(target and separate and target.met != (separate.lower_bound >= target.reliability))


def _separate_bound(findings: Findings) -> str:
    shared, separate = findings.reliability, findings.with_separate_shapes
    if shared is None or separate is None or math.isnan(separate.lower_bound):
        return "these data give no bound on R"
    bounds = (failure_in_words(r.failure_upper_bound, "≤") for r in (separate, shared))
    text = "the failure probability is {} (with it, {})".format(*bounds)
    if findings.target and _changes_verdict(findings):
        return f"{text}, and the target is {'not met' if findings.target.met else 'met'}"
    return text


def fit(findings: Findings) -> Check | None:
    """Fails if any sample's test of fit is significant, allowing for the number of samples."""
    if not (tests := findings.goodness_of_fit):
        return None
    observations, families = findings._observations, findings._inference.model.families
    misfits = [
        f"{observations.name(index)} does not look {which_extreme(families[index].name)} "
        f"(p = {test.p_value:.3f})"
        for index, test in enumerate(tests.values())
        if test.p_value <= SIGNIFICANT / len(tests)
    ]
    if not misfits:
        p_values = " and ".join(f"{test.p_value:.2g}" for test in tests.values())
        return Check("fit", True, f"The data do not reject the model's fit (p = {p_values}).")
    at_stake = "R and its interval" if findings.reliability else "its percentiles and their bounds"
    remedy = (
        f"Look at the probability plot, and try other families with {option('families', 'NAMES')}."
        if findings.models
        else "Try another family, or name none, so that several are averaged."
    )
    message = f"Poor fit: {' and '.join(misfits)}, so {at_stake} may be wrong. {remedy}"
    return Check("fit", False, message)
