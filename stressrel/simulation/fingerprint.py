"""A digest of any Python value, which is the same in every process.

A study reuses a saved result only if all that it depends on has the same fingerprint, including a
user's code. The digest of a value is the hash of the digests of its parts:

- Data are their contents, to the last bit.
- A user's function or class is its code, and everything that the code can reach.
- An installed function or class is its name, its file's checksum and its package's version.

A value that cannot be inspected gets a random digest, so that it is never taken for unchanged. So
does code that loads other code by a name or a path that it computes.

Hashing the user's files would not be enough. A notebook has no file, and one file can give a
closure or a global another value in each run.
"""

import copyreg
import dis
import gc
import hashlib
import os
import sys
import uuid
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, cached_property, reduce
from importlib import import_module
from pathlib import Path
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

import numpy as np

STANDARD_LIBRARY = Path(os.__file__).parent
ATOMS = (type(None), type(...), bool, int, float, complex, str, bytes)
# Code that uses one of these names may load anything. `modules` is `sys.modules`.
LOADERS = {
    *("__import__", "import_module", "reload", "modules", "resolve_name", "locate"),
    *("exec_module", "load_module", "run_path", "run_module", "exec"),
}
# From Python 3.14, annotations are functions. They change no result, and cannot be inspected.
BOOKKEEPING = {"_abc_impl", "__annotate__", "__annotate_func__"}
HEAP_TYPE = 1 << 9  # the flag of a class that is not compiled into Python or an extension


class _OpaqueError(Exception):
    """A value cannot be inspected, so its behaviour might have changed."""


def fingerprint(*values: object) -> str:
    """Twenty hexadecimal digits for these values. They are random if one cannot be inspected."""
    try:
        return _Walk().digest(values)[:20]
    except Exception:  # An open file cannot be reduced, and a user's __reduce__ may raise anything.
        return uuid.uuid4().hex[:20]


class _Walk:
    """Digests a value and its parts. It remembers what it has met, so that cycles end."""

    def __init__(self) -> None:
        # The value is kept beside its digest, or Python could free it and reuse its id.
        self.seen: dict[int, tuple[object, str]] = {}

    def digest(self, value: object) -> str:
        if type(value) in ATOMS:
            return repr(value)
        if id(value) not in self.seen:
            self.seen[id(value)] = value, f"cycle {len(self.seen)}"
            parts = [self.digest(part) for part in _parts(value)]
            if isinstance(value, set | frozenset):
                parts.sort()
            text = repr((type(value).__name__, parts))
            self.seen[id(value)] = value, hashlib.sha256(text.encode()).hexdigest()
        return self.seen[id(value)][1]


def _parts(value: Any) -> list[Any]:
    """The values that determine this one."""
    if type(value) in (tuple, list, set, frozenset):
        return list(value)
    if type(value) in (dict, MappingProxyType):
        return list(value.items())
    if type(value) is np.ndarray and not value.dtype.hasobject:
        return [str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()]
    match value:
        case CodeType():
            signature = value.co_argcount, value.co_kwonlyargcount, value.co_varnames
            return [value.co_code, value.co_consts, value.co_names, signature]
        case FunctionType():
            return _function(value)
        case type():
            return _class(value)
        case ModuleType():
            return [value.__name__, _release(vars(value)) or _definitions(vars(value))]
        case np.ufunc():
            return _ufunc(value)
        case CellType():
            with suppress(ValueError):  # The closure's variable has no value yet.
                return [value.cell_contents]
            return []
        case staticmethod() | classmethod():
            return [value.__func__]
        case property():
            return [value.fget]
        case cached_property():
            return [value.func]
    return [] if _is_global_generator(value) else _instance(value)


def _is_global_generator(value: object) -> bool:
    """Whether this is the `RandomState` whose methods are the functions of `np.random`.

    Every scipy.stats distribution holds it. Each process seeds it anew, so its state must not
    enter a digest.
    """
    return value is getattr(np.random.random, "__self__", None)


def _function(function: FunctionType) -> list[Any]:
    definition = [
        function.__code__,
        function.__defaults__,
        function.__kwdefaults__,
        function.__closure__,
    ]
    if release := _release(function.__globals__):
        if function.__name__ in LOADERS:  # The user's code has reached it under another name.
            raise _OpaqueError
        return [release, function.__qualname__, *definition]
    return [*definition, vars(function), *_reached(function.__code__, function.__globals__)]


