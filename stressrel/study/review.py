"""How one reading of a spec finds all its mistakes, and none that only follows from another.

A check that fails is noted, and its place in the spec, such as ("schemes", "r1"), is in doubt from
then on. The other checks go on with what is left. Each names the keys that it depends on, and
reports nothing while one of those is in doubt. For example, after `fit: knwon` no message says that
`umvue` needs a known shape.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from stressrel.spec.document import Faults, KeyPath
from stressrel.spec.fields import validate
from stressrel.study.spec import Spec, StudySpec

REQUIRED = ("distribution", "parameters", "schemes", "methods")
# Under these keys each named entry stands alone, so a faulty one leaves the others usable.
NAMED = ("families", "options", "parameters", "priors", "schemes", "tables")


def read_spec(data: Any, faults: Faults) -> tuple[Spec | None, set[KeyPath]]:
    """The spec without the parts that cannot be read, and the places of those parts.

    The spec is None if the mistakes leave it unknown which studies it has.
    """
    unread: set[KeyPath] = set()
    while True:
        new_faults = Faults()
        with new_faults.noting():
            return validate(Spec, data), unread
        if not unread:  # Later rounds find only the gaps that the removed parts have left.
            faults += new_faults
        parts = {_part(fault.path) for fault in new_faults} - unread
        unread |= parts
        if not parts or any(map(_hides_studies, parts)):
            return None, unread
        for part in parts:
            data = _without(data, part)


def _part(path: KeyPath) -> KeyPath:
    """The key or the named entry that a fault makes unusable."""
    if path[:1] == ("studies",):
        return (*path[:2], *_part(path[2:]))
    return path[:2] if path and path[0] in NAMED else path[:1]


def _hides_studies(part: KeyPath) -> bool:
    """Whether, without this part, it is not known which studies there are."""
    return not part or (_nearest_key(part[0]) == "studies" and len(part) < 3)


def _nearest_key(key: str | int) -> str | int:
    """The key of a spec that this one is most like. A misspelt key puts that one in doubt."""
    return next(iter(get_close_matches(str(key).lower(), Spec.model_fields, n=1)), key)


def _without(data: Any, part: KeyPath) -> Any:
    """A copy of the data without the part at this path."""
    if not isinstance(data, Mapping):
        return data
    name, rest = str(part[0]), part[1:]
    if not rest:
        return {key: value for key, value in data.items() if str(key) != name}
    return {k: _without(value, rest) if str(k) == name else value for k, value in data.items()}


class Review:
    """The checks of one study. Its paths start within the study, without ("studies", name)."""

    def __init__(
        self,
        spec: StudySpec,
        name: str,
        entry: StudySpec | None,
        unread: Iterable[KeyPath],
        faults: Faults,
    ) -> None:
        """`spec` has the shared keys filled in, and `entry` is just what stands under `studies`."""
        self.spec, self.name, self.entry, self.faults = spec, name, entry, faults
        replaced = {"studies", *(entry.model_fields_set if entry else ())}
        parts = [part for part in unread if part[0] not in replaced]
        parts += [part[2:] for part in unread if part[:2] == ("studies", name)]
        self.unread = {(_nearest_key(part[0]), *part[1:]) for part in parts}
        if any(part[0] not in Spec.model_fields for part in parts):
            # An unknown key may stand for any that is missing, as `family` does for `distribution`.
            self.unread |= {(key,) for key in REQUIRED if not getattr(spec, key)}
        self.doubted = set(self.unread)

    def sound(self, *places: str | KeyPath) -> bool:
        """Whether nothing is in doubt at these places, within them or around them."""
        paths = [(place,) if isinstance(place, str) else place for place in places]
        return not any(
            path[: len(doubt)] == doubt[: len(path)] for path in paths for doubt in self.doubted
        )

    @contextmanager
    def check(
        self, key: str, *path: str | int, depends_on: Iterable[str | KeyPath] = ()
    ) -> Iterator[None]:
        """Note an input error that the block raises, and put its place in doubt.

        It is not reported if that place, or one that it `depends_on`, was already in doubt.
        """
        raised = Faults()
        with raised.noting(key, *path):
            yield
        new = [fault for fault in raised if self.sound(fault.path, *depends_on)]
        self.doubted.update(fault.path for fault in raised)
        for fault in new:
            fault.path = (*self._written_under(key), *fault.path)
        self.faults += new

    def _written_under(self, key: str) -> KeyPath:
        """The path to where a key was written: in the study's entry, or among the shared keys."""
        in_study = self.entry is not None and (
            key in self.entry.model_fields_set or not getattr(self.spec, key)
        )
        return ("studies", self.name) if in_study else ()
