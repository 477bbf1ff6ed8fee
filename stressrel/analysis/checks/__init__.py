"""The checks of what an answer assumes.

Each check is a function of the findings. It returns a `Check`, or None if it does not apply. A
check changes no number. To add one, write its function and list it in `CHECKS`.

A check that often fails for no reason is soon ignored. So the levels of the first six add up to
less than 0.1, and `scripts/check_rates.py` measures how often each does fail.
"""

from stressrel.analysis.checks.model import common_shape, fit
from stressrel.analysis.checks.outliers import outlier
from stressrel.analysis.checks.rows import groups, paired
from stressrel.analysis.checks.runouts import runouts
from stressrel.analysis.checks.units import magnitude, sign
from stressrel.analysis.result import Check, Findings

CHECKS = (groups, paired, outlier, runouts, magnitude, sign, common_shape, fit)
RESAMPLES = 499  # from which a test of fit takes its p-value


def run_checks(findings: Findings) -> tuple[Check, ...]:
    return tuple(outcome for check in CHECKS if (outcome := check(findings)))
