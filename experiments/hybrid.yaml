# Is it worth waiting for the later of a failure count and a time limit?
title: Gompertz stress against Chen strength, under Type-I and Type-II hybrid censoring

distribution: {stress: gompertz, strength: chen}
fit: separate
replications: 1000
seed: 1

parameters:
  mixed: {stress: {rate: 0.2, shape: 3}, strength: {rate: 0.3, shape: 2}}

schemes:
  earlier: {units: 30, failures: 15, stop: {fraction: 0.5}}
  later: {units: 30, failures: 15, stop: {fraction: 0.5}, stop_rule: later}
  progressive: {removals: "1*15", stop: {fraction: 0.5}, stop_rule: later}
pairs: same

methods: [mle, mps, logit, matching]
