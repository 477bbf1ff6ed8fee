"""A real Dask scheduler, started as the manual says, with workers that are late, unlike or dead."""

import json
import os
import re
import shlex
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest

import stressrel
from stressrel import InputError, RunError
from stressrel.simulation import cluster
from stressrel.simulation.block import Task
from tests.simulation.waiting import wait_until
from tests.support import ROOT, spec

pytestmark = pytest.mark.usefixtures("registries")
STUDY = spec(replications=1500)
MANUAL = (ROOT / "docs" / "running.md").read_text(encoding="utf-8")


class Dask:
    def __init__(self, folder):
        self.folder, self.processes, self.address = folder, [], ""
        file = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", "0", "--scheduler-file", file)
        wait_until(lambda: file.exists() and file.read_text().strip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def _start(self, role, *options, **environment):
        """The manual's command, but on free ports."""
        line = re.search(rf"^dask {role} (?:.*\\\n)*.*(?= &$)", MANUAL, re.M)[0].replace("\\\n", "")
        line = line.replace("tcp://127.0.0.1:8786", self.address).replace(":8787", ":0")
        environment |= {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
        process = psutil.Popen(
            [sys.executable, "-m", *shlex.split(line), *options],
            cwd=self.folder,
            env=os.environ | {"PYTHONPATH": str(ROOT)} | environment,
            stderr=subprocess.DEVNULL,
        )
        self.processes.append(process)
        return process

    def worker(self, **environment):
        return self._start("worker", "--nworkers", "1", "--no-nanny", **environment)

    def run(self, study=STUDY, **options):
        return stressrel.run(study, cluster=self.address, **options)

    def stop(self, processes):
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.kill()
            process.wait()


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    dask = Dask(tmp_path_factory.mktemp("dask"))
    yield dask
    dask.stop(dask.processes)


@pytest.fixture
def dask(scheduler):
    yield scheduler
    scheduler.stop(scheduler.processes[1:])


@pytest.fixture
def meanwhile(monkeypatch):
    """Run in a thread, which a failing test does not leave waiting for workers."""
    with ThreadPoolExecutor() as pool:
        yield pool.submit
        monkeypatch.setattr(cluster, "PATIENCE", 0)


def waits(caplog):
    return sum("Waiting up to" in message for message in caplog.messages)


def test_one_late_thread_does_all_the_work_and_all_ports_are_on_loopback(
    dask, meanwhile, caplog, monkeypatch
):
    local = stressrel.run(STUDY, jobs=1)
    monkeypatch.setattr(Task, "__call__", lambda task: pytest.fail("ran on the client"))
    running = meanwhile(dask.run)
    wait_until(lambda: waits(caplog))
    worker = dask.worker()
    assert running.result() == local
    for process in (dask.scheduler, worker):
        ports = [each.laddr for each in process.net_connections() if each.status == "LISTEN"]
        assert [port.ip for port in ports] == ["127.0.0.1"] * 2  # its own, and HTTP


def test_no_worker_ever_joins(dask, monkeypatch, cli, tmp_path):
    monkeypatch.setattr(cluster, "PATIENCE", 0)
    (tmp_path / "s.yaml").write_text(json.dumps(STUDY))
    error = cli("run", "s.yaml", "--cluster", dask.address, status=1).stderr
    assert f"no worker has joined {dask.address}" in error


def test_all_workers_die_and_a_new_one_goes_on(dask, meanwhile, caplog, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "IN_FLIGHT", 1)
    died, results = threading.Event(), cluster._Cluster._results

    def killing(self, future):
        """Its result is lost with it, before it is fetched."""
        if not died.is_set():
            caplog.clear()
            dask.stop([first])
            died.set()
        return results(self, future)

    monkeypatch.setattr(cluster._Cluster, "_results", killing)
    monkeypatch.setattr(cluster, "FETCH", 1)
    first, running = dask.worker(), meanwhile(dask.run)
    wait_until(died.is_set)
    wait_until(lambda: waits(caplog))
    dask.worker()
    assert running.result() == stressrel.run(STUDY, jobs=1)


def test_a_blocks_own_error_is_not_the_disks_and_a_deadly_block_ends_the_run(dask):
    @stressrel.register_estimator
    def missing(stress, strength):
        raise FileNotFoundError(2, "no table of constants")

    @stressrel.register_estimator
    def deadly(stress, strength):
        os._exit(1)

    dask.worker()
    with pytest.raises(FileNotFoundError, match="constants"):
        dask.run(spec(methods=["missing"]))
    with pytest.raises(RunError, match="keeps killing its workers"):
        dask.run(spec(methods=["deadly"]))


@pytest.mark.parametrize(
    ("file", "text"),
    [("numpy-9.0.dist-info/METADATA", "Name: numpy\nVersion: 9.0"), ("stressrel/__init__.py", "")],
    ids=["numpy", "stressrel"],
)
def test_a_late_worker_with_other_code_is_not_used(dask, meanwhile, caplog, tmp_path, file, text):
    (tmp_path / file).parent.mkdir()
    (tmp_path / file).write_text(text)
    running = meanwhile(dask.run, out=tmp_path / "out")
    wait_until(lambda: waits(caplog))
    dask.worker(PYTHONPATH=os.pathsep.join(map(str, (tmp_path, ROOT))))
    with pytest.raises(InputError, match="lacks this version"):
        running.result()
    assert list(tmp_path.glob("out/.blocks/*/*/*.json")) == []


def test_the_scheduler_is_lost(meanwhile, caplog, monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "TIMEOUT", 2)
    dask = Dask(tmp_path)
    try:
        running = meanwhile(dask.run)
        wait_until(lambda: waits(caplog))
    finally:
        dask.stop(dask.processes)
    with pytest.raises(RunError, match="was lost"):
        running.result()
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        dask.run()
