"""What the releases' `freeze.py` share.

A program runs once as it is, and again with other random streams for everything but a study's
samples. A number that moves is written as {"value": …, "±": its standard deviation}.
"""

import json
import statistics

# The first adds nothing to a stream's key, and so gives the release's own numbers.
SALTS = [(), *((index,) for index in range(30))]


def merged(runs):
    first = runs[0]
    if all(run == first for run in runs):
        return first
    if isinstance(first, dict):
        return {key: merged([run[key] for run in runs]) for key in first}
    if isinstance(first, list):
        return [merged(each) for each in zip(*runs, strict=True)]
    error = statistics.stdev(runs)
    return {"value": first, "±": float(f"{error:.2g}")} if error > 1e-9 else first


def at_least(number, error):
    """A count can rest on random numbers and still not have moved: allow it half an event."""
    number = number if isinstance(number, dict) else {"value": number, "±": 0}
    return number | {"±": max(number["±"], error)}


def allow_for_counts_in_fits(tree):
    if tree.get("degenerate_resamples") is not None:
        tree["degenerate_resamples"] = at_least(tree["degenerate_resamples"], 0.5)
    for check in (tree.get("goodness_of_fit") or {}).values():
        if check["p_value"] is not None:
            check["p_value"] = at_least(check["p_value"], 0.5 / 500)
    for each in tree.values():
        if isinstance(each, dict):
            allow_for_counts_in_fits(each)


def allow_for_counts_in_studies(figures):
    for name, numbers in figures.items():
        method, measure = name.rsplit("/", 1)
        share = measure in ("coverage", "too_low", "too_high")
        if share and isinstance(figures[f"{method}/length"][0], dict):
            numbers[:2] = (at_least(each, 0.5 / numbers[2]) for each in numbers[:2])


def written(tree, depth=0):
    """JSON with a line for each field of a result."""
    if not isinstance(tree, dict) or "±" in tree or not tree or depth == 4:
        return json.dumps(tree, ensure_ascii=False)
    indent = " " * depth
    lines = [f"{indent} {written(key)}: {written(each, depth + 1)}" for key, each in tree.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
