"""The checks of what an answer assumes.

Each check is a function of the findings. It returns a `Check`, or None if it does not apply. A
check changes no number.
"""

from stressrel.analysis.checks.model import common_shape, fit
from stressrel.analysis.goodness import tested_parameters
from stressrel.analysis.result import Check, Findings

__all__ = ["RESAMPLES", "run_checks", "tested_parameters"]

CHECKS = (common_shape, fit)
RESAMPLES = 499  # from which a test of the model takes its p-value


def run_checks(findings: Findings) -> tuple[Check, ...]:
    return tuple(outcome for check in CHECKS if (outcome := check(findings)))
