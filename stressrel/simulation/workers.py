"""Where tasks run: in this process, on the local cores, or on a Dask cluster.

A task is a function without arguments. All three ways yield each task's position and result as soon
as it ends, in any order, so that the caller can save it.

We pickle tasks ourselves, and do not leave that to joblib or Dask. A user's modules can then travel
with the task, and a task that cannot be pickled can still run in this process.
"""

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

JOBLIB_THREAD = "ExecutorManagerThread"  # the one that sends tasks to the workers

Result = TypeVar("Result")
Tasks = Iterable[Callable[[], Result]]
Outcomes = Generator[tuple[int, Result], None, None]  # a task's position and result, as it ends


@dataclass(frozen=True)
class _Unsendable:
    """Takes the place of a task that could not be pickled here, or unpickled by a worker."""

    cause: str

    def __str__(self) -> str:
        return f"cannot be sent to other processes ({self.cause})"


@contextmanager
def workers(
    jobs: int | None, cluster: str | None
) -> Iterator[Callable[[Iterable[Task]], Outcomes[Results]]]:
    """Yield a function that runs tasks, on the cluster at this address or else on `jobs` cores."""
    if cluster is not None:
        with connected(cluster) as complete:
            yield lambda tasks: complete(_for_cluster(tasks))
        return
    if jobs is not None and jobs < 1 and jobs != -1:
        raise InputError(f"{option('jobs', str(jobs))}: give at least 1")
    yield partial(locally, jobs=jobs)


def locally(tasks: Tasks[Result], jobs: int | None) -> Outcomes[Result]:
    """Run tasks on `jobs` cores of this machine. None and -1 mean all of them."""
    # joblib can run only one job where the system lacks semaphores, or JOBLIB_MULTIPROCESSING is 0.
    if jobs == 1 or joblib.effective_n_jobs(2) == 1:
        return _in_process(tasks)
    return _on_cores(list(tasks), jobs or -1)


def _in_process(tasks: Tasks[Result]) -> Outcomes[Result]:
    keep_freed_memory()
    for position, task in enumerate(tasks):
        yield position, task()


def _packed(tasks: Iterable[object]) -> Iterator[bytes | _Unsendable]:
    """Pickle each task with the user's modules, which a worker may lack or have older copies of."""
    names = users_modules().keys() - cloudpickle.list_registry_pickle_by_value()
    modules = [sys.modules[name] for name in names]
    for task in tasks:
        with ExitStack() as stack:
            for module in modules:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
            packed = _pickled(task)
        # A module that holds a lock, say, cannot be pickled. The workers may still import it.
        yield _pickled(task) if isinstance(packed, _Unsendable) else packed


def _pickled(task: object) -> bytes | _Unsendable:
    try:
        return bytes(cloudpickle.dumps(task))
    except Exception as error:  # An object may refuse with any error.
        return _Unsendable(str(error))


def _for_cluster(tasks: Iterable[object]) -> Iterator[bytes]:
    for packed in _packed(tasks):
        if isinstance(packed, _Unsendable):
            raise InputError(
                f"your own code {packed}; create that object inside the function that uses it, "
                f"or run without {option('cluster')}"
            )
        yield packed


def _perform(position: int, packed: bytes | _Unsendable) -> tuple[int, Any]:
    """Run one task in a worker."""
    if isinstance(packed, _Unsendable):
        return position, packed
    keep_freed_memory()
    try:
        task = pickle.loads(packed)
    except Exception as error:  # For example, a module that was loaded from a path is missing.
        return position, _Unsendable(str(error))
    return position, task()


def _on_cores(tasks: list[Callable[[], Result]], jobs: int) -> Outcomes[Result]:
    """Run tasks in worker processes. A task that cannot reach one runs in this process."""
    warned = False
    with closing(_on_workers(tasks, jobs)) as outcomes:
        for position, result in outcomes:
            unsendable = isinstance(result, _Unsendable)
            if unsendable and not warned:
                logging.getLogger("stressrel").warning(
                    "Your own code %s, so it runs on one core.", result
                )
                warned = True
            yield position, tasks[position]() if unsendable else result


