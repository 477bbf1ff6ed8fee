"""Finished blocks of replications on disk, so that a study can be resumed or extended.

A block is saved as `.blocks/<code>/<cell>/<block>.json`, under the keys of `keys.py`. The file has
a line with a checksum and a line of JSON. A file that is damaged, of another format, or made by
other code reads as empty, and its block is computed again.
"""

import hashlib
import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from stressrel.errors import InputError, RunError, option
from stressrel.simulation.block import Block, Results
from stressrel.simulation.experiment import Experiment
from stressrel.simulation.keys import block_key, cell_key, code_key

FORMAT = 1
FOLDER = ".blocks"
RESUME = "the finished blocks are saved, so the same command goes on from here"


class Checkpoints:
    """The saved blocks of one output folder. Get it from `claim`, which takes the lock."""

    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / FOLDER / code_key()

    def _path(self, block: Block) -> Path:
        return self.folder / f"{block_key(block)}.json"

    def blocks(self, experiment: Experiment) -> Iterator[Block]:
        """The experiment's blocks that have a file, even a damaged one."""
        for file in (self.folder / cell_key(experiment)).glob("*.json"):
            if numbers := re.fullmatch(r"([0-9]+)-([0-9]+)", file.stem):
                yield Block(experiment, int(numbers[1]), int(numbers[2]))

    def load(self, block: Block) -> Results:
        """The results that are saved for the block, which may be none."""
        try:
            checksum, _, body = self._path(block).read_bytes().partition(b"\n")
        except OSError:
            return {}
        if checksum != _checksum(body):
            return {}
        saved = json.loads(body)
        belongs = (saved["format"], saved["block"]) == (FORMAT, block_key(block))
        return saved["results"] if belongs else {}

    def add(self, block: Block, results: Results) -> None:
        """Add to the block's saved results. The file is replaced whole, or not at all."""
        saved = {"format": FORMAT, "block": block_key(block), "results": self.load(block) | results}
        body, path = json.dumps(saved).encode(), self._path(block)
        partial = self.folder / "partial"
        with writing(self.out):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                partial.write_bytes(_checksum(body) + b"\n" + body)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)

    def discard_outdated(self) -> None:
        """Delete the blocks that other versions of the code have saved."""
        for folder in self.folder.parent.iterdir():
            if folder != self.folder and re.fullmatch("[0-9a-f]{20}", folder.name):
                shutil.rmtree(folder, ignore_errors=True)


def _checksum(body: bytes) -> bytes:
    return hashlib.sha256(body).hexdigest().encode()


@contextmanager
def writing(out: Path) -> Iterator[None]:
    """Report an OSError as a failure to write the output.

    Put only writes inside it, so that no other error is blamed on the disk.
    """
    try:
        yield
    except OSError as error:
        place = error.filename2 or error.filename or out
        raise RunError(
            f"{place}: cannot be written ({error.strerror or error}); {RESUME}"
        ) from None


@contextmanager
def claim(out: Path) -> Iterator[Checkpoints]:
    """Lock the output folder against other runs. The lock is freed however the process ends."""
    remedy = f"choose another {option('out', 'DIR')}"
    try:
        (out / FOLDER).mkdir(parents=True, exist_ok=True)
        lock = FileLock(out / FOLDER / "lock").acquire(timeout=0)
    except Timeout:
        raise InputError(f"{out}: another run is using it; wait, or {remedy}") from None
    except OSError as error:
        raise InputError(f"{out}: cannot be written ({error.strerror}); {remedy}") from None
    with lock:
        yield Checkpoints(out)
