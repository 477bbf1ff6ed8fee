"""Timing that holds up on a busy machine."""

import time
from collections.abc import Callable, Iterator

Rows = Iterator[tuple[str, str, str, str]]


def in_turn(*contestants: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each one's best time, from rounds in which they take turns."""
    best = [float("inf")] * len(contestants)
    for _ in range(rounds):
        for index, contestant in enumerate(contestants):
            start = time.perf_counter()
            contestant()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