def _ufunc(ufunc: np.ufunc) -> list[Any]:
    """A compiled ufunc is its name. One from `np.frompyfunc` is the function that it wraps.

    NumPy has no public way to tell the two apart, or to reach that function. So we rely on the
    name that it gives such a ufunc, and ask the garbage collector what the ufunc refers to.
    """
    if not ufunc.__name__.endswith("(vectorized)"):
        return _instance(ufunc)
    if not (wrapped := [part for part in gc.get_referents(ufunc) if callable(part)]):
        raise _OpaqueError
    return [ufunc.nin, ufunc.nout, ufunc.identity, *wrapped]


def _reached(code: CodeType, namespace: dict[str, Any]) -> Iterator[object]:
    """The globals that the code reads, and the modules that it imports as it runs."""
    if LOADERS.intersection(code.co_names):
        raise _OpaqueError
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    for position, step in enumerate(steps):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            # Through these three, the code can read any global.
            by_text = step.argval in ("eval", "exec", "globals")
            yield _definitions(namespace) if by_text else namespace.get(step.argval)
        elif step.opname == "IMPORT_NAME":
            level, names = (earlier.argval for earlier in steps[position - 2 : position])
            with suppress(ImportError):
                __import__(step.argval, namespace, None, names, level)
                yield import_module("." * level + step.argval, namespace.get("__package__"))
        elif isinstance(step.argval, CodeType):
            yield from _reached(step.argval, namespace)


def _class(kind: type) -> list[Any]:
    """An installed class is its name, and any other is its contents.

    A class that was made by `type`, or loaded from a path, may claim an installed module. So we
    check that the module really holds it.
    """
    module, path = sys.modules.get(kind.__module__), kind.__qualname__.split(".")
    exported: object = reduce(lambda outer, name: getattr(outer, name, None), path, module)
    release = _release(getattr(module, "__dict__", {}))
    if release and (exported is kind or not kind.__flags__ & HEAP_TYPE):
        return [release, kind.__qualname__]
    return [kind.__qualname__, kind.__bases__, _definitions(vars(kind))]


def _definitions(namespace: Mapping[str, Any]) -> dict[str, Any]:
    """What a class or module defines, without Python's own bookkeeping."""
    return {
        name: item
        for name, item in namespace.items()
        if name not in BOOKKEEPING
        and (callable(item) or not (name.startswith("__") and name.endswith("__")))
    }


def _instance(value: Any) -> list[Any]:
    """What pickle would save of the object, without its cached properties."""
    kind = type(value)
    reducer: Any = copyreg.dispatch_table.get(kind)
    saved = reducer(value) if reducer else value.__reduce_ex__(4)
    if isinstance(saved, str):  # It is compiled, or a wrapper such as functools.cache.
        module, wrapped = getattr(value, "__module__", None), getattr(value, "__wrapped__", None)
        if module and wrapped is None and not _release(vars(sys.modules[module])):
            raise _OpaqueError  # It is the user's compiled code.
        return [module, saved, wrapped]
    build, arguments, state, items, pairs = (*saved, None, None, None)[:5]
    if type(state) is dict:
        state = {
            name: item
            for name, item in state.items()
            if not isinstance(getattr(kind, str(name), None), cached_property)
        } or None
    return [kind, build, arguments, state, list(items or ()), list(pairs or ())]


def users_modules() -> dict[str, str]:
    """The file of each imported module that is a user's own."""
    namespaces = {n: vars(m) for n, m in sys.modules.copy().items() if type(m) is ModuleType}
    return {
        name: file
        for name, namespace in namespaces.items()
        if (file := str(namespace.get("__file__"))).endswith(".py")
        and namespace.get("__name__") == name != "__main__"
        and not _is_installed(name, file)
        and Path(file).is_file()
    }


def _release(namespace: Mapping[str, Any]) -> tuple[str, ...] | None:
    """An installed module's name, version and checksum, from its globals. None for a user's."""
    name, file = str(namespace.get("__name__")), str(namespace.get("__file__") or "")
    if not _is_installed(name, file):
        return None
    package = name.partition(".")[0]
    if package in sys.stdlib_module_names:  # Their own versions are deprecated.
        return name, "", _checksum(file)
    return name, str(getattr(sys.modules.get(package), "__version__", "")), _checksum(file)


@cache
def _checksum(file: str) -> str:
    return hashlib.sha256(Path(file).read_bytes()).hexdigest() if Path(file).is_file() else ""


@cache
def _is_installed(module: str, file: str) -> bool:
    package = module.partition(".")[0]
    if package in ("stressrel", "numpy", "scipy"):  # These count even in a checkout.
        return True
    if not file:
        return package in sys.stdlib_module_names
    in_packages = not {"site-packages", "dist-packages"}.isdisjoint(Path(file).parts)
    return in_packages or Path(file).is_relative_to(STANDARD_LIBRARY)
