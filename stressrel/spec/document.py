"""YAML that remembers its lines, so that every mistake can be pointed at.

Code that checks a value knows nothing of files. It raises an `InputError`, and each enclosing
`with under(key)` adds a key to the error's path. At the top, `Document.locating` turns the path
into a line, and gives a message such as "study.yaml, line 7: parameters.p.shape: must be positive".
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import yaml

from stressrel.errors import InputError, SeveralMistakes
from stressrel.text import read_text

MAX_BYTES = 200_000
MAX_DEPTH = 12
MAX_VALUES = 100_000  # after aliases are expanded
MAX_SHOWN = 20  # mistakes in one message
# The keys directly below these only name an item, such as one scheme or one side of a pair. So the
# same mistake in several such items gets one message.
COLLECTIONS = ("families", "pairs", "parameters", "priors", "schemes", "studies", "tables")

KeyPath = tuple[str | int, ...]  # a place in a document, like ("schemes", "r1", "units")


class Fault(InputError):
    """A mistake at a path of keys, which the document turns into a line number."""

    def __init__(self, message: str, *path: str | int) -> None:
        super().__init__(message)
        self.path = path
        self.others: Sequence[Fault] = ()  # further faults that the same check found


def faults_in(error: InputError, *path: str | int) -> list[Fault]:
    """Each fault that an error carries, with these keys put before its path."""
    faults = []
    for part in (error, *getattr(error, "others", ())):
        faults.append(Fault(str(part), *path, *getattr(part, "path", ())))
        faults[-1].__cause__ = part.__cause__  # such as the exception in a user's function
    return faults


class Faults(list[Fault]):
    """Gathers the faults of independent checks, so that one run can report them all."""

    @contextmanager
    def noting(self, *path: str | int) -> Iterator[None]:
        """Note any input error that the block raises, below these keys, and then go on."""
        try:
            yield
        except InputError as error:
            self.extend(faults_in(error, *path))

    def as_one(self) -> Fault:
        """The first fault, carrying the others."""
        self[0].others = self[1:]
        return self[0]

    def raise_any(self) -> None:
        if self:
            raise self.as_one()


@contextmanager
def under(*path: str | int) -> Iterator[None]:
    """Put these keys before the path of any input error that the block raises."""
    faults = Faults()
    with faults.noting(*path):
        yield
    faults.raise_any()


def written_name(name: str) -> str:
    """An entry's name as the user wrote it, before its lists were expanded: `p` for `p shape=2`."""
    return re.sub(r" [\w.]+=.*", "", name)


@dataclass(frozen=True)
class Document:
    """A YAML text as plain data, with the line of each key.

    Every scalar stays text until its field converts it. So `010` is never read as 8, nor `no` as
    False. `Document("", None)` stands for a function's arguments, which have no file and no lines.
    """

    name: str
    data: Any
    lines: Mapping[KeyPath, int] = field(default_factory=dict)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Document":
        # Text pasted from a page often has no-break spaces, which YAML does not take for spaces.
        return cls.parse(read_text(path, MAX_BYTES).replace("\xa0", " "), os.fspath(path))

    @classmethod
    def parse(cls, text: str, name: str) -> "Document":
        builder = _Builder(name)
        try:
            builder.check_depth(text)
            root = yaml.compose(text, Loader=yaml.BaseLoader)
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark or error.context_mark
            problem = ", ".join(filter(None, (error.context, error.problem)))
            remedy = "check the indentation (spaces, not tabs), brackets and quotes"
            raise builder.refuse(mark, f"not valid YAML ({problem}); {remedy}") from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, error.position) + 1
            raise InputError(f"{name}, line {line}: holds a control character; remove it") from None
        except InputError:
            raise
        except (ValueError, OverflowError):  # from chr(), in PyYAML's scanner
            raise InputError(f"{name}: a \\U escape names no character; correct it") from None
        data = None if root is None else builder.build(root, ())
        return cls(name, data, builder.lines if "\n" in text else {})

    @contextmanager
    def locating(self) -> Iterator[None]:
        """Give each fault raised within its file, line and key, in the order of the file."""
        try:
            yield
        except InputError as error:
            faults = faults_in(error)
            if self.data is None:  # Of a function's arguments, only the first fault is reported.
                del faults[1:]
            messages = [self._message(alike) for alike in self._grouped(faults)]
            if len(messages) == 1:
                raise InputError(messages[0]) from error.__cause__
            heading = f"{self.name} has {len(messages)} mistakes"
            heading += f"; the first {MAX_SHOWN} are:" if len(messages) > MAX_SHOWN else ":"
            raise SeveralMistakes(heading, *messages[:MAX_SHOWN]) from None

    def _line(self, path: KeyPath) -> int | None:
        """The line of the innermost key of the path that the document has."""
        place: KeyPath = ()
        for key in path:
            if isinstance(key, str) and (*place, key) not in self.lines:
                key = written_name(key)
            if (*place, key) not in self.lines:
                break
            place = (*place, key)
        return self.lines.get(place)

    def _grouped(self, faults: Sequence[Fault]) -> list[list[Fault]]:
        """Keep the first fault at each place, and group those that several items share."""
        by_place: dict[KeyPath, Fault] = {}
        for fault in faults:
            by_place.setdefault(fault.path, fault)
        groups: dict[tuple[str, ...], list[Fault]] = {}
        for fault in sorted(by_place.values(), key=lambda fault: self._line(fault.path) or 0):
            keys = [key for key in fault.path if isinstance(key, str)]
            kind = (key for above, key in pairwise(["", *keys]) if above not in COLLECTIONS)
            groups.setdefault((str(fault), *kind), []).append(fault)
        return list(groups.values())

    def _message(self, alike: Sequence[Fault]) -> str:
        line, *more = dict.fromkeys(self._line(fault.path) for fault in alike)
        place = self.name if line is None else f"{self.name}, line {line}"
        keys = ".".join(key for key in alike[0].path if isinstance(key, str))
        message = ": ".join(filter(None, (place, keys, str(alike[0]))))
        if more:
            lines = ", ".join(map(str, more[:MAX_SHOWN])) + (", …" if more[MAX_SHOWN:] else "")
            message += f" (also on line{'s' if more[1:] else ''} {lines})"
        return message


