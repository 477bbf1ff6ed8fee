# Every family, scheme and method, each at least once. It needs plugin.py.
title: Recorded results
families:
  power_lindley:
    sf: (1 + rate * t**shape / (1 + rate)) * exp(-rate * t**shape)
    parameters: {rate: positive, shape: positive}
distribution: weibull
replications: 12
draws: 200
bootstrap: {resamples: 60}
parameters:
  p: {stress: {scale: 1}, strength: {scale: 2}, shape: 2}
schemes:
  progressive: {removals: [2, 0, 2, 0, 0, 0, 1, 0, 0, 0, 0, 1]}
pairs: same
methods: [mle, logit, matching]
studies:
  # Families
  rates:
    distribution: [weibull, kumaraswamy, gompertz, burr12, chen]
    fit: [common, separate, known]
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}, shape: 2}
  exponential:
    distribution: exponential
    parameters:
      p: {stress: {mean: 1}, reliability: [0.7, 0.999]}
  rayleigh:
    distribution: rayleigh
    fit: [common, separate, known]
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}, location: 1}
  phr:
    distribution: phr
    baseline: gamma(a=2, scale=3)
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}}
  scales:
    distribution: [inverse_weibull, loglogistic, gamma]
    fit: [common, separate, known]
  powers:
    distribution: [generalized_exponential, generalized_rayleigh]
    fit: [common, separate, known]
    parameters:
      p: {stress: {shape: 1.5}, strength: {shape: 4}, scale: 2}
  locations:
    distribution: [gumbel, logistic, smallest_extreme]
    fit: [common, separate, known]
    parameters:
      p: {stress: {location: 0}, strength: {location: 2}, scale: 1.5}
  normal:
    distribution: normal
    fit: [common, separate, known]
    parameters:
      p: {stress: {mean: 0}, strength: {mean: 2}, sd: 1.5}
  lognormal:
    distribution: lognormal
    fit: [common, separate, known]
    parameters:
      p: {stress: {meanlog: 0}, strength: {meanlog: 1}, sdlog: 0.8}
  lindley:
    distribution: lindley
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}}
  weibull3:
    distribution: weibull3
    parameters:
      p: {stress: {scale: 1}, strength: {scale: 2}, shape: 2.5, threshold: 1}
    schemes: &large
      complete: {units: 40}
  lognormal3:
    distribution: lognormal3
    parameters:
      p: {stress: {meanlog: 0}, strength: {meanlog: 1}, sdlog: 0.6, threshold: 2}
    schemes: *large
  two families:
    distribution: {stress: gumbel, strength: weibull}
    parameters:
      p: {stress: {location: 1, scale: 0.2}, strength: {scale: 2, shape: 4}}
  formula:
    distribution: power_lindley
    fit: {common: [shape]}
    parameters:
      p: {stress: {rate: 2}, strength: {rate: 1}, shape: 1.5}
  scipy:
    distribution: scipy.fisk
    fit: {common: [c], known: [loc]}
    parameters:
      p: {stress: {scale: 1}, strength: {scale: 2}, c: 3}
  plugin:
    distribution: lomax
    fit: known
    parameters:
      p: {stress: {rate: 3}, strength: {rate: 2}, shape: 1}
    estimands: [reliability, margin]
    methods: [mle, matching, midhinge, errors]
    options: {errors: {count: [1, 2]}}
  wrong family:
    fit: {distribution: lognormal}
  wrong shape:
    fit: {known: {shape: 3}}

  # Schemes
  schemes:
    schemes:
      complete: {units: 12}
      type1: {units: 20, stop: 2}
      type2: {units: 16, failures: 10}
      first: {units: 16, failures: 10, removals: first}
      equal: {units: 20, failures: 10, removals: equal}
      weights: {units: 20, failures: 10, removals: {weights: [0, 1]}}
      offsets: {units: 20, failures: 10, removals: {offsets: [1, -1]}}
      hybrid: {removals: "1*10", stop: {fraction: 0.6}}
      later: {removals: "1*10", stop: {quantile: 0.8}, stop_rule: later}
      adaptive: {removals: "1*10", stop: {fraction: 0.3}, stop_rule: adaptive}
      generalized: {units: 16, failures: 12, stop: 0.9, min_failures: 6}
      grouped: {units: 12, failures: 10, group: 3}
      binomial: {units: 20, failures: 10, removals: {binomial: 0.3}}
      inspections: {units: 30, inspections: [0.5, 1, 1.5, 2.5]}
      upper records: {upper_records: 8}
      lower records: {lower_records: 8}
      ranked sets: {ranked_set: 3, cycles: 5}
    methods: [mle, mps, logit, matching, boot_p]
  further schemes:
    schemes:
      middle: {units: 16, failures: 10, removals: middle}
      repeated: {units: 6, failures: 4, repeats: 3}
      repeated records: {upper_records: 3, repeats: 4}
      upper set: {upper_record_set: 8}
      lower sets: {lower_record_set: 4, repeats: 3}
      extremes: {ranked_set: 4, ranks: [1, 1, 4, 4], cycles: 3}
    methods: [mle, mps, logit, matching, boot_p]
  unlike schemes:
    schemes:
      late: {removals: last}
      early: {removals: first}
    sizes: [{stress: {units: 20, failures: 10}, strength: {units: 12, failures: 8}}]
    pairs: [{stress: late, strength: early}]

  # Methods
  fast engine:
    tails: true
    priors: &priors
      flat: [0, 0]
      informed: {stress: [2, 2], strength: [1, 4], shape: [4, 2]}
    loss: {k: 2, l: 0.5, linex: -3, entropy: 2}
    methods: [mle, amle, mps, nonparametric, bayes, bayes_median, bayes_mode, bayes_weighted,
              bayes_stein, bayes_entropy, bayes_linex, bayes_sd, lindley, tierney_kadane, gibbs,
              matching, wald, logit, wald_expected, wald_amle, profile, credible, gibbs_credible,
              hpd, boot_p, boot_t, boot_t_logit, boot_bca, generalized_pivot, nonparametric_bounds,
              exact_shape, exact_region]
  general engine:
    distribution: gamma
    priors: *priors
    methods: [mle, mps, bayes, bayes_median, bayes_sd, lindley, tierney_kadane, wald, wald_expected,
              profile, credible, hpd, boot_p, boot_t_logit, boot_bca]
  known shape:
    fit: known
    methods: [mle, umvue, bayes, lindley, exact, hpd, boot_t, generalized_pivot]
  separate shapes:
    fit: separate
    parameters:
      p: {stress: {scale: 1, shape: 2}, strength: {scale: 2, shape: 3}}
    methods: [mle, amle, bayes, gibbs, profile, hpd, boot_p, generalized_pivot]
  location and scale:
    distribution: normal
    parameters:
      p: {stress: {mean: 0}, strength: {mean: 2}, sd: 1.5}
    priors:
      informed: {mean: "normal(1, 5)", sd: [3, 2]}
    methods: [bayes, credible, profile, generalized_pivot]
  redrawn:
    bootstrap: {resamples: 60, kind: nonparametric}
    schemes:
      progressive: {removals: [2, 0, 2, 0, 0, 0, 1, 0, 0, 0, 0, 1]}
      inspections: {units: 30, inspections: [0.5, 1, 1.5, 2.5]}
      ranked sets: {ranked_set: 3, cycles: 5}
    methods: [boot_p, boot_t, boot_bca]
  other criteria:
    distribution: [weibull, gamma]
    fit: separate
    schemes:
      complete: {units: 12}
    bootstrap: {resamples: 60, estimator: cvm}
    methods: [lse, wlse, cvm, ad, moments, boot_p, boot_bca]
  least squares:
    methods: [lse, wlse]
  choice of model:
    methods: [averaged, averaged_median, matching_aicc]

  # Questions
  estimands:
    distribution: [weibull, gamma]
    estimands: [stress.rate, strength.scale, shape]
    methods: [mle, bayes, wald, profile, matching, boot_p]
  systems:
    distribution: [weibull, inverse_weibull, loglogistic]
    system: 2/4
    methods: [mle, logit, matching, boot_p]
  loads:
    loads: 5
    system: [1/1, 2/3]
  known stress:
    known_stress: [0.8, "gumbel(mean=0.7, sd=0.1)", "normal(mean=0.7, sd=0.2, max=1)"]
    loads: 3
    parameters:
      p: {scale: 2, shape: 4}
    methods: [mle, logit, profile, matching, boot_p]
  known stress, no family:
    known_stress: 0.8
    parameters:
      p: {scale: 2, shape: 4}
    methods: [averaged]
  known strength:
    known_strength: lognormal(mean=2, cov=0.1)
    fit: known
    parameters:
      p: {scale: 1, shape: 2}
    methods: [mle, umvue, exact, matching]
