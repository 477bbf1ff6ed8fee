# A spec for plugin.py.
distribution: weibull
replications: 20
draws: 200
parameters:
  p: {stress: {scale: 1}, strength: {scale: 2}, shape: 2}
schemes:
  type2: {units: 12, failures: 10}
options:
  cvm: {variables: [1, 2.5], event: median, given: true, level: 2}
  ad: {event: 0.25, variables: 1}
  lse: {event: [0, 0.5], variables: 2}
  percentile: {given: 0.2}
studies:
  family:
    distribution: smallest_extreme
    parameters:
      p: {stress: {scale: 1}, strength: {scale: 3}}
    schemes:
      complete: {units: 10}
      inspected: {units: 15, inspections: [1, 2, 4]}
    pairs: same
    methods: [mle, cvm, ad]
  estimands:
    estimands: [reliability, lse, percentile, rmse]
    methods: [mle, logit, ad]
  posterior:
    estimands: [reliability, rmse]
    methods: [midhinge, median_held]
  offered:
    fit: known
    system: 2/3
    loads: 2
    methods: [moments]
  one side:
    known_stress: smallest_extreme(scale=0.3)
    fit: known
    parameters:
      p: {scale: 2, shape: 2}
    methods: [moments, ad]
  priors:
    distribution: normal
    parameters:
      p: {stress: {mean: 0}, strength: {mean: 2}, sd: 1}
    priors:
      informed: {sd: [3, 2], mean: "normal(1, 10)"}
    methods: [wlse]
