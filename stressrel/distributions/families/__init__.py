"""The families by name.

To add one to the package, write its file beside this one and list it in `BUILT_IN`. Users add their
own with `register_family` or `define_family`.
"""

import re
from collections.abc import Mapping
from typing import TypeVar

from stressrel.distributions.families.burr12 import Burr12
from stressrel.distributions.families.checks import check_family
from stressrel.distributions.families.chen import Chen
from stressrel.distributions.families.custom import ProportionalHazards
from stressrel.distributions.families.exponential import Exponential
from stressrel.distributions.families.exponentiated import (
    GeneralizedExponential,
    GeneralizedRayleigh,
)
from stressrel.distributions.families.gamma import Gamma
from stressrel.distributions.families.gompertz import Gompertz
from stressrel.distributions.families.gumbel import Gumbel, InverseWeibull, SmallestExtremeValue
from stressrel.distributions.families.kumaraswamy import Kumaraswamy
from stressrel.distributions.families.lindley import Lindley
from stressrel.distributions.families.logistic import Logistic, Loglogistic
from stressrel.distributions.families.normal import Lognormal, Normal
from stressrel.distributions.families.phr import OverBaseline
from stressrel.distributions.families.rayleigh import Rayleigh
from stressrel.distributions.families.scipy_stats import PREFIX, from_scipy
from stressrel.distributions.families.shifted import Shifted
from stressrel.distributions.families.weibull import Weibull
from stressrel.distributions.family import Family
from stressrel.errors import InputError, suggest

# No user's family may take these names. It may take the name of any other built-in family, since
# those names were free for plugins in release 1.0.0.
_RESERVED: tuple[Family, ...] = (
    Exponential(),
    Weibull(),
    Normal(),
    Lognormal(),
    Rayleigh(),
    GeneralizedRayleigh(),
    Gompertz(),
    Kumaraswamy(),
    Burr12(),
    Chen(),
)
BUILT_IN: Mapping[str, Family] = {
    family.name: family
    for family in (
        *_RESERVED,
        Gamma(),
        Gumbel(),
        Logistic(),
        Loglogistic(),
        InverseWeibull(),
        GeneralizedExponential(),
        Lindley(),
        Shifted(Weibull(), "weibull3"),
        Shifted(Lognormal(), "lognormal3"),
        SmallestExtremeValue(),
    )
}
FAMILIES: dict[str, Family] = dict(BUILT_IN)

_ALIASES = {"burr": "burr12", "burr_xii": "burr12", "burrxii": "burr12"}

Custom = TypeVar("Custom", bound=type)


def check_name(name: object) -> None:
    if not (isinstance(name, str) and re.fullmatch(r"[a-z]\w*", name) and name == name.lower()):
        raise InputError(
            f"a family needs a `name` of lower-case letters, digits and _, not {name!r}"
        )
    if name in (OverBaseline.name, *(family.name for family in _RESERVED)):
        raise InputError(f"the family {name!r} is built in; give yours another name")


def register_family(family: Custom) -> Custom:
    """Check a family with proportional hazards, and make it known by its name.

    Use it as a class decorator. The name then serves wherever a built-in family's does: in `fit`,
    `calc`, `plan` and a study's spec.

    Parameters
    ----------
    family : type
        A subclass of `ProportionalHazards` that can be built without arguments. It replaces any
        family that was registered under the same name. For a family without proportional hazards,
        use `define_family`.

    Returns
    -------
    type
        The class, unchanged.

    Raises
    ------
    InputError
        If the class lacks a method or a valid name, or if its functions disagree at a few trial
        values of the parameters. `hazard` must be the slope of `cumulative_hazard`, and `time_at`
        its inverse.

    Examples
    --------
    >>> import stressrel
    >>> @stressrel.register_family
    ... class Wear(stressrel.ProportionalHazards):
    ...     name, shape_name = "wear", None
    ...
    ...     def cumulative_hazard(self, time, shape):
    ...         return time**2
    ...
    ...     def hazard(self, time, shape):
    ...         return 2 * time
    ...
    ...     def time_at(self, cumulative_hazard, shape):
    ...         return cumulative_hazard**0.5
    >>> round(stressrel.calc("wear(rate=3)", "wear(rate=1)").reliability.estimate, 6)
    0.75
    """
    if not (isinstance(family, type) and issubclass(family, ProportionalHazards)):
        raise InputError(
            f"register_family takes a subclass of ProportionalHazards, not {family!r}; "
            "for any other family use define_family"
        )
    check_name(getattr(family, "name", None))
    try:
        instance = family()
    except TypeError as error:
        lacking = " and ".join(sorted(family.__abstractmethods__))
        cause = f"lacks {lacking}" if lacking else f"cannot be built without arguments ({error})"
        raise InputError(f"the family {family.name} {cause}") from None
    check_family(instance)
    FAMILIES[family.name] = instance
    return family


def automatic_families() -> tuple[Family, ...]:
    """The users' families that ask to be tried when no family is named."""
    return tuple(family for family in FAMILIES.values() if getattr(family, "automatic", False))


def find_family(name: str, baseline: str | None = None, own: Mapping[str, Family] = {}) -> Family:
    """The family with this name, looking first among a spec's `own` families.

    The family `phr` also needs its `baseline`, such as "gamma(a=2, scale=3)".
    """
    key, known = re.sub(r"[\s-]+", "_", name.strip().lower()), FAMILIES | dict(own)
    if key.startswith(PREFIX):
        return from_scipy(key.removeprefix(PREFIX))
    if key == OverBaseline.name:
        if baseline is None:
            raise InputError("the family phr needs a baseline, such as 'gamma(a=2, scale=3)'")
        return OverBaseline(baseline)
    if (family := known.get(key) or known.get(_ALIASES.get(key, key))) is None:
        raise InputError(f"unknown family {name!r}; {suggest(key, [*known, 'phr', 'scipy.NAME'])}")
    return family


def find_families(
    names: Mapping[str, str], baseline: str | None, own: Mapping[str, Family] = {}
) -> dict[str, Family]:
    """Each variable's family. Families of one name are one and the same object."""
    families = {variable: find_family(name, baseline, own) for variable, name in names.items()}
    by_name = {family.name: family for family in families.values()}
    if baseline is not None and OverBaseline.name not in by_name:
        raise InputError("a baseline belongs to the family phr; choose that, or leave it out")
    return {variable: by_name[family.name] for variable, family in families.items()}
