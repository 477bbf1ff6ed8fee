# Two of four Burr XII components must hold, tested under two modern schemes.
title: A 2-out-of-4 system of Burr XII components

distribution: burr12
system: {s: 2, k: 4}
replications: 2000
seed: 1

parameters:
  even: {stress: {rate: 2}, strength: {rate: 2}, shape: 3}
  strong: {stress: {rate: 2}, shape: 3, reliability: 0.9}

schemes:
  adaptive: {units: 30, failures: 15, removals: equal, stop: 0.6, stop_rule: adaptive}
  groups: {units: 20, failures: 15, removals: first, group: 3}
pairs: same

priors: {informed: [2, 1]}
loss: {linex: 2}
methods: [mle, mps, bayes, bayes_linex, wald, hpd, matching]
