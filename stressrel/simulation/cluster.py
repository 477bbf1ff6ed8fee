"""Running tasks on a Dask cluster, whose workers may come and go.

We keep a limited number of tasks with the scheduler, and poll for those that have ended. Dask
itself repeats a task whose worker is lost. A worker first checks that it has the same code as we
do, since its results could otherwise differ.
"""

import logging
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from pickle import UnpicklingError
from typing import Any

from stressrel.errors import InputError, RunError, option
from stressrel.simulation.block import Results
from stressrel.simulation.checkpoints import RESUME
from stressrel.simulation.keys import code_key

Outcomes = Generator[tuple[int, Results], None, None]  # a task's position and results, as it ends

IN_FLIGHT = 2000  # tasks that the scheduler holds at a time
PATIENCE = 600  # seconds to wait while the cluster has no worker
TIMEOUT = 10  # seconds to reach the scheduler
FETCH = 10  # seconds to wait for a block's results, before checking whether their worker is gone
PAUSE = 0.05  # seconds between looks at the tasks


@contextmanager
def connected(address: str) -> Iterator[Callable[[Iterable[bytes]], Outcomes]]:
    """Connect to the scheduler, and yield a function that runs pickled tasks there."""
    try:
        from distributed import Client
    except ImportError:
        needs = f"{option('cluster', str(address))} needs Dask"
        raise InputError(f"{needs}; install stressrel with its extra [cluster]") from None
    # Dask logs a traceback for a lost connection, which we report in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address} ({error}); start one") from None
    try:
        yield _Cluster(client, address).complete
    finally:
        client.close()


def _performer(key: str) -> Callable[[bytes], Results | None]:
    """The function that a worker runs. It returns None if the worker's code has another key.

    It is nested so that it is pickled by value. Even a worker without stressrel can then run it,
    and decline the task.
    """

    def perform(packed: bytes) -> Results | None:
        import pickle

        try:
            from stressrel.numerics.memory import keep_freed_memory
            from stressrel.simulation.keys import code_key
        except ImportError:
            return None
        if code_key() != key:
            return None
        keep_freed_memory()
        try:
            task = pickle.loads(packed)
        except ImportError:
            raise
        except Exception as error:  # A user's object may fail to rebuild itself in any way.
            raise pickle.UnpicklingError(str(error)) from None
        results: Results = task()
        return results

    return perform


class _Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.empty_since: float | None = None  # when the cluster lost its last worker

    def complete(self, tasks: Iterable[bytes]) -> Outcomes:
        """Run the tasks, and yield each one's position and results as it ends."""
        perform, waiting, sent = _performer(code_key()), enumerate(tasks), dict[Any, int]()
        while True:
            for position, packed in islice(waiting, IN_FLIGHT - len(sent)):
                with self._talking():
                    sent[self.client.submit(perform, packed, pure=False)] = position
            if not sent:
                return
            ended = [future for future in sent if future.status not in ("pending", "lost")]
            for future in ended:
                if (results := self._results(future)) is not None:
                    self.empty_since = None
                    yield sent.pop(future), results
            if not ended:
                self._wait()

    @contextmanager
    def _talking(self) -> Iterator[None]:
        """Report a lost connection to the scheduler as a RunError."""
        try:
            yield
        except Exception as error:  # Dask raises a bare Exception once its client has closed.
            if isinstance(error, OSError | CancelledError) or self.client.status != "running":
                raise RunError(f"the scheduler at {self.address} was lost; {RESUME}") from None
            raise

    def _results(self, future: Any) -> Results | None:
        """A task's results. None if they were lost with their worker, and Dask will redo them."""
        if future.status == "error":
            raise self._explained(future.exception())
        with self._talking():
            try:
                results: Results | None = future.result(timeout=FETCH)
            except TimeoutError:
                return None
        if results is None:
            raise InputError(
                f"a worker of {self.address} lacks this version of stressrel, NumPy or SciPy, "
                "so its results could differ; install the same ones there"
            )
        return results

    def _explained(self, error: BaseException) -> BaseException:
        """A worker's error, in the user's terms where we know its cause."""
        from distributed import KilledWorker

        if isinstance(error, KilledWorker):
            return RunError(
                f"a block keeps killing its workers, perhaps for lack of memory; {RESUME}"
            )
        if isinstance(error, ImportError):
            return InputError(f"a worker of {self.address} failed to import ({error}); install it")
        if isinstance(error, UnpicklingError):
            return InputError(
                f"a worker of {self.address} cannot load your own code ({error}); "
                f"run without {option('cluster')}"
            )
        return error

    def _wait(self) -> None:
        """Pause, and give up if the cluster has been without workers for too long."""
        time.sleep(PAUSE)
        with self._talking():
            has_workers = self.client.nthreads()
        if has_workers:
            self.empty_since = None
        elif self.empty_since is None:
            self.empty_since = time.monotonic()
            logging.getLogger("stressrel").warning(
                "Waiting up to %d minutes for a worker to join %s.", PATIENCE // 60, self.address
            )
        elif time.monotonic() - self.empty_since > PATIENCE:
            raise RunError(f"no worker has joined {self.address}; start some: {RESUME}")
