"""How a fit tells whoever is waiting what it is working on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str], None]

_LISTENER: ContextVar[Listener] = ContextVar("listener", default=lambda step: None)


def announce(step: str) -> None:
    """Say that a step begins, such as "Testing the fit"."""
    _LISTENER.get()(step)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Within this context, call `listener` with each step."""
    outside = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(outside)


@contextmanager
def part_of_the_work(name: str) -> Iterator[None]:
    """Within this context, put `name` before each step."""
    outer = _LISTENER.get()
    with listening(lambda step: outer(f"{name}. {step}")):
        yield
