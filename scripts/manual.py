"""Make the manual's pictures, the made-up data of its tutorial, and the table in the README.

The pictures come from running the manual's own commands. That needs Chromium, pdflatex and
pdftoppm.
"""

import os
import re
import shutil
import subprocess
import sys
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from PIL import Image, ImageOps
from scipy import stats

from scripts.manual_pages import blocks, commands

ROOT = Path(__file__).parent.parent

# For each page, the files that its commands make, and the names of their pictures.
PICTURES = {
    "tutorial-engineer.md": {
        "default/deciding.png": "hooks-deciding.png",
        "named/probability.png": "hooks-probability.png",
        "hooks.html": "hooks-report.png",
    },
    "tutorial-statistician.md": {
        "results/lindley/figure-coverage.pdf": "lindley-coverage.png",
        "manuscript.pdf": "lindley-table.png",
    },
    "fitting.md": {"fibres/families.png": "carbon-families.png"},
}
README_COLUMNS = ["(N, n)", "Θ", "Bayes Prior 1", "Boot-t", "Boot-p", "MLE"]
README_TABLE = re.compile(r"(?<=writes this table\. -->\n).*?(?=<!--)", re.S)


def write_hooks() -> None:
    """Draw 30 Gumbel loads and 24 Weibull strengths, for a machine that pulls up to 82 kN."""
    rng = np.random.default_rng(1)
    loads = stats.gumbel_r(40, 3).rvs(30, random_state=rng)
    strengths = stats.weibull_min(16, scale=78).rvs(24, random_state=rng)
    rows = zip_longest(
        (f"{load:.1f}" for load in loads),
        ("82+" if strength > 82 else f"{strength:.1f}" for strength in strengths),
        fillvalue="",
    )
    lines = ["load (kN),strength (kN)", *map(",".join, rows), ""]
    (ROOT / "experiments" / "data" / "hooks.csv").write_text("\n".join(lines), encoding="utf-8")


def write_readme_table() -> None:
    """Copy a few rows and columns of the Kumaraswamy paper's Table 2."""
    table = (ROOT / "results" / "kumaraswamy" / "table-2.md").read_text(encoding="utf-8")
    header, rule, *rows = (line.split(" | ") for line in re.findall(r"^\| (.*) \|$", table, re.M))
    chosen = [row for row in rows if row[1] in ("Θ1", "Θ4") and row[2] == "(r1, r1)"]
    columns = [header.index(name) for name in README_COLUMNS]
    lines = [f"| {' | '.join(row[i] for i in columns)} |\n" for row in (header, rule, *chosen)]
    readme = ROOT / "README.md"
    text = README_TABLE.sub("".join(["\n", *lines, "\n"]), readme.read_text(encoding="utf-8"))
    readme.write_text(text, encoding="utf-8")


def run_page(page: Path, folder: Path) -> None:
    """Save the page's files in the folder, and run its commands there."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for block in blocks(page):
        if block.file:
            (folder / block.file).write_text(block.text, encoding="utf-8")
        elif block.language == "console":
            for command in commands(block):
                done = subprocess.run(
                    command.line,
                    shell=True,
                    cwd=folder,
                    env=os.environ | {"PATH": path},
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                )
                if done.returncode != command.status:
                    sys.exit(f"{command.line} failed:\n{done.stderr.decode()}")


def as_png(file: Path) -> Path:
    """A picture of the file's first page, without its margins."""
    pdf, png = file.with_suffix(".pdf"), file.with_suffix(".png")
    if file.suffix == ".html":
        flags = ["--headless", "--no-sandbox", "--no-pdf-header-footer", f"--print-to-pdf={pdf}"]
        subprocess.run(["chromium", *flags, file], check=True, capture_output=True)
    if file.suffix != ".png":
        flags = ["-png", "-singlefile", "-r", "130"]
        subprocess.run(["pdftoppm", *flags, pdf, png.with_suffix("")], check=True)
        picture = Image.open(png).convert("RGB")
        ink = ImageOps.invert(picture).getbbox()
        ImageOps.expand(picture.crop(ink), 20, "white").save(png, optimize=True)
    return png


def main() -> None:
    write_hooks()
    write_readme_table()
    for page, pictures in PICTURES.items():
        with TemporaryDirectory() as folder:
            run_page(ROOT / "docs" / page, Path(folder))
            for made, name in pictures.items():
                shutil.copyfile(as_png(Path(folder, made)), ROOT / "docs" / "images" / name)
    print("Wrote docs/images, experiments/data/hooks.csv and the table in README.md")


if __name__ == "__main__":
    main()
