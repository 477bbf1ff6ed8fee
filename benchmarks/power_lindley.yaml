# A whole paper on a family that is not built in: 24 cells, with every usual method.
title: The power Lindley distribution under progressive Type-II censoring

families:
  power_lindley:
    sf: (1 + b*t**a/(b + 1)) * exp(-b*t**a)
    parameters: {a: positive, b: positive}
distribution: power_lindley
fit: {common: [a]}
replications: 1000
seed: 1

parameters:
  p1: {stress: {b: 2}, strength: {b: 2}, a: 1.5}
  p2: {stress: {b: 2}, strength: {b: 0.8}, a: 1.5}
  p3: {stress: {b: 1}, strength: {b: 1.5}, a: 0.8}
  p4: {stress: {b: 3}, strength: {b: 0.7}, a: 2.5}
schemes:
  first: {removals: first}
  last: {removals: last}
  equal: {removals: equal}
pairs: same
sizes:
  - {units: 40, failures: 10}
  - {units: 40, failures: 20}

bootstrap: {resamples: 250}
priors: {weak: [1, 1]}
methods: [mle, wald, boot_p, boot_t, bayes, hpd]
