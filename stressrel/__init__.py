"""Stress-strength reliability, R = P(stress < strength), from censored life tests.

The names in `__all__` are the public interface; everything else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from stressrel.analysis.theory import MleDistribution
    from stressrel.api.calc import CalcResult, calc
    from stressrel.api.fit import FitResult, fit, save_plots, save_report
    from stressrel.api.plan import plan
    from stressrel.api.run import run
    from stressrel.api.samples import SampleData, censor, simulate
    from stressrel.distributions.families import register_family
    from stressrel.distributions.families.custom import ProportionalHazards
    from stressrel.errors import InputError, RunError
    from stressrel.methods.custom import register_estimator, register_interval
    from stressrel.model.custom import register_estimand
    from stressrel.planning.result import Plan
    from stressrel.published.comparison import compare
    from stressrel.reading import read
    from stressrel.spec.families import define_family
    from stressrel.study.saved import StudyResult, load_run

__version__ = "1.2.0"

__all__ = [
    "CalcResult",
    "FitResult",
    "InputError",
    "MleDistribution",
    "Plan",
    "ProportionalHazards",
    "RunError",
    "SampleData",
    "StudyResult",
    "calc",
    "censor",
    "compare",
    "define_family",
    "fit",
    "load_run",
    "plan",
    "read",
    "register_estimand",
    "register_estimator",
    "register_family",
    "register_interval",
    "run",
    "save_plots",
    "save_report",
    "simulate",
]

# Each public name, under its module. A module is imported only when one of its names is first used,
# so that a command or a worker starts quickly.
_HOMES = {
    "api.fit": ["FitResult", "fit", "save_plots", "save_report"],
    "api.calc": ["CalcResult", "calc"],
    "spec.families": ["define_family"],
    "api.plan": ["plan"],
    "planning.result": ["Plan"],
    "reading": ["read"],
    "analysis.theory": ["MleDistribution"],
    "errors": ["InputError", "RunError"],
    "methods.custom": ["register_estimator", "register_interval"],
    "model.custom": ["register_estimand"],
    "distributions.families": ["register_family"],
    "distributions.families.custom": ["ProportionalHazards"],
    "api.run": ["run"],
    "api.samples": ["SampleData", "censor", "simulate"],
    "published.comparison": ["compare"],
    "study.saved": ["StudyResult", "load_run"],
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
