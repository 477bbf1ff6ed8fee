"""The registry of families."""

import re

from stressrel.errors import InputError, suggest
from stressrel.model.families.burr12 import Burr12
from stressrel.model.families.chen import Chen
from stressrel.model.families.exponential import Exponential
from stressrel.model.families.generalized_rayleigh import GeneralizedRayleigh
from stressrel.model.families.gompertz import Gompertz
from stressrel.model.families.kumaraswamy import Kumaraswamy
from stressrel.model.families.normal import Lognormal, Normal
from stressrel.model.families.phr import OverBaseline
from stressrel.model.families.rayleigh import Rayleigh
from stressrel.model.families.weibull import Weibull
from stressrel.model.family import Family

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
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
}

_ALIASES = {"burr": "burr12", "burr_xii": "burr12", "burrxii": "burr12"}


def register_family(family: type[Family]) -> type[Family]:
    """Class decorator: make a family of your own known by its `name`."""
    name = getattr(family, "name", "")
    if not re.fullmatch(r"[a-z]\w*", name) or name != name.lower():
        raise InputError(f"{family.__name__} needs a `name` of lower-case letters, digits and _")
    if name == OverBaseline.name or type(FAMILIES.get(name)).__module__.startswith("stressrel."):
        raise InputError(f"the family {name!r} is built in; give yours another name")
    FAMILIES[name] = family()
    return family


def find_family(name: str, baseline: str | None = None) -> Family:
    """Look a family up. `baseline` completes `phr`."""
    key = re.sub(r"[\s-]+", "_", name.strip().lower())
    if key == OverBaseline.name:
        if baseline is None:
            raise InputError("the family phr needs a baseline, such as 'gamma(a=2, scale=3)'")
        return OverBaseline(baseline)
    if (family := FAMILIES.get(_ALIASES.get(key, key))) is None:
        raise InputError(f"unknown family {name!r}; {suggest(key, [*FAMILIES, 'phr'])}")
    return family


def find_families(stress: str, strength: str, baseline: str | None) -> tuple[Family, Family]:
    """Both sides' families: one and the same object when they are alike."""
    first, second = find_family(stress, baseline), find_family(strength, baseline)
    if baseline is not None and OverBaseline.name not in (first.name, second.name):
        raise InputError("a baseline belongs to the family phr; choose that, or leave it out")
    return first, first if first.name == second.name else second
