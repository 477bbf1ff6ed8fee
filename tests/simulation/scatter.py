"""Does a figure scatter over seeds as much as its Monte Carlo error says?

`python -m tests.simulation.scatter 40` prints the ratio of the two over so many seeds, for every
method that draws random numbers.
"""

import sys

import numpy as np

import stressrel
from tests.support import spec

RATES = {"p": {"stress": {"rate": 2, "shape": 1.5}, "strength": {"rate": 2, "shape": 2}}}
MEANS = {"p": {"stress": {"mean": 0}, "strength": {"mean": 0.3}, "sd": 1}}
SCALES = {"p": {"stress": {"scale": 1}, "strength": {"scale": 1.2}, "shape": 2}}
BAYES = ["bayes", "bayes_median", "bayes_mode", "bayes_weighted", "bayes_stein", "bayes_entropy"]
BAYES += ["bayes_linex", "bayes_sd", "credible", "hpd", "matching"]
BOOTSTRAPS = ["boot_p", "boot_t", "boot_t_logit", "boot_bca"]

# One study for each way of drawing. The first of its methods stands for the rest in a quick check.
STUDIES = {
    "gamma rates": ("kumaraswamy", RATES, "separate", ["credible", *BAYES[:-3], "hpd", "matching"]),
    "tabulated means": ("normal", MEANS, "common", ["matching", "hpd", "bayes"]),
    "importance sampling": ("gamma", SCALES, "common", ["credible", "matching", "hpd", "bayes"]),
    "pivots of exposure": ("weibull", SCALES, "common", ["generalized_pivot"]),
    "simulated pivots": ("normal", MEANS, "common", ["generalized_pivot"]),
    "models": ("weibull", SCALES, "common", ["averaged", "averaged_median", "matching_aicc"]),
    "chains": ("weibull", SCALES, "common", ["gibbs_credible", "gibbs"]),
    "resamples": ("weibull", SCALES, "common", BOOTSTRAPS),
}


def ratios(name, seeds, replications, draws, quick=False):
    """For each method and measure, the standard deviation over seeds divided by the stated one."""
    family, parameters, fit, methods = STUDIES[name]
    study = spec(
        distribution=family,
        parameters=parameters,
        fit=fit,
        methods=methods[:1] if quick else methods,
        schemes={"s": {"units": 15}},
        replications=replications,
        draws=draws,
        bootstrap={"resamples": 50},
    )
    runs = [stressrel.run(study, seed=seed, jobs=1).figures for seed in range(seeds)]
    return {
        (same[0].method, same[0].measure): np.std([each.value for each in same], ddof=1)
        / np.sqrt(np.mean([each.mcse**2 for each in same]))
        for same in zip(*runs, strict=True)
    }


if __name__ == "__main__":
    for name in STUDIES:
        found = ratios(name, int(sys.argv[1]), replications=500, draws=512)
        for method in STUDIES[name][-1]:
            own = (f"{key[1]} {ratio:.2f}" for key, ratio in found.items() if key[0] == method)
            print(f"{name}, {method}: {', '.join(own)}", flush=True)
