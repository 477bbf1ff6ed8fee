"""Which files in a folder stressrel wrote, and how to replace either all of them or none.

New files are first written to a staging folder. The earlier ones are then linked into a backup, a
journal is written, and the new ones are moved in. Removing the journal completes the change. A
journal that is found later shows that the change was cut short, and the backup is then put back.
"""

import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stressrel.errors import InputError, option
from stressrel.simulation.checkpoints import FOLDER
from stressrel.study.saved import MANIFEST, SUMMARY, is_unchanged, read_manifest


def own_files(out: Path) -> set[str]:
    """What the last run wrote into this folder, and nobody has changed since."""
    if (manifest := read_manifest(out)) is None:
        return set()
    names = (name for name in manifest["files"] if Path(name).name == name)
    return {MANIFEST, *(name for name in names if is_unchanged(out / name, manifest))}


def refuse_foreign(out: Path, names: Iterable[str]) -> None:
    """Stop if writing these files would replace one that is not ours."""
    if foreign := sorted({name for name in names if os.path.lexists(out / name)} - own_files(out)):
        raise InputError(
            f"{out}: the run would replace {', '.join(foreign)}, which stressrel did not write, or "
            f"not as it is now; move or delete that, or choose another {option('out', 'DIR')}"
        )


@contextmanager
def replacing(out: Path, keep: Collection[str] = ()) -> Iterator[Path]:
    """Yield an empty folder. Its files then replace all the last run's, except those in `keep`."""
    change = _Change(out)
    try:
        change.new.mkdir(parents=True)
        yield change.new
        change.make(keep)
    finally:
        change.settle()


def recover(out: Path) -> None:
    """Bring the earlier results back if a run was killed as it replaced them."""
    _Change(out).settle()


class _Change:
    """One replacement of a folder's files. While its journal exists, it can be undone."""

    def __init__(self, out: Path) -> None:
        self.out, self.folder = out, out / FOLDER / "staging"
        self.new, self.old, self.journal = (self.folder / n for n in ("new", "old", "journal"))

    def make(self, keep: Collection[str]) -> None:
        # The manifest moves first and the summary last. A change that is cut short then leaves a
        # summary that does not match the manifest's checksum.
        names = sorted(os.listdir(self.new), key=lambda name: (name != MANIFEST, name == SUMMARY))
        refuse_foreign(self.out, names)
        earlier = own_files(self.out) - set(keep)
        self.old.mkdir()
        for name in earlier:
            try:
                os.link(self.out / name, self.old / name)
            except OSError:  # Some file systems have no hard links.
                shutil.copy2(self.out / name, self.old / name)
        added = [name for name in names if name not in earlier]
        self.journal.write_text(json.dumps(added), encoding="utf-8")
        for name in earlier.difference(names):
            (self.out / name).unlink()
        for name in names:
            (self.new / name).replace(self.out / name)
        self.journal.unlink()

    def settle(self) -> None:
        """Undo the change if it is unfinished, and remove the staging folder."""
        # Nothing was touched if the journal is missing or cut short.
        with suppress(FileNotFoundError, NotADirectoryError, json.JSONDecodeError):
            self._undo(json.loads(self.journal.read_bytes()))
        shutil.rmtree(self.folder, ignore_errors=True)

    def _undo(self, added: list[str]) -> None:
        untouched = os.listdir(self.new)
        for name in set(added).difference(untouched):
            (self.out / Path(name).name).unlink(missing_ok=True)
        for name in sorted(set(os.listdir(self.old)).difference(untouched), key=MANIFEST.__eq__):
            (self.old / name).replace(self.out / name)
        self.journal.unlink()