class _Builder:
    """Turns PyYAML's nodes into plain data, and notes the line of each key."""

    def __init__(self, name: str) -> None:
        self.name, self.lines, self.values = name, dict[KeyPath, int]({(): 1}), 0

    def refuse(self, mark: Any, message: str) -> InputError:
        return InputError(f"{self.name}, line {mark.line + 1 if mark else 1}: {message}")

    def check_depth(self, text: str) -> None:
        """Refuse tags and deep nesting, before `yaml.compose` would recurse without bound."""
        depth = 0
        for event in yaml.parse(text, Loader=yaml.BaseLoader):
            depth += isinstance(event, yaml.CollectionStartEvent)
            depth -= isinstance(event, yaml.CollectionEndEvent)
            if depth > MAX_DEPTH:
                raise self.refuse(event.start_mark, f"nested deeper than {MAX_DEPTH} levels")
            if getattr(event, "tag", None) not in (None, "tag:yaml.org,2002:str"):
                raise self.refuse(event.start_mark, "YAML tags (!…) are not read; remove it")

    def build(self, node: yaml.Node, path: KeyPath, depth: int = 0) -> Any:
        self.values += 1
        if self.values > MAX_VALUES or depth > MAX_DEPTH:
            limits = f"{MAX_VALUES:,} values or {MAX_DEPTH} levels"
            raise self.refuse(node.start_mark, f"its aliases expand past {limits}; use fewer")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, path, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            self.lines.update({(*path, i): n.start_mark.line + 1 for i, n in enumerate(node.value)})
            return [self.build(item, (*path, i), depth + 1) for i, item in enumerate(node.value)]
        plain = isinstance(node, yaml.ScalarNode) and node.style is None
        return None if plain and node.value in ("", "~", "null") else self._text(node)

    def _text(self, node: yaml.Node) -> str:
        """Join the surrogate pairs that JSON uses for some characters, and refuse half a pair."""
        try:
            return str(node.value).encode("utf-16", "surrogatepass").decode("utf-16")
        except UnicodeDecodeError:
            problem = f"{node.value!a} holds half of a surrogate pair, which is no character"
            raise self.refuse(node.start_mark, f"{problem}; remove it") from None

    def _mapping(self, node: yaml.MappingNode, path: KeyPath, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        seen: dict[str, int] = {}
        # Merges come first, so that the mapping's own keys override them.
        for key, value in sorted(node.value, key=lambda pair: pair[0].value != "<<"):
            if not isinstance(key, yaml.ScalarNode):
                raise self.refuse(key.start_mark, "a key must be plain text")
            key.value = self._text(key)
            if key.value in seen:
                twice = f"the key {key.value!r} is given twice, first on line {seen[key.value]}"
                raise self.refuse(key.start_mark, f"{twice}; remove one")
            seen[key.value] = key.start_mark.line + 1
            if key.value != "<<":
                self.lines[*path, key.value] = seen[key.value]
                mapping[key.value] = self.build(value, (*path, key.value), depth)
                continue
            sources = value.value if isinstance(value, yaml.SequenceNode) else [value]
            for source in reversed(sources):
                if not isinstance(source, yaml.MappingNode):
                    raise self.refuse(key.start_mark, "only mappings can be merged with <<")
                mapping.update(self.build(source, path, depth))
        return mapping


def inline(text: str, name: str) -> Any:
    """A mapping typed on the command line, where its braces and spaces may be left out."""
    text = text.strip()
    braced = text if text[:1] == "{" else f"{{{text}}}"
    return Document.parse(re.sub(r":(?=\S)", ": ", braced), name).data
