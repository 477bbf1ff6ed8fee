"""How often the reader loses a specimen, and how often it finds a summary, in simulated files.

Run `python scripts/summary_rows.py [FILES]`. The files have 5 to 60 normal, lognormal or Weibull
values with 2 to 6 digits. Some are sorted, or stopped at a limit. No label is a word that the
reader knows.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from stressrel.errors import InputError
from stressrel.reading import read_one

# What stands below the specimens: a blank line or none, and each row's label and statistic.
SUMMARIES = {
    "nothing": (False, []),
    "a labelled mean": (False, [("átlag", np.mean)]),
    "a labelled mean and sd": (False, [("átlag", np.mean), ("szórás", np.std)]),
    "a mean after a blank line": (True, [("", np.mean)]),
    "a mean and sd": (False, [("", np.mean), ("", np.std)]),
    "a mean": (False, [("", np.mean)]),
}
COLUMNS = (("id", "batch"), ("id",), ("batch",), ())


def specimens(rng: np.random.Generator) -> tuple[np.ndarray, int]:
    """Return a sample, and the decimals to which it is rounded."""
    size = rng.integers(5, 61)
    values = [
        rng.normal(1, rng.uniform(0.01, 0.15), size),
        rng.lognormal(0, rng.uniform(0.1, 1), size),
        rng.weibull(rng.uniform(1, 20), size),
    ][rng.integers(3)] * rng.uniform(10, 100)
    if rng.random() < 0.2:
        values = np.minimum(values, np.quantile(values, 0.8))
    decimals = int(rng.integers(5))
    return (np.sort(values) if rng.random() < 0.3 else values).round(decimals), decimals


def outcome(rng: np.random.Generator, path: Path, columns: tuple[str, ...], summary: str) -> str:
    """Write one file and read it. Its summary has the specimens' decimals, or one more."""
    values, decimals = specimens(rng)
    id_form, batches = rng.choice(["{}", "S{:02}", "T-{}-a"]), rng.choice(["ABCDE", "12345"])
    in_batch = rng.integers(rng.integers(2, 6), size=len(values))
    in_batch = np.sort(in_batch) if rng.random() < 0.7 else in_batch
    lines = [",".join([*columns, "strength"])]
    for row, value in enumerate(values):
        cells = {"id": id_form.format(row + 1), "batch": batches[in_batch[row]]}
        lines.append(",".join([*map(cells.get, columns), f"{value:.{decimals}f}"]))
    blank, rows = SUMMARIES[summary]
    lines += [""] * blank
    decimals += int(rng.integers(2))
    for label, statistic in rows:
        lines.append(",".join([*[label, ""][: len(columns)], f"{statistic(values):.{decimals}f}"]))
    path.write_text("\n".join(lines), encoding="utf-8")
    try:
        sample = read_one(path, "strength")
    except InputError:
        return "refused"
    if len(sample.records.time) <= len(values):
        return "right" if np.array_equal(sample.records.time, values) else "lost a specimen"
    return "noted" if "read as data" in " ".join(sample.notes) else "missed"


def main(files: int) -> None:
    rng = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        for summary in SUMMARIES:
            for columns in COLUMNS[: 3 if "labelled" in summary else 4]:
                count = files if summary == "nothing" else files // 10
                found = Counter(outcome(rng, path, columns, summary) for _ in range(count))
                print(f"{summary}; {' and '.join(columns) or 'values alone'}: {dict(found)}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 2000)
