# Every key, family, scheme and method that release 1.1.0 added to a spec.
title: Release 1.1.0
distribution: weibull
replications: 20
seed: 7
draws: 200
bootstrap: {resamples: 100}
parameters:
  p: {stress: {scale: 1}, strength: {scale: 2}, shape: 2}
schemes:
  type2: {units: 12, failures: 10}
methods: [mle, logit]
studies:
  schemes:
    schemes:
      generalized: {units: 14, failures: 10, stop: 0.9, min_failures: 5}
      binomial: {units: 16, failures: 10, removals: {binomial: 0.3}}
      binomial hybrid: {units: 16, failures: 10, removals: {binomial: 0.3}, stop: 2}
      inspected: {units: 25, inspections: [0.5, {quantile: 0.6}, 1.5, 2.5]}
      shares: {units: 25, inspections: [{fraction: 0.3}, {fraction: 0.7}]}
      upper: {upper_records: 6}
      lower: {lower_records: 6}
      ranked: {ranked_set: 3, cycles: 4}
    pairs: same
  known stress:
    known_stress: [0.8, "gumbel(mean=0.7, sd=0.1)"]
    loads: 3
    parameters:
      p: {scale: 2, shape: 4}
  known strength:
    known_strength: normal(mean=2, sd=0.3, min=1.5)
    fit: known
    parameters:
      p: {scale: 1, shape: 2}
    methods: [mle, umvue, exact]
  methods:
    priors:
      keyed: {stress.rate: [2, 1], strength.rate: [1, 2], others: [2, 1]}
    loss: {entropy: [1, 2], linex: [-2, 2]}
    methods: [bayes_entropy, bayes_linex, lindley, tierney_kadane, boot_bca, generalized_pivot]
  estimands:
    estimands: [reliability, stress.rate, scale, shape]
    methods: [mle, wald, profile, hpd]
  lists:
    system: {s: [1, 2], k: 3}
    level: [0.8, 0.9]
    sizes: [10, {units: 12, failures: [8, 10]}]
    schemes:
      late: {}
    methods: [logit]
  more lists:
    fit: [common, known]
    loads: [1, 2]
    parameters:
      p: {stress: {scale: 1}, strength: {scale: 2}, shape: [1, 3]}
    methods: [mle]
  listed families:
    distribution: [loglogistic, inverse_weibull, gamma, generalized_exponential]
  listed baselines:
    distribution: phr
    baseline: [expon, gamma(a=2)]
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}}
    schemes:
      hybrid: {units: 12, stop: [2, 4]}
    pairs: same
    methods: [mle]
  listed effort:
    bootstrap: [{resamples: 100}, {resamples: 100, kind: nonparametric}]
    draws: [100, 200]
    fit: known
    schemes:
      complete: {units: 8}
    methods: [boot_p]
  located:
    distribution: [gumbel, logistic]
    parameters:
      p: {stress: {location: 0}, strength: {location: 2}, scale: 1.5}
  powers:
    distribution: gumbel
    fit: known
    parameters:
      p: {stress: {power: 1}, strength: {power: 3}, scale: 2}
    schemes:
      lower: {lower_records: 5}
    methods: [mle, umvue, exact]
  lindley:
    distribution: lindley
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}}
  weibull3:
    distribution: weibull3
    fit: {common: [shape], known: [threshold, stress.scale]}
    parameters:
      p: {stress: {scale: 1, threshold: 1}, strength: {scale: 2, threshold: 1.2}, shape: 3}
  lognormal3:
    distribution: lognormal3
    fit: {known: [threshold]}
    parameters:
      p: {stress: {meanlog: 0}, strength: {meanlog: 1}, sdlog: 0.5, threshold: 2}
  scipy:
    distribution: scipy.fisk
    fit: {common: [c], known: [loc]}
    parameters:
      p: {stress: {}, strength: {scale: 2}, c: 3}
  wrong family:
    group: wrong
    fit: {distribution: lognormal, common: [sdlog]}
  wrong shape:
    group: wrong
    fit: {known: {shape: 3}}
tables:
  1:
    study: lists
    rows: [level, size]
    across: system
    columns: [{method: logit}]
  2:
    study: estimands
    estimands: [reliability, shape]
    rows: [estimand, truth]
    columns: [{method: mle}]
  3:
    study: estimands
    rows: [parameters]
    columns: [{method: wald, estimand: stress.rate}]
  4:
    study: more lists
    rows: [fit, loads, parameters]
    columns: [{method: mle}]
  5:
    study: listed effort
    rows: [bootstrap, study]
    columns: [{method: boot_p}]
  6:
    study: wrong
    rows: [parameters]
    columns: [{method: mle, study: wrong family}, {method: mle, study: wrong shape}]
  7:
    study: methods
    rows: [parameters]
    columns: [{method: bayes_entropy}, {method: bayes_linex(linex=2)}]
