"""What we rely on in NumPy, joblib and Python, though they do not promise it."""

import os
import signal
import subprocess
import sys
import threading
from multiprocessing import resource_tracker

import numpy as np
import pytest
from scipy import stats

from stressrel.simulation import fingerprint, workers


def test_the_functions_of_np_random_lead_to_the_generator_that_scipy_holds():
    assert fingerprint._is_global_generator(stats.gamma(2).random_state), (
        "NumPy or SciPy keeps its global generator elsewhere; mend _is_global_generator"
    )
    assert not fingerprint._is_global_generator(np.random.RandomState(1))


def test_a_ufunc_of_a_python_function_leads_to_that_function():
    def wrapped(x):
        return x

    assert wrapped in fingerprint._ufunc(np.frompyfunc(wrapped, 1, 1)), (
        "np.frompyfunc names or keeps its function in another way; mend _ufunc"
    )


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
def test_the_resource_tracker_can_be_started_early():
    assert hasattr(resource_tracker, "ensure_running"), (
        "Python starts its resource tracker in another way; mend _start_resource_tracker"
    )
    with workers._interrupt_deferred():
        resource_tracker.ensure_running()
        assert signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, [])


def test_joblib_initializes_its_workers_and_replaces_outdated_ones(monkeypatch, tmp_path):
    def of_a_worker(question):
        ((_, answer),) = workers.locally([question], jobs=2)
        return answer

    assert of_a_worker(lambda: signal.getsignal(signal.SIGINT)) == signal.SIG_IGN, (
        "joblib does not pass `initializer` on to its workers; mend _pool"
    )
    assert workers.JOBLIB_THREAD in [thread.name for thread in threading.enumerate()], (
        "joblib gives its thread another name; see whether _cancelled_quietly is still needed"
    )
    folder = str(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path, folder])
    assert of_a_worker(lambda: folder in sys.path), (
        "joblib keeps its workers though `initargs` have changed; mend _pool"
    )


def test_of_the_errors_in_threads_only_joblibs_lookup_of_a_cancelled_task_is_hidden(monkeypatch):
    def fail(error):
        raise error

    reported = []
    monkeypatch.setattr(threading, "excepthook", reported.append)
    hidden = (workers.JOBLIB_THREAD, KeyError)
    shown = [(workers.JOBLIB_THREAD, ValueError), ("another", KeyError)]
    with workers._cancelled_quietly():
        for name, error in (hidden, *shown):
            thread = threading.Thread(target=fail, args=[error], name=name)
            thread.start()
            thread.join()
    assert [(report.thread.name, report.exc_type) for report in reported] == shown
    assert threading.excepthook == reported.append


@pytest.mark.skipif(os.name != "posix", reason="uses POSIX semaphores")
def test_a_semaphore_that_joblib_leaks_is_freed_without_a_warning():
    script = """
import os
from joblib.externals.loky.backend import resource_tracker
from stressrel.simulation import workers
list(workers.locally([os.getpid], jobs=2))
assert "PYTHONWARNINGS" not in os.environ
resource_tracker.register("/stressrel-test", "semlock")
"""
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONWARNINGS"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b""), "mend _leaks_unreported"
