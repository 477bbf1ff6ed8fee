"""Writing a page, or figures, where the user asks. Only a file that we made is ever replaced."""

import logging
import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from stressrel.errors import InputError
from stressrel.report.canvas import STAMP, Plot
from stressrel.report.fonts import lacking_warning

EDGE = 4096  # Our stamp lies within this many bytes of a file's start or end.
PNG_AT_130_DPI = b"pHYs\x00\x00\x13\xfe"  # the start of the chunk that gives the resolution


def write_page(page: str, path: str | os.PathLike[str]) -> None:
    _write({Path(path): page.encode("utf-8")})


def write_plots(plots: Sequence[Plot], folder: str | os.PathLike[str]) -> None:
    """Write every plot as PNG and as SVG."""
    files = {
        Path(folder, f"{plot.name}.{form}"): content
        for plot in plots
        for form, content in plot.render("png", "svg").items()
    }
    _write(files)
    if lacking := "".join(plot.lacking for plot in plots):
        logging.getLogger("stressrel").warning(lacking_warning(lacking, "PNG"))


def _write(files: Mapping[Path, bytes]) -> None:
    """Check all the paths before writing any, so that a refusal leaves nothing half done."""
    path = Path()
    try:
        for path in files:
            if path.is_file() and not _is_ours(path):
                raise InputError(
                    f"{path}: is a file that stressrel did not make; choose another name"
                )
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            _replace(path, content)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}); choose another place"
        ) from None


def _replace(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failed write leaves the old file whole."""
    if not path.is_file():  # There is nothing to lose, and it may be a device.
        path.write_bytes(content)
        return
    path = path.resolve()
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _is_ours(path: Path) -> bool:
    """Whether the file is empty, or stressrel made it."""
    with path.open("rb") as file:
        head = file.read(EDGE)
        file.seek(max(path.stat().st_size - EDGE, 0))
        ends = head + file.read()
    # The figures of release 1.0.0 have no stamp. They are known by their resolution or width, and
    # by lacking the metadata that matplotlib writes by default.
    old_png = PNG_AT_130_DPI in head and b"tEXt" not in head
    old_svg = b"Matplotlib v" in head and b'width="648pt"' in head and b"<dc:date>" not in head
    return not head or STAMP.encode() in ends or old_png or old_svg
