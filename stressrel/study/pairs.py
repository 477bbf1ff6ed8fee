"""Which schemes meet in a study, at which sizes, and under which names."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

from stressrel.errors import InputError, suggest
from stressrel.schemes.base import Scheme
from stressrel.spec.document import written_name
from stressrel.spec.scheme import Size
from stressrel.study.review import Review
from stressrel.study.spec import StudySpec


@dataclass(frozen=True)
class SizedScheme:
    """A scheme at one size."""

    key: str  # under `schemes`
    size: Size | None
    name: str  # in summary.csv
    pattern: str  # in tables, without the size
    label: str  # in tables


Pair = tuple[SizedScheme, SizedScheme]

KNOWN = SizedScheme("", None, "known", "known", "known")  # stands for a side without a sample


def sized(spec: StudySpec, key: str, size: Size | None) -> SizedScheme:
    scheme = spec.schemes[key]
    label = scheme.label or key
    if scheme.sized or size is None:
        return SizedScheme(key, None, key, label, label)
    suffix = f" {size.units} {size.failures or size.units}"
    return SizedScheme(key, size, key + suffix, label, label + suffix)


def sized_pairs(spec: StudySpec) -> Iterator[Pair]:
    """A pair whose schemes have their own sizes comes only once."""
    sizes = [(size.stress, size.strength) for size in spec.sizes]
    if spec.known != (None, None):
        yield from _against_known(spec)
        return
    for index, size in enumerate(sizes or ((None, None),)):
        for stress, strength in _keys(spec):
            if index == 0 or not (spec.schemes[stress].sized and spec.schemes[strength].sized):
                yield sized(spec, stress, size[0]), sized(spec, strength, size[1])


def _against_known(spec: StudySpec) -> Iterator[Pair]:
    if spec.pairs not in ("all", "same"):
        raise InputError("one side is known, so each scheme stands alone; remove the pairs")
    is_stress = spec.known_stress is None
    sizes = [size.stress if is_stress else size.strength for size in spec.sizes]
    for index, size in enumerate(sizes or (None,)):
        for key, scheme in spec.schemes.items():
            if index == 0 or not scheme.sized:
                own = sized(spec, key, size)
                yield (own, KNOWN) if is_stress else (KNOWN, own)


def _keys(spec: StudySpec) -> Iterator[tuple[str, str]]:
    schemes = spec.schemes
    if spec.pairs == "all":
        return itertools.product(schemes, schemes)
    if spec.pairs == "same":
        return ((key, key) for key in schemes)
    named = ((pair.stress, pair.strength) for pair in spec.pairs)
    return (keys for keys in named if set(keys) <= schemes.keys())


def check_names(spec: StudySpec, review: Review) -> None:
    """Note each scheme that a pair names in vain. `sized_pairs` passes over such a pair."""
    if spec.pairs in ("all", "same") or spec.known != (None, None):
        return
    unread = sorted(str(place[1]) for place in review.unread if place[:-1] == ("schemes",))
    names = [*spec.schemes, *unread]
    for index, pair in enumerate(spec.pairs):
        for side, key in pair:
            if key not in spec.schemes:
                entries = [("schemes", key), ("schemes", written_name(key))]
                with review.check("pairs", index, side, given=entries):
                    raise InputError(f"no scheme is named {key!r}; {suggest(key, names)}")


def labels(pair: Pair, schemes: tuple[Scheme, Scheme]) -> dict[str, str]:
    sizes = [str(scheme.size) if scheme.unit_count else "" for scheme in schemes]
    shown = {
        "size": " ".join(dict.fromkeys(filter(None, sizes))),
        "pair": f"({pair[0].pattern}, {pair[1].pattern})",
    }
    for side, choice, size in zip(("stress", "strength"), pair, sizes, strict=True):
        shown |= {
            f"{side}_size": size,
            f"{side}_pattern": choice.pattern,
            f"{side}_scheme": choice.label,
        }
    return shown
