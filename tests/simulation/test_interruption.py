"""Real processes that are interrupted, killed or spread over a cluster."""

import os
import runpy
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pytest
import yaml
from distributed import LocalCluster

import stressrel
from tests.simulation.waiting import wait_until
from tests.support import ROOT, contents, own_registries, spec

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
STUDY = spec(replications=3000, methods=["mle", "boot_t", "gated"], bootstrap={"resamples": 20})
# While the folder `gate` exists, a block must take one of the tickets in it, or else wait. So the
# run is sure to be unfinished when it is interrupted, however fast the machine is.
PLUGIN = """
import contextlib, os, time
import stressrel

def has_ticket(gate):
    for ticket in "123":
        with contextlib.suppress(FileNotFoundError):
            os.remove(os.path.join(gate, ticket))
            return True

@stressrel.register_estimator
def gated(stress, strength):
    while os.path.isdir({gate!r}) and not has_ticket({gate!r}):
        time.sleep(0.02)
    return [0.5] * len(stress.time)
"""


class Study:
    """The study's files, and the results of a run that nothing interrupted."""

    def __init__(self, folder):
        self.spec, self.plugin, self.gate = (folder / n for n in ("study.yaml", "mine.py", "gate"))
        self.spec.write_text(yaml.safe_dump(STUDY))
        self.plugin.write_text(PLUGIN.format(gate=str(self.gate)))
        self.unbroken = self.finish(folder / "out")

    def stall_after_three_blocks(self):
        self.gate.mkdir()
        for ticket in "123":
            (self.gate / ticket).touch()

    def release(self):
        shutil.rmtree(self.gate, ignore_errors=True)

    def finish(self, out):
        """Run it in this process, and return the files."""
        self.release()
        with own_registries():
            runpy.run_path(str(self.plugin))
            stressrel.run(self.spec, out=out, jobs=1)
        return contents(out)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("study"))


@pytest.fixture
def start(tmp_path, tmp_path_factory, study):
    """Start the study, and return once so many blocks are saved."""
    processes = []
    # As on Windows, a process is not told that its parent has gone.
    site = tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text("import os\nos.getppid = lambda id=os.getppid(): id")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (site, ROOT)))}

    def begin(*options, blocks=3):
        study.stall_after_three_blocks()
        command = [sys.executable, "-m", "stressrel", "run", study.spec, "--out", tmp_path]
        command += ["--plugin", study.plugin, *options]
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        processes.append(psutil.Popen(command, start_new_session=True, env=environment, **pipes))
        wait_until(lambda: len(list(tmp_path.glob(".blocks/*/*/*.json"))) >= blocks)
        return processes[-1]

    yield begin
    study.release()
    for process in processes:
        if process.poll() is None:
            process.kill()


def running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("blow", "status"), [("ctrl-c", 130), ("interrupt", 130), ("kill", None), ("worker", 1)]
)
def test_the_same_command_goes_on_to_the_files_of_an_unbroken_run(
    start, tmp_path, study, blow, status
):
    process = start("--jobs", "2")
    children = process.children()
    if blow == "ctrl-c":  # a terminal signals the whole group
        os.killpg(process.pid, signal.SIGINT)
    elif blow == "worker":
        workers(process)[0].kill()
    else:
        process.send_signal(signal.SIGKILL if blow == "kill" else signal.SIGINT)
    _, errors = process.communicate(timeout=120)
    if status is not None:
        assert process.returncode == status
        assert len(errors.strip().splitlines()) == 1, errors
    wait_until(lambda: not any(map(running, children)))
    assert contents(tmp_path) == {}
    assert study.finish(tmp_path) == study.unbroken


def workers(process):
    return [child for child in process.children() if "LokyProcess" in " ".join(child.cmdline())]


@pytest.mark.parametrize("delay", [0, 0.1])
def test_ctrl_c_while_the_workers_start(start, delay):
    process = start("--jobs", "2", blocks=0)
    wait_until(lambda: workers(process))
    time.sleep(delay)
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=120)[1].strip() == "Interrupted."
    assert process.returncode == 130


def test_a_cluster_gives_the_same_numbers_though_a_worker_dies(start, tmp_path, study):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 50}
    options["worker_dashboard_address"] = "127.0.0.1:0"
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster:
        process = start("--cluster", cluster.scheduler_address)
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert contents(tmp_path) == {}
        study.release()
        _, errors = process.communicate(timeout=240)
    assert process.returncode == 0, errors
    assert contents(tmp_path)["summary.csv"] == study.unbroken["summary.csv"]
