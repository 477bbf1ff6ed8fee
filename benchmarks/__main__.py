"""Run all benchmarks, or those named, and print a Markdown table."""

import argparse
import os
import platform
import sys
import time

# One thread for every contestant, set before NumPy loads.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

import numpy as np
from numpy.lib.introspect import opt_func_info

from benchmarks import fast_engine, formulas, general_engine, release, scaling
from stressrel.numerics.memory import keep_freed_memory

PARTS = {
    "papers": release.papers,
    "release": release.studies,
    "bootstrap": fast_engine.bootstrap,
    "others": fast_engine.other_packages,
    "posterior": fast_engine.posterior,
    "averaged": fast_engine.averaged,
    "gamma": general_engine.gamma,
    "intervals": general_engine.intervals,
    "formula": general_engine.formula,
    "formulas": formulas.studies,
    "families": formulas.other_families,
    "lindley": formulas.paper,
    "hazard": formulas.hazard,
    "fits": formulas.small_fits,
    "replications": scaling.replications,
    "rows": scaling.rows,
    "startup": scaling.startup,
}

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
parser.add_argument("--share", type=float, default=1, help="of the full sizes, for a quick check")
arguments = parser.parse_args()
if unknown := [name for name in arguments.parts if name not in PARTS]:
    parser.error(f"there is no part {unknown[0]}; choose from {', '.join(PARTS)}")

keep_freed_memory()  # as a study does
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
loops = opt_func_info("^log1p$", "float64").get("log1p", {}).values()
vectorised = "is" if any("baseline" not in loop["current"] for loop in loops) else "is not"
print(f"NumPy {np.__version__}, whose log1p {vectorised} vectorised on this processor")
if arguments.share != 1:
    print(f"At {arguments.share:g} of the full sizes, where overheads weigh more.")
print("\n| What | Measured | Result | Aim |\n|---|---|--:|--:|")
durations = []
for name in arguments.parts or PARTS:
    start = time.perf_counter()
    with np.errstate(all="ignore"):
        for row in PARTS[name](arguments.share):
            print(f"| {' | '.join(row)} |", flush=True)
    durations.append(f"{name} {time.perf_counter() - start:.0f}")
print(f"\nSeconds taken: {', '.join(durations)}", file=sys.stderr)
