"""The conditions under which methods apply.

A need is a function of a setting or an estimand. It returns None if it is met, and otherwise the
reason, in words that follow the method's name: "exact needs a known shape".

Only the variables with a free parameter count. A known one may have any family and any sample.
"""

from stressrel.distributions.family import Family
from stressrel.inference.engines import has_own_intercept
from stressrel.inference.setting import Setting
from stressrel.model.estimands import Estimand, Reliability
from stressrel.model.scales import LOGIT
from stressrel.schemes.base import Scheme


def families(setting: Setting) -> list[Family]:
    """The families of the variables that have a free parameter."""
    return [setting.model.families[index] for index in setting.model.estimated]


def schemes(setting: Setting) -> list[Scheme]:
    """The schemes of the variables that have a free parameter."""
    return [setting.schemes[index] for index in setting.model.estimated]


def rates(setting: Setting) -> str | None:
    for family in families(setting):
        if not family.proportional_hazards:
            return f"needs a proportional-hazards family, which {family.name} is not"
    return None


def rates_or_powers(setting: Setting) -> str | None:
    for family in families(setting):
        if not (family.proportional_hazards or family.reversed_hazards):
            return f"needs proportional hazards or F = G^a, which {family.name} does not have"
    return None


def right_censored(setting: Setting) -> str | None:
    simple = all(scheme.right_censored for scheme in schemes(setting))
    return None if simple else "needs samples that are censored only on the right"


def complete(setting: Setting) -> str | None:
    seen = all(scheme.complete for scheme in schemes(setting))
    return None if seen else "needs complete samples"


def own_intercepts(setting: Setting) -> str | None:
    """Each variable's first parameter, such as its rate, must be neither common nor fixed."""
    for variable in setting.model.variables:
        if variable.free and not has_own_intercept(variable, setting.model.common):
            name = variable.family.conjugate or variable.family.names[0]
            return f"needs each sample's {name} to be its own and unknown"
    return None


def known_shape(setting: Setting) -> str | None:
    """The variables must have one family and one known shape, so that only their rates differ."""
    model, (family, *others) = setting.model, families(setting)
    if any(other is not family for other in others):
        return "needs one family for both samples"
    if any(model.variables[index].known_shape is None for index in model.estimated):
        return f"needs a known {family.shared}"
    return None if model.shift_only or not others else f"needs one {family.shared} for both samples"


def two_sides(setting: Setting) -> str | None:
    """Closed forms and exact theory are for a stress against a strength."""
    return None if setting.system else "needs the event stress < strength, or a system of them"


def stated_scheme(setting: Setting) -> str | None:
    stated = all(scheme.stated for scheme in schemes(setting))
    return None if stated else "needs the test's scheme, which is not given"


def fixed_failures(setting: Setting) -> str | None:
    """Each scheme must fix its number of failures d, so that rate · exposure is Gamma(d)."""
    for scheme, family in zip(schemes(setting), families(setting), strict=True):
        if scheme.has_pivot(family):
            continue
        if family.reversed_hazards:
            return "needs complete samples or lower records"
        reason = "needs a fixed number of failures, so no stop time, or upper records"
        return stated_scheme(setting) or reason
    return None


def two_failures(setting: Setting) -> str | None:
    enough = all(scheme.rows >= 2 for scheme in schemes(setting))
    return fixed_failures(setting) or (None if enough else "needs two failures in each sample")


def one_component(setting: Setting) -> str | None:
    """R must be linear in the distribution of each variable that has a sample."""
    if not (setting.reliability and (system := setting.system)):
        return two_sides(setting)
    stress, strength = (name in setting.model.sampled for name in setting.reliability.event.names)
    if system.k > 1 and strength:
        return "is for a single component, not a system"
    return "is for a single load" if system.loads > 1 and stress else None


def two_samples(setting: Setting) -> str | None:
    model = setting.model
    if len(model.variables) == 2:
        return None
    if len(model.variables) == 1 and model.known:
        return "needs two samples, and one side is known"
    return f"needs two samples, not {len(model.variables)}"


def reliability(estimand: Estimand) -> str | None:
    return None if isinstance(estimand, Reliability) else "is only for R"


def probability(estimand: Estimand) -> str | None:
    return None if estimand.scale == LOGIT else "is only for a probability"


def positive(estimand: Estimand) -> str | None:
    return None if estimand.scale.low >= 0 else "is only for what is positive"