def _on_workers(tasks: Tasks[object], jobs: int) -> Outcomes[Any]:
    """Run tasks in worker processes. One that cannot reach them has an `_Unsendable` as result."""
    calls = (joblib.delayed(_perform)(*numbered) for numbered in enumerate(_packed(tasks)))
    with _cancelled_quietly(), ExitStack() as stack:
        with _leaks_unreported():
            parallel = stack.enter_context(_pool(jobs))
        with _interrupt_deferred():
            outcomes = parallel(calls)
            stack.callback(_close, outcomes)
        try:
            for outcome in outcomes:  # noqa: UP028 (`yield from` would close it with a warning)
                yield outcome
        except BrokenExecutor:
            raise RunError(f"a worker died, perhaps for lack of memory; {RESUME}") from None


def _pool(jobs: int) -> joblib.Parallel:
    """Worker processes that have run `_start_worker`, and hold no outdated module of the user's.

    joblib keeps its workers for the next run, and has no public way to ask for fresh ones. But it
    does replace them if the initializer's arguments have changed, though it does not document that.
    So those arguments include the import path, and the times at which the user's files were edited.
    """
    imports = [*sys.path], {file: Path(file).stat().st_mtime for file in users_modules().values()}
    with joblib.parallel_config("loky", n_jobs=jobs, inner_max_num_threads=1):
        return joblib.Parallel(
            return_as="generator_unordered",
            batch_size=1,
            initializer=_start_worker,
            initargs=(_pipe_to_workers()[0], imports),
        )


@contextmanager
def _cancelled_quietly() -> Iterator[None]:
    """Hide a harmless traceback that joblib 1.6 may print when a run is cut short.

    One of its threads forgets the cancelled tasks, and then looks up any that it had not yet sent
    to a worker. That raises a KeyError, but only after the workers have been killed.
    """
    previous = threading.excepthook

    def report(error: threading.ExceptHookArgs) -> None:
        if error.exc_type is not KeyError or getattr(error.thread, "name", "") != JOBLIB_THREAD:
            previous(error)

    threading.excepthook = report
    try:
        yield
    finally:
        threading.excepthook = previous


@contextmanager
def _leaks_unreported() -> Iterator[None]:
    """Keep the processes that start meanwhile from warning of leaked semaphores.

    joblib starts a process that frees any semaphores left at exit. After a worker has died, it
    sometimes finds one, and its warning would follow our own message. Only the environment reaches
    that process.
    """
    previous = os.environ.get("PYTHONWARNINGS")
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, [previous, "ignore:resource_tracker"]))
    try:
        yield
    finally:
        if previous is None:
            del os.environ["PYTHONWARNINGS"]
        else:
            os.environ["PYTHONWARNINGS"] = previous


def _close(outcomes: Outcomes[object]) -> None:
    with warnings.catch_warnings(action="ignore"):  # joblib would report the cancelled tasks.
        outcomes.close()


@cache
def _pipe_to_workers() -> tuple[Connection, Connection]:
    """A pipe that tells the workers when this process has gone.

    Nothing is written to it. The system closes it however the process ends, which ends a worker's
    read.
    """
    return multiprocessing.Pipe(duplex=False)


def _start_worker(parent: Connection, imports: object) -> None:
    """Make a worker leave Ctrl-C to its parent, and exit if the parent is killed.

    `imports` is not used here. `_pool` says why it is passed.
    """

    def watch() -> None:
        with suppress(EOFError, OSError):
            parent.recv_bytes()
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _start_resource_tracker() -> None:
    """Start multiprocessing's resource tracker, which would otherwise start with the workers.

    Starting it unblocks Ctrl-C, so that must be over before we block the signal. Python does not
    document this function, and offers no other.
    """
    multiprocessing.resource_tracker.ensure_running()


@contextmanager
def _interrupt_deferred() -> Iterator[None]:
    """Hold back Ctrl-C while the workers start, and raise it afterwards.

    The workers inherit the blocked signal. Otherwise it could reach them during their imports,
    before they have begun to ignore it.
    """
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    _start_resource_tracker()
    caught = []
    # The mask covers only this thread, so a handler notes a signal that reaches another.
    handler = signal.signal(signal.SIGINT, lambda *_: caught.append(True))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
    if caught:
        signal.raise_signal(signal.SIGINT)
