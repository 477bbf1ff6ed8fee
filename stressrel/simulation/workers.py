"""Where tasks run: in this process, on the local cores, or on a Dask cluster."""

import logging
import multiprocessing.resource_tracker
import os
import pickle
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cache, partial
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle
import joblib

from stressrel.errors import InputError, RunError, option
from stressrel.numerics.memory import keep_freed_memory
from stressrel.simulation.block import Results, Task
from stressrel.simulation.checkpoints import RESUME
from stressrel.simulation.cluster import connected
from stressrel.simulation.fingerprint import users_modules

Result = TypeVar("Result")
Tasks = Iterable[Callable[[], Result]]
Outcomes = Generator[tuple[int, Result], None, None]  # a task's position and result, as it ends


@dataclass(frozen=True)
class _Stranded:
    """Stands for a task that pickle could not take to a worker."""

    cause: str

    def __str__(self) -> str:
        return f"cannot be sent to other processes ({self.cause})"


@contextmanager
def workers(
    jobs: int | None, cluster: str | None
) -> Iterator[Callable[[Iterable[Task]], Outcomes[Results]]]:
    """Give a function that completes a study's tasks."""
    if cluster is not None:
        with connected(cluster) as complete:
            yield lambda tasks: complete(_for_cluster(tasks))
        return
    if jobs is not None and jobs < 1 and jobs != -1:
        raise InputError(f"{option('jobs', str(jobs))}: give at least 1")
    yield partial(locally, jobs=jobs)


def locally(tasks: Tasks[Result], jobs: int | None) -> Outcomes[Result]:
    # joblib has no processes where the system lacks semaphores, or JOBLIB_MULTIPROCESSING is 0.
    if jobs == 1 or "loky" not in joblib.parallel.BACKENDS:
        return _in_process(tasks)
    return _on_cores(list(tasks), jobs or -1)


def _in_process(tasks: Tasks[Result]) -> Outcomes[Result]:
    keep_freed_memory()
    for position, task in enumerate(tasks):
        yield position, task()


def _packed(tasks: Iterable[object]) -> Iterator[bytes | _Stranded]:
    """A user's modules travel with each task, since a worker may lack them or hold older ones."""
    names = users_modules().keys() - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names]
    for task in tasks:
        with ExitStack() as stack:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
            packed = _pickled(task)
        # If a module holds a lock or the like, the workers can still import it.
        yield _pickled(task) if isinstance(packed, _Stranded) else packed


def _pickled(task: object) -> bytes | _Stranded:
    try:
        return bytes(cloudpickle.dumps(task))
    except Exception as error:  # an object may refuse with any error
        return _Stranded(str(error))


def _for_cluster(tasks: Iterable[object]) -> Iterator[bytes]:
    for packed in _packed(tasks):
        if isinstance(packed, _Stranded):
            raise InputError(
                f"your own code {packed}; create that object inside the function that uses it, "
                f"or run without {option('cluster')}"
            )
        yield packed


def _perform(position: int, packed: bytes | _Stranded) -> tuple[int, Any]:
    if isinstance(packed, _Stranded):
        return position, packed
    keep_freed_memory()
    try:
        task = pickle.loads(packed)
    except Exception as error:  # such as a module that was loaded from a path
        return position, _Stranded(str(error))
    return position, task()


def _on_cores(tasks: list[Callable[[], Result]], jobs: int) -> Outcomes[Result]:
    """A task that cannot reach a worker is done in this process."""
    warned = False
    with closing(_on_workers(tasks, jobs)) as outcomes:
        for position, result in outcomes:
            stranded = isinstance(result, _Stranded)
            if stranded and not warned:
                logging.getLogger("stressrel").warning(
                    "Your own code %s, so it runs on one core.", result
                )
                warned = True
            yield position, tasks[position]() if stranded else result


def _on_workers(tasks: Tasks[object], jobs: int) -> Outcomes[Any]:
    calls = (joblib.delayed(_perform)(*each) for each in enumerate(_packed(tasks)))
    # joblib keeps its workers for the next run, unless their arguments have changed.
    imports = [*sys.path], {file: Path(file).stat().st_mtime for file in users_modules().values()}
    with joblib.parallel_config("loky", n_jobs=jobs, inner_max_num_threads=1):
        parallel = joblib.Parallel(
            return_as="generator_unordered",
            batch_size=1,
            initializer=_serve,
            initargs=(_lifeline()[0], imports),
        )
    with parallel, ExitStack() as stack:
        with _interrupt_deferred():
            outcomes = parallel(calls)
            stack.callback(_close, outcomes)
        try:
            for outcome in outcomes:  # noqa: UP028 (`yield from` would close it with a warning)
                yield outcome
        except BrokenExecutor:
            raise RunError(f"a worker died, perhaps for lack of memory; {RESUME}") from None


def _close(outcomes: Outcomes[object]) -> None:
    with warnings.catch_warnings(action="ignore"):  # joblib would report the cancelled tasks
        outcomes.close()


@cache
def _lifeline() -> tuple[Connection, Connection]:
    """A pipe that nothing is written to. Any system closes it however this process ends."""
    return multiprocessing.Pipe(duplex=False)


def _serve(lifeline: Connection, imports: object) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """Workers started within inherit a blocked Ctrl-C, which would else catch them importing."""
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    multiprocessing.resource_tracker.ensure_running()  # starting it would lift the block
    caught = []
    handler = signal.signal(signal.SIGINT, lambda *_: caught.append(True))  # for other threads
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if caught:
        signal.raise_signal(signal.SIGINT)
