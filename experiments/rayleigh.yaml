# Kohansal and Rezakhah, "Inference of R = P(Y < X) for two-parameter Rayleigh distribution
# based on progressively censored samples". Its Y is the stress.
title: The two-parameter Rayleigh distribution under progressive Type-II censoring

distribution: rayleigh
replications: 1000
seed: 1

schemes:
  r1: {units: 30, failures: 10, removals: last}
  r2: {units: 30, failures: 10, removals: first}
  r3: {units: 30, failures: 10, removals: equal}
pairs:
  - {strength: r1, stress: r1}
  - {strength: r2, stress: r2}
  - {strength: r3, stress: r3}
  - {strength: r1, stress: r2}
  - {strength: r1, stress: r3}
  - {strength: r2, stress: r3}

# The paper does not say how censored units return to a resample; see bootstrap.yaml.
bootstrap: {resamples: 250, kind: parametric}

studies:
  common:
    fit: common
    parameters:
      theta1: {label: Θ1, stress: {rate: 1}, strength: {rate: 1}, location: 1}
      theta2: {label: Θ2, stress: {rate: 1}, strength: {rate: 1}, location: 1.5}
      theta3: {label: Θ3, stress: {rate: 1}, strength: {rate: 1}, location: 2.5}
    priors:   # on the rates; the location is uniform between 0 and the first failure
      prior1: [0, 0]
      prior2: [1, 1]
      prior3: [2, 3]
    methods: [mle, bayes, wald, boot_p, boot_t, credible]

  known:
    fit: known
    parameters:
      mu0: {label: 0, stress: {rate: 1}, strength: {rate: 1}, location: 0}
      mu1: {label: 1, stress: {rate: 1}, strength: {rate: 1}, location: 1}
      mu1.5: {label: 1.5, stress: {rate: 1}, strength: {rate: 1}, location: 1.5}
    priors: {prior1: [0, 0]}
    methods: [mle, lindley, umvue, credible]

tables:
  2: &layout
    title: Bias and MSE of the MLE and the Bayes estimates
    study: common
    rows: [parameters, reversed_pair]
    headings: {parameters: Θ}
    digits: {abs_bias: 4, mse: 4, length: 4, coverage: 3}
    errors: false
    measures: [abs_bias, mse]   # the paper prints each bias without its sign
    columns:
      - {title: MLE, method: mle}
      - {title: Prior 1, method: bayes, prior: prior1}
      - {title: Prior 2, method: bayes, prior: prior2}
      - {title: Prior 3, method: bayes, prior: prior3}
  3:
    <<: *layout
    title: Mean length and coverage of 95% intervals
    measures: length(coverage)
    columns:
      - {title: MLE, method: wald}
      - {title: Boot-p, method: boot_p}
      - {title: Boot-t, method: boot_t}
      - {title: Prior 1, under: Bayes, method: credible, prior: prior1}
      - {title: Prior 2, under: Bayes, method: credible, prior: prior2}
      - {title: Prior 3, under: Bayes, method: credible, prior: prior3}
  4:
    <<: *layout
    title: Estimates and the 95% credible interval, with a known location μ
    study: known
    headings: {parameters: μ, length: CL, coverage: CP}
    columns:
      - {title: MLE, method: mle}
      - {title: Lindley, method: lindley}
      - {title: UMVUE, method: umvue}
      - {title: Credible, method: credible, measures: length(coverage)}
