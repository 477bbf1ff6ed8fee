"""What methods need of a setting. Each function says what is lacking, or None."""

from stressrel.inference.evidence import Setting
from stressrel.model.schemes import RandomCensoring


def rates(setting: Setting) -> str | None:
    for family in setting.model.families:
        if not family.proportional_hazards:
            return f"needs a proportional-hazards family, which {family.name} is not"
    return None


def known_shape(setting: Setting) -> str | None:
    model = setting.model
    if model.families[0] is not model.families[1]:
        return "needs one family for both samples"
    if None in model.known:
        return f"needs a known {model.families[0].shape_name}"
    return None if model.shared else f"needs one {model.families[0].shape_name} for both samples"


def plan(setting: Setting) -> str | None:
    if any(isinstance(scheme, RandomCensoring) for scheme in setting.schemes):
        return "needs the test's plan; give it with --scheme"
    return None


def fixed_failures(setting: Setting) -> str | None:
    if all(scheme.fixed_failures for scheme in setting.schemes):
        return None
    return plan(setting) or "needs a fixed number of failures, so no stop time"


def two_failures(setting: Setting) -> str | None:
    enough = all(scheme.rows >= 2 for scheme in setting.schemes)
    return fixed_failures(setting) or (None if enough else "needs two failures in each sample")


def one_component(setting: Setting) -> str | None:
    return None if setting.model.system.k == 1 else "is for a single component, not a system"
