"""What stressrel computes today, through its public interface. `make record` runs this file.

It writes results.json, with which tests/test_recorded.py compares. All the data are made up.
"""

import json
import math
import runpy
from pathlib import Path

import stressrel

HERE = Path(__file__).resolve().parent

STRESS = [2.1, 2.8, 3.4, 3.7, 4.0, 4.4, 4.9, 5.2, 6.0, 6.9]
STRENGTH = {
    "time": [3.1, 4.4, 5.3, 6.1, 6.8, 7.5, 7.9, 8.3, 8.8, 9.0],
    "removed": [0, 1, 0, 0, 0, 0, 0, 0, 0, 2],
}
# Censoring between failures and intervals with delayed entry are schemes that no spec can state.
SUSPENDED = {"time": STRENGTH["time"], "status": [1, 1, 0, 1, 1, 0, 1, 1, 1, 0]}
INTERVALS = {
    "lower": [None, 3, 5, 6, 6.5, 8],
    "upper": [4, 5, 5, 7, 6.5, None],
    "entry": [None, 1, 1, None, 2, 2],
    "count": [1, 2, 1, 3, 1, 2],
}


def numbers(tree, path):
    """Each number of a result under its path, such as "weibull/reliability/lower"."""
    if isinstance(tree, dict | list | tuple):
        branches = tree.items() if isinstance(tree, dict) else enumerate(tree)
        return {k: v for key, each in branches for k, v in numbers(each, f"{path}/{key}").items()}
    return {path: tree} if isinstance(tree, int | float) else {}


def numbers_of(results):
    return {
        k: v for name, each in results.items() for k, v in numbers(each.to_dict(), name).items()
    }


def studies():
    """For each figure its value, its Monte Carlo error, and the replications without an answer."""
    found = {}
    for figure in stressrel.run(HERE / "study.yaml", jobs=1).figures:
        cell = (figure.study, figure.parameters, figure.stress_scheme, figure.strength_scheme)
        estimand = "/".join((*cell, figure.estimand))
        name = f"{estimand}/{figure.method}/{figure.prior}/{figure.measure}"
        found[f"{estimand}/truth"] = figure.truth
        found[name] = [figure.value, figure.mcse, figure.failed]
        if figure.exact is not None:
            found[f"{name}/exact"] = figure.exact
    return found


def fits():
    resampled = {"methods": ["mle", "profile", "boot_p"], "resamples": 200}
    return numbers_of(
        {
            "weibull": stressrel.fit(
                STRESS, STRENGTH, family="weibull", methods=["all"], resamples=200, target=0.6
            ),
            "gamma": stressrel.fit(STRESS, SUSPENDED, family="gamma", system=(2, 3), **resampled),
            "no family": stressrel.fit(STRESS, STRENGTH, methods=["mle"]),
            "known stress": stressrel.fit(
                STRESS, known_stress="gumbel(mean=1, sd=0.2)", family="normal", loads=5, target=0.9
            ),
            "intervals": stressrel.fit(INTERVALS, known_stress=2, family="weibull", **resampled),
            "no failures": stressrel.fit(
                {"time": [9], "status": [0], "count": [12]},
                known_stress=6,
                family="weibull",
                shape=3,
            ),
        }
    )


def calcs():
    load = "gumbel(mean=36, sd=4)"
    return numbers_of(
        {
            "target": stressrel.calc(load, "weibull(scale=70, shape=9)", target=0.999),
            "system": stressrel.calc(load, "gamma(mean=66, cov=0.1)", loads=50, system=(2, 3)),
            "shifted": stressrel.calc(load, "lognormal(mean=66, sd=6, threshold=40)"),
            "truncated": stressrel.calc(load, "normal(mean=50, sd=6, min=42)"),
            "constant": stressrel.calc(40, "scipy.weibull_min(c=3, scale=250)"),
            "far tail": stressrel.calc("normal(mean=10, sd=1)", "lognormal(mean=30, cov=0.05)"),
        }
    )


def plans():
    weibull = {"family": "weibull", "replications": 200}
    schemes = ["units: 20, failures: 10", "units: 20, stop: 3", "ranked_set: 3, cycles: 3"]
    return numbers_of(
        {
            "exact": stressrel.plan(reliability=0.97, target=0.9),
            "simulated": stressrel.plan(
                reliability=0.9, target=0.75, parameters={"shape": 2}, schemes=schemes, **weibull
            ),
            "pilot": stressrel.plan(
                pilot=STRESS, known_stress=1.5, schemes=["units: 8"], **weibull
            ),
            "survivors": stressrel.plan(
                known_stress=6, known={"shape": 3}, target=0.99, survive=12, **weibull
            ),
        }
    )


PARTS = {function.__name__: function for function in (studies, fits, calcs, plans)}


def rounded(value):
    """To ten digits, so that the file changes less from one processor to another."""
    if isinstance(value, list):
        return [rounded(each) for each in value]
    if isinstance(value, float):
        return float(f"{value:.10g}") if math.isfinite(value) else None
    return value


def record(part):
    runpy.run_path(str(HERE / "plugin.py"))
    return {name: rounded(value) for name, value in PARTS[part]().items()}


def same_to_rounding(old, new):
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same_to_rounding, old, new))
    floats = isinstance(old, float) and isinstance(new, float)
    return math.isclose(old, new, rel_tol=1e-8) if floats else old == new


def written(part):
    """A line for each name, so that a diff shows just what moved by more than rounding."""
    old = json.loads((HERE / "results.json").read_text(encoding="utf-8")).get(part, {})
    kept = {
        k: old[k] if k in old and same_to_rounding(old[k], v) else v
        for k, v in record(part).items()
    }
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in kept.items())
    return f'"{part}": {{\n' + ",\n".join(lines) + "\n}"


if __name__ == "__main__":
    text = "{\n" + ",\n".join(map(written, PARTS)) + "\n}\n"
    (HERE / "results.json").write_text(text, encoding="utf-8")
